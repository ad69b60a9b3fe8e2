"""Tunes a study's method, or reads from the records how far that has got."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.errors import StudyError
from optbench.files.checksum import digest
from optbench.records.record import Record
from optbench.study.loaded import LoadedStudy
from optbench.study.lookup import for_reading
from optbench.study.lost_instances import with_lost_instances
from optbench.study.plan import Plan, PlannedRun, plan_loaded
from optbench.study.schema import AlgorithmEntry
from optbench.study.sweeps import located
from optbench.tuning.cases import Split, split
from optbench.tuning.proposals import Proposals
from optbench.tuning.race import Race, UnfinishedError
from optbench.tuning.scores import Scores
from optbench.tuning.space import Dimension, applied, dimensions_of
from optbench.tuning.summary import summary_of

CarryOut = Callable[[list[PlannedRun]], None]
DEFAULT, TUNED = "Default", "Tuned"


def checked(loaded: LoadedStudy, plan: Plan) -> tuple[list[Dimension], Split]:
    """The space and the cases. Raises InputError."""
    study, runs = loaded.study, [run for run in plan.runs if not run.is_prerequisite]
    if study.tune is None:
        raise loaded.document.error((), "it has no 'tune'; add at least 'tune: {}'")
    methods = list(dict.fromkeys(run.method for run in runs))
    if study.experiments or len(methods) > 1:
        cause = f"it tunes one method in one experiment, but has {', '.join(methods[:5])}"
        raise loaded.document.error(("tune",), cause)
    dimensions = dimensions_of(loaded, study.tune.space, runs[0].request)
    with located(loaded.document, ("tune", "test")):
        has_seeds = bool(study.seeds or _entry(loaded).seeds)
        return dimensions, split(plan, study.tune, has_seeds=has_seeds)


def searched(loaded: LoadedStudy, plan: Plan, carry_out: CarryOut | None = None) -> Plan:
    """The plan of the test, with the search behind it.

    Without ``carry_out`` nothing is run. The plan of an unfinished search has no ``search``, and
    its runs are those that it waits for.
    """
    (dimensions, cases), tuning = checked(loaded, plan), loaded.study.tune
    assert tuning is not None
    first, store = cases.steps[0], plan.store()
    base, analysis = first.request, plan.analysis[first.experiment]
    is_exact = registry.algorithm(base.problem, base.algorithm).kind == "exact"
    measure = tuning.measure or ("seconds" if is_exact else "excess")
    scores = Scores(registry.problem(base.problem), measure, is_exact, analysis.shift)
    awaited: list[PlannedRun] = []
    obtain = partial(_obtained, plan, carry_out, awaited)
    race = Race(list(cases.steps), dimensions, scores, tuning.budget, obtain)
    prerequisites = [run for run in plan.runs if run.is_prerequisite]
    try:
        obtain(prerequisites)
        setup = [[store.identify(step.request) for step in cases.steps], [*map(asdict, dimensions)]]
        path = plan.folder / f".trials-{digest([setup, tuning.model_dump(), analysis.shift])}.json"
        race.carry_out(Proposals(path, dimensions, tuning, carry_out is not None))
    except UnfinishedError:
        return replace(plan, runs=awaited, searched=race.runs)
    test = [
        replace(run, method=label, request=applied(choice, dimensions, run.request))
        for run in cases.test
        for label, choice in ((DEFAULT, {}), (TUNED, race.leader.choice))
    ]
    tested = {run.file.path for run in test}
    return replace(
        plan,
        runs=[*(run for run in prerequisites if run.file.path in tested), *test],
        searched=[*(run for run in prerequisites if run.file.path not in tested), *race.runs],
        analysis={first.experiment: analysis.model_copy(update={"baseline": DEFAULT})},
        search=summary_of(race, _entry(loaded).name),
    )


def _entry(loaded: LoadedStudy) -> AlgorithmEntry:
    return (loaded.study.algorithms or [AlgorithmEntry(name=registry.DEFAULT_ALGORITHM)])[0]


def _obtained(
    plan: Plan, carry_out: CarryOut | None, awaited: list[PlannedRun], runs: list[PlannedRun]
) -> list[Record]:
    """A disturbed run stands here, since repeating it would send a finished search another way."""
    store = plan.store()
    records = {run.key: store.find(run.request) for run in runs}
    lacking = [
        run
        for run in runs
        if (record := records[run.key]) is None
        or (carry_out and not (record.disturbed or store.is_final(record)))
    ]
    if lacking and carry_out is None:
        awaited += lacking
        raise UnfinishedError("the search has not ended")
    if lacking and carry_out:
        carry_out(list({run.key: run for run in lacking}.values()))
        records |= {run.key: store.find(run.request) for run in lacking}
    found = [records[run.key] for run in runs]
    if None in found:
        raise StudyError("a file was changed during the search; run again for what is there now")
    light = {"solution": None, "certificate": None, "witness": None}
    return [record.model_copy(update=light) for record in found if record]


def stored_plan(study: str | Path | None, config: Mapping[str, Any], *, must_be_over: bool) -> Plan:
    """The plan under which any study's records are read: for one that tunes, that of its test."""
    loaded = for_reading(study, config)
    plan = with_lost_instances(plan_loaded(loaded))
    if loaded.study.tune is None:
        return plan
    plan = searched(loaded, plan)
    if must_be_over and plan.search is None:
        raise StudyError(f"the search of {plan.name} has not ended; 'optbench tune' resumes it")
    return plan
