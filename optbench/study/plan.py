"""Expands a study into its runs, checking every name in it. Nothing is written."""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.errors import InputError, unknown_name
from optbench.files.structured import Location
from optbench.milp.backends import DEFAULT_BACKEND, PACKAGES
from optbench.runs.request import Limits, Request, with_prerequisite
from optbench.runs.store import Store
from optbench.study import instances
from optbench.study.instances import InstanceFile
from optbench.study.loaded import LoadedStudy
from optbench.study.loading import load_study
from optbench.study.schema import AlgorithmEntry, Analysis, Experiment, LimitChoices, RunChoices
from optbench.study.sweeps import departures, located, refuse_if_too_many, sweep

_EXPERIMENT_ONLY_KEYS = ("problem", "instances", "algorithms", "tables")


@dataclass(frozen=True)
class PlannedRun:
    experiment: str
    case: str
    """The instance's name with its settings."""
    method: str
    """The algorithm with all that sets it apart, except the seed."""
    file: InstanceFile
    request: Request
    is_prerequisite: bool = False


@dataclass(frozen=True)
class Plan:
    name: str
    title: str
    results: Path
    runs: list[PlannedRun]
    tables: dict[str, list[str]]
    """Problem to the names of its exhibits."""
    analysis: dict[str, Analysis] = field(default_factory=dict)
    """By experiment."""
    best_known: dict[str, Path] = field(default_factory=dict)
    """By experiment, the file of best known values if it has one."""

    @property
    def folder(self) -> Path:
        return self.results / self.name

    @property
    def report(self) -> Path:
        return self.folder / "report.html"

    def store(self) -> Store:
        return Store(self.results / "runs")

    def distinct_runs(self) -> list[PlannedRun]:
        """Experiments may share a run."""
        return list({repr(run.request): run for run in self.runs}.values())


@dataclass(frozen=True)
class _Method:
    label: str
    algorithm: str
    parameters: dict[str, Any]
    backend: str | None
    limits: Limits
    seeds: list[int]


def plan_study(path: Path, overrides: Mapping[str, Any]) -> Plan:
    return plan_loaded(load_study(path, overrides))


def plan_loaded(loaded: LoadedStudy) -> Plan:
    plan = empty_plan(loaded)
    for location, name, experiment in _experiments(loaded):
        _ExperimentPlanner(loaded, location, name, experiment).add_to(plan)
    return plan


def empty_plan(loaded: LoadedStudy) -> Plan:
    """The study's name and folders, without its runs."""
    study = loaded.study
    results = loaded.path_at(("results",), study.results) if study.results else Path("results")
    return Plan(loaded.name, study.title or loaded.name, results.absolute(), [], {})


def _experiments(loaded: LoadedStudy) -> Iterator[tuple[Location, str, Experiment]]:
    study = loaded.study
    if not study.experiments:
        if study.problem is None:
            raise loaded.document.error((), "a study needs 'problem' or 'experiments'")
        yield (), study.problem, study
        return
    for key in _EXPERIMENT_ONLY_KEYS:
        if getattr(study, key):
            raise loaded.document.error((key,), "beside 'experiments', it belongs inside one")
    for name, experiment in study.experiments.items():
        yield ("experiments", name), name, experiment


