"""Counts a study's runs from the lengths of its lists, before anything is expanded."""

from typing import Any

from optbench.files.yaml.structured import Location
from optbench.study.instances import given_files
from optbench.study.loaded import LoadedStudy
from optbench.study.schema import AlgorithmEntry, Experiment, LimitChoices, RunChoices
from optbench.study.sweeps import combination_count, located, refuse_if_too_many


def refuse_if_oversized(loaded: LoadedStudy) -> None:
    """Refuse too many runs. Backends are left to the plan, which loads the algorithms."""
    study, total = loaded.study, 0
    experiments: dict[Location, Experiment] = {
        ("experiments", name): experiment for name, experiment in study.experiments.items()
    }
    for location, experiment in (experiments or {(): study}).items():
        entries = experiment.algorithms or [AlgorithmEntry(name="")]
        runs_per_case = sum(
            combination_count(entry.parameters) * _repeats([study, experiment, entry])
            for entry in entries
        )
        total += runs_per_case * _case_count(loaded, location, experiment)
        with located(loaded.document, location):
            refuse_if_too_many(total)


def _case_count(loaded: LoadedStudy, location: Location, experiment: Experiment) -> int:
    count = 0
    for index, entry in enumerate(experiment.instances or []):
        place = (*location, "instances", index)
        files = len(given_files(loaded, place, "", entry)) or 1
        count += files * combination_count(entry.parameters) * combination_count(entry.settings)
        with located(loaded.document, place):
            refuse_if_too_many(count)
    return count or 1


def _repeats(levels: list[RunChoices]) -> int:
    """Seeds, permutations, environments and limits, each from the innermost level that has it."""
    chosen: dict[str, list[Any]] = {}
    for level in levels:
        limits = {key: getattr(level.limits, key) for key in LimitChoices.model_fields}
        others = {key: getattr(level, key) for key in ("seeds", "permutations", "environment")}
        chosen |= {key: values for key, values in (limits | others).items() if values}
    return combination_count(chosen)
