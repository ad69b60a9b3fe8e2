"""Finds each case in its library's values, and in its experiment's files of values."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from optbench import registry
from optbench.files.checksum import content_checksum
from optbench.files.warnings import warn
from optbench.parameters import resolve
from optbench.study.best_known import ListedValue, by_case, read_best_known
from optbench.study.literature import PrintedResult, read_literature
from optbench.study.plan import Plan

T = TypeVar("T")


def listed_values(plan: Plan) -> dict[tuple[str, str], ListedValue]:
    """The listed value of each case that has one, by experiment and case. The study's own win."""
    found = dict(_of_libraries(plan))
    read = cache(read_best_known)
    for experiment, path in plan.best_known.items():
        matched = _of_cases(read(path), plan, experiment, path)
        found |= {(experiment, case): value for case, value in matched.items()}
    return found


def printed_results(plan: Plan, experiment: str) -> dict[str, dict[str, PrintedResult]]:
    """The experiment's literature, by label and case."""
    files = plan.literature.get(experiment, {}).items()
    return {
        label: _of_cases(read_literature(path), plan, experiment, path) for label, path in files
    }


def known_objective(published: Any, listed: ListedValue | None) -> float | None:
    """The best value of a case that was known before the study."""
    if listed and listed.objective:
        return listed.objective.value
    return published and published.objective


def _of_libraries(plan: Plan) -> Iterator[tuple[tuple[str, str], ListedValue]]:
    libraries, read = cache(registry.library), cache(read_best_known)
    for place, run in {(run.experiment, run.case): run for run in plan.runs}.items():
        file = run.file
        if not file.library or file.generator or not (values := libraries(file.library).best_known):
            continue
        problem, pinned = (
            registry.problem(file.problem),
            libraries(file.library).pinned(file.path.name),
        )
        settings = problem.plain(resolve(problem.settings_type, run.request.settings))
        is_intact = pinned is None or content_checksum(file.path) in (pinned, None)
        is_theirs = settings == problem.settings_type() and is_intact
        if is_theirs and (value := read(values).get(Path(file.name).name)):
            yield place, value


def _of_cases(values: dict[str, T], plan: Plan, experiment: str, path: Path) -> dict[str, T]:
    runs = (run for run in plan.runs if run.experiment == experiment)
    cases = {run.case: run.file for run in runs if not run.is_prerequisite}
    if not (matched := by_case(values, cases)):
        warn(f"it lists none of the cases of {experiment}, such as '{next(iter(cases), '')}'", path)
    return matched
