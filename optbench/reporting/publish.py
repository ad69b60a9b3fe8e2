"""Writes the reference folder from finished studies: the best answers, then the tables."""

import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from optbench import registry
from optbench.display.formats import to_csv, to_markdown
from optbench.errors import StudyError
from optbench.files.atomic import write_atomically
from optbench.records.ranking import Rank, compare, rank
from optbench.records.record import COMPLETED, PROVED, Record, Status
from optbench.reference import entries
from optbench.reference.entries import Entry, Origin, best_known, plain_settings
from optbench.reporting.build import build_report
from optbench.study.instances import InstanceFile
from optbench.study.plan import Plan
from optbench.study.sweeps import departures

_Runs = list[tuple[InstanceFile, Record]]
_LINKED_ONLY = ("runs", "times", "objectives")
_OF_EXPERIMENT = ("summary", "pairs", "brackets", "progress", "seeds")


def publish(plans: Sequence[Plan]) -> None:
    """Raises StudyError for an unfinished study, and for one that fails its cross-check."""
    best = {
        problem: [_entry(name, runs) for name, runs in cases.items()]
        for problem, cases in _answered_cases(plans).items()
    }
    for problem, found in best.items():
        entries.write(problem, found, entries.FOLDER)
    for plan in plans:
        _write_tables(plan, entries.FOLDER / "tables")


def _answered_cases(plans: Sequence[Plan]) -> dict[str, dict[str, _Runs]]:
    cases: dict[str, dict[str, _Runs]] = defaultdict(lambda: defaultdict(list))
    for plan in plans:
        store = plan.store()
        for run in plan.distinct_runs():
            record = store.find(run.request)
            if record is None:
                raise StudyError(f"{plan.name} lacks the run of {run.method} on {run.case}")
            if record.status in COMPLETED and record.status is not Status.NO_SOLUTION:
                cases[record.problem][_name(run.file, record)].append((run.file, record))
    return cases


def _name(file: InstanceFile, record: Record) -> str:
    settings_type = registry.problem(record.problem).settings_type
    plain = plain_settings(record.problem, record.settings)
    return " ".join([file.name, *departures(settings_type, plain)])


def _entry(name: str, runs: _Runs) -> Entry:
    """The run with the best answer, or what is published if that is better still."""
    file, best = min(runs, key=lambda run: _merit(run[1]))
    if any(record.instance_checksum != best.instance_checksum for _, record in runs):
        raise StudyError(f"different instances go by the name {name}")
    known = best_known(best.problem, best.instance_checksum, best.settings)
    if known and known.objective is not None and best.objective is not None:
        known_rank = rank(known.objective, known.priority, best.sense)
        if compare(registry.problem(best.problem), known_rank, _rank(best)) < 0:
            return known
    bounds = [r.bound for _, r in runs if r.bound is not None and r.bound_priority == best.priority]
    tightest = (max if best.sense == "min" else min)(bounds, default=None)
    return Entry(
        instance=name,
        objective=best.objective,
        bound=best.bound if best.status in PROVED else tightest,
        status=best.status,
        algorithm=best.algorithm,
        seconds=round(best.seconds, 3),
        origin=_origin(file),
        checksum=best.instance_checksum,
        settings=plain_settings(best.problem, best.settings),
        priority=best.priority,
        solution=best.solution,
        certificate=best.certificate,
    )


def _merit(record: Record) -> tuple[int, Rank, float]:
    """Least for the fastest proof, one that can be rechecked if there is any; else by value."""
    if record.status not in PROVED:
        return 2, _rank(record), record.seconds
    return not (record.solution or record.certificate), Rank((), 0), record.seconds


def _rank(record: Record) -> Rank:
    return rank(record.objective or 0, record.priority, record.sense)


def _origin(file: InstanceFile) -> Origin:
    if file.source or not (file.generator or file.library):
        raise StudyError(f"{file.name} is neither a library's file nor generated from nothing")
    if file.generator:
        return Origin(generator=file.generator, parameters=file.generator_parameters)
    return Origin(library=file.library, file=file.path.name)


def _write_tables(plan: Plan, folder: Path) -> None:
    """Each table as CSV, and one page that shows them with their notes."""
    tables = build_report(plan)
    shutil.rmtree(folder / plan.name, ignore_errors=True)
    page = [f"# {plan.title}\n"]
    for table in tables:
        write_atomically(folder / plan.name / f"{table.name}.csv", to_csv(table))
        experiment, _, kind = table.name.rpartition("-")
        link = f"[{table.name}.csv]({table.name}.csv)\n"
        if kind in _LINKED_ONLY:
            page.append(f"{table.title}: {link}")
        else:
            title = f"{table.title}: {experiment}" if kind in _OF_EXPERIMENT else table.title
            page.append(f"## {title}\n\n{link}{to_markdown(table)}")
    write_atomically(folder / plan.name / "README.md", "\n".join(page))