class _ExperimentPlanner:
    def __init__(
        self, loaded: LoadedStudy, location: Location, name: str, experiment: Experiment
    ) -> None:
        self.loaded, self.location, self.name, self.experiment = loaded, location, name, experiment
        self.problem_name = experiment.problem or name
        with self._at("problem"):
            self.problem = registry.problem(self.problem_name)
        self.levels: list[RunChoices] = [loaded.study, experiment]
        self._check_backends((), loaded.study)
        self._check_backends(location, experiment)

    def add_to(self, plan: Plan) -> None:
        tables = plan.tables.setdefault(self.problem_name, [])
        tables += [name for name in dict.fromkeys(self._tables()) if name not in tables]
        methods = self._methods()
        cases = self._cases(plan.results / "instances")
        with self._at():
            refuse_if_too_many(len(plan.runs) + len(cases) * sum(len(m.seeds) for m in methods))
        backend = _innermost(self.levels, "backends", [DEFAULT_BACKEND])[0]
        choices = [level.limits for level in self.levels]
        choices += [self.loaded.study.prerequisite_limits, self.experiment.prerequisite_limits]
        prerequisite_limits = max(_limits(choices), key=lambda limits: limits.time)

        runs: dict[tuple[str, str, int], PlannedRun] = {}
        for (file, settings), method in itertools.product(cases, methods):
            case = self._case_name(file, settings)
            for seed in method.seeds:
                request = Request(
                    self.problem_name,
                    file.name,
                    file.path,
                    settings,
                    method.algorithm,
                    method.parameters,
                    method.backend,
                    seed,
                    method.limits,
                )
                request = with_prerequisite(request, backend, prerequisite_limits)
                if first := request.prerequisite:
                    first_case = self._case_name(file, first.settings)
                    label = f"{first.algorithm} (prerequisite)"
                    runs[first_case, label, first.seed] = PlannedRun(
                        self.name, first_case, label, file, first, is_prerequisite=True
                    )
                run = PlannedRun(self.name, case, method.label, file, request)
                runs[case, method.label, seed] = run
        plan.runs.extend(runs.values())
        plan.analysis[self.name] = self._analysis()
        if path := self._best_known():
            plan.best_known[self.name] = path

    def _analysis(self) -> Analysis:
        own = self.experiment.analysis.model_dump(exclude_unset=True)
        return self.loaded.study.analysis.model_copy(update=own)

    def _best_known(self) -> Path | None:
        location = (*(self.location if self.experiment.best_known else ()), "best_known")
        name = self.experiment.best_known or self.loaded.study.best_known
        return self.loaded.path_at(location, name) if name else None

    def _at(self, *steps: str | int) -> Any:
        return located(self.loaded.document, (*self.location, *steps))

    def _case_name(self, file: InstanceFile, settings: dict[str, Any]) -> str:
        return " ".join([file.name, *departures(self.problem.settings_type, settings)])

    def _check_backends(self, location: Location, choices: RunChoices) -> None:
        for index, backend in enumerate(choices.backends or []):
            if backend not in PACKAGES:
                cause = unknown_name("backend", backend, PACKAGES)
                raise self.loaded.document.error((*location, "backends", index), cause)

    def _tables(self) -> list[str]:
        for index, name in enumerate(self.experiment.tables):
            with self._at("tables", index):
                if name not in self.problem.exhibits():
                    raise InputError(unknown_name("table", name, self.problem.exhibits()))
        return self.experiment.tables

    def _cases(self, folder: Path) -> list[tuple[InstanceFile, dict[str, Any]]]:
        if self.experiment.instances is None:
            raise self.loaded.document.error(self.location, "'instances' is required")
        cases = []
        for index, entry in enumerate(self.experiment.instances):
            location = (*self.location, "instances", index)
            files = instances.expand(self.loaded, location, self.problem_name, entry, folder)
            with self._at("instances", index, "settings"):
                variants = sweep(self.problem.settings_type, entry.settings)
                refuse_if_too_many(len(files) * len(variants))
            cases += list(itertools.product(files, variants))
        named = instances.with_distinct_names([file for file, _ in cases])
        return [(named[file.path], settings) for file, settings in cases]

    def _methods(self) -> list[_Method]:
        entries = self.experiment.algorithms or [AlgorithmEntry(name=registry.DEFAULT_ALGORITHM)]
        methods = [
            method for index, entry in enumerate(entries) for method in self._variants(index, entry)
        ]
        counts = Counter(
            label for label, _ in {(method.label, method.limits) for method in methods}
        )
        return [
            replace(method, label=f"{method.label} ({_varying_limits(method, methods)})")
            if counts[method.label] > 1
            else method
            for method in methods
        ]

    def _variants(self, index: int, entry: AlgorithmEntry) -> Iterator[_Method]:
        location = (*self.location, "algorithms", index)
        self._check_backends(location, entry)
        name = entry.name
        if registry.is_file_name(name):
            name = str(self.loaded.path_at(location, name))
        with self._at("algorithms", index):
            algorithm = registry.algorithm(self.problem_name, name)
        with self._at("algorithms", index, "parameters"):
            variants = sweep(algorithm.parameters, entry.parameters)
        levels = [*self.levels, entry]
        backends = _innermost(levels, "backends", [DEFAULT_BACKEND])
        with self._at("algorithms", index):
            all_limits = _limits([level.limits for level in levels])
            refuse_if_too_many(len(variants) * len(all_limits))
        for parameters, backend, limits in itertools.product(
            variants, backends if algorithm.uses_backend else [None], all_limits
        ):
            label = " ".join([entry.name, *departures(algorithm.parameters, parameters)])
            label += f" / {backend}" if backend else ""
            seeds = _innermost(levels, "seeds", [0])
            yield _Method(label, name, parameters, backend, limits, seeds)


def _innermost(levels: list[Any], key: str, default: list[Any]) -> list[Any]:
    chosen = (getattr(level, key) for level in reversed(levels))
    return list(dict.fromkeys(next(filter(None, chosen), default)))


def _limits(levels: list[LimitChoices]) -> list[Limits]:
    defaults = Limits().model_dump()
    choices = {key: _innermost(levels, key, [default]) for key, default in defaults.items()}
    return [Limits(**values) for values in sweep(Limits, choices)]


def _varying_limits(method: _Method, methods: list[_Method]) -> str:
    namesakes = [other.limits for other in methods if other.label == method.label]
    units = {"time": "s", "memory": "MB", "threads": "threads"}
    return ", ".join(
        f"{getattr(method.limits, key):.12g} {unit}"
        for key, unit in units.items()
        if len({getattr(limits, key) for limits in namesakes}) > 1
    )
