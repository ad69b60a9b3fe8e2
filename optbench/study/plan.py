"""Expands a study into its runs, checking every name in it. Only the cache is written."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.algorithm import CUTOFF
from optbench.errors import InputError, unknown_name
from optbench.files.yaml.structured import Location
from optbench.milp.backends import DEFAULT_BACKEND
from optbench.parameters import resolve
from optbench.records.summaries import Search
from optbench.runs.request import Limits, Request, with_prerequisite
from optbench.store.folder import Store
from optbench.study import instances
from optbench.study.instances import InstanceFile
from optbench.study.loaded import LoadedStudy
from optbench.study.loading import load_study
from optbench.study.methods.expansion import Method, method_named, methods_of
from optbench.study.methods.features import features_of
from optbench.study.methods.limits import MethodLimits, all_limits, innermost, of_instance_set
from optbench.study.schema import Analysis, Experiment, LimitChoices, RunChoices
from optbench.study.sweeps import departures, located, refuse_if_too_many, sweep

_EXPERIMENT_ONLY_KEYS = ("problem", "instances", "algorithms", "tables")


@dataclass(frozen=True)
class PlannedRun:
    experiment: str
    case: str
    """The instance's name with its settings."""
    method: str
    """The algorithm with all that sets it apart, except the seed and the permutation."""
    file: InstanceFile
    request: Request
    is_prerequisite: bool = False

    @property
    def is_compared(self) -> bool:
        return not self.is_prerequisite and self.request.parameters.get(CUTOFF) is None

    @property
    def key(self) -> str:
        """Equal for the runs that experiments share."""
        return repr(self.request)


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
    checksums: dict[str, str] = field(default_factory=dict)
    """By path, of the instances that are gone but have records."""
    literature: dict[str, dict[str, Path]] = field(default_factory=dict)
    """By experiment, the files of printed results under their labels."""
    file: Path | None = None
    """The study's own; a Snakemake module may have none."""
    force: bool = False
    """Whether its report may replace files that are not its own."""
    searched: list[PlannedRun] = field(default_factory=list)
    """The runs by which a method was tuned. They enter no comparison."""
    search: Search | None = None
    has_report: bool = True
    """False for one round of a search."""

    @property
    def folder(self) -> Path:
        return self.results / self.name

    @property
    def report(self) -> Path:
        return self.folder / "report.html"

    @property
    def value_files(self) -> list[Path]:
        """The user's files of best known values and of printed results."""
        printed = (path for files in self.literature.values() for path in files.values())
        return [*self.best_known.values(), *printed]

    def store(self) -> Store:
        return Store(self.results / "runs", self.checksums)

    def distinct_runs(self) -> list[PlannedRun]:
        """Each run once, since experiments may share one."""
        return list({run.key: run for run in [*self.searched, *self.runs]}.values())


def plan_study(path: Path, overrides: Mapping[str, Any]) -> Plan:
    return plan_loaded(load_study(path, overrides))


def plan_loaded(loaded: LoadedStudy) -> Plan:
    plan = empty_plan(loaded)
    for location, name, experiment in _experiments(loaded):
        _ExperimentPlanner(loaded, location, name, experiment).add_to(plan)
    baseline = loaded.study.analysis.baseline
    if baseline and not any(analysis.baseline for analysis in plan.analysis.values()):
        cause = unknown_name("method", baseline, {run.method for run in plan.runs})
        raise loaded.document.error(("analysis", "baseline"), cause)
    return plan


def empty_plan(loaded: LoadedStudy) -> Plan:
    """The study's name and folders, without its runs."""
    title = loaded.study.title or loaded.name
    return Plan(loaded.name, title, loaded.results, [], {}, file=loaded.file)


def _experiments(loaded: LoadedStudy) -> Iterator[tuple[Location, str, Experiment]]:
    study = loaded.study
    if not study.experiments:
        if study.problem is None:
            raise loaded.document.error((), "a study needs 'problem' or 'experiments'")
        yield (), Path(study.problem).stem, study
        return
    for key in _EXPERIMENT_ONLY_KEYS:
        if getattr(study, key):
            raise loaded.document.error((key,), "beside 'experiments', it belongs inside one")
    for name, experiment in study.experiments.items():
        yield ("experiments", name), name, experiment


@dataclass(frozen=True)
class _Case:
    name: str
    file: InstanceFile
    settings: dict[str, Any]
    location: Location
    limits: dict[str, Any]
    """These two are its instance set's."""
    features: Callable[[], dict[str, Any] | None]


class _ExperimentPlanner:
    def __init__(
        self, loaded: LoadedStudy, location: Location, name: str, experiment: Experiment
    ) -> None:
        self.loaded, self.location, self.name, self.experiment = loaded, location, name, experiment
        self.problem_name = experiment.problem or name
        with self._at("problem"):
            if registry.is_problem_file(self.problem_name):
                path = loaded.path_at((*location, "problem"), self.problem_name)
                self.problem_name = registry.introduce(str(path))
            self.problem = registry.problem(self.problem_name)
        self.levels: list[RunChoices] = [loaded.study, experiment]

    def add_to(self, plan: Plan) -> None:
        self._require_one_file_a_name(plan)
        tables = plan.tables.setdefault(self.problem_name, [])
        tables += [name for name in dict.fromkeys(self._tables()) if name not in tables]
        methods = methods_of(self.loaded, self.location, self.experiment, self.problem_name)
        cases = self._cases(plan.results / "instances")
        with self._at():
            refuse_if_too_many(len(plan.runs) + len(cases) * sum(len(m.repeats) for m in methods))
        backend = innermost(self.levels, "backends", [DEFAULT_BACKEND])[0]
        waiting = {
            case.name: self._prerequisite_limits(case)
            for case in cases
            if self.problem.prerequisite(resolve(self.problem.settings_type, case.settings))
        }
        cutoffs = self._cutoffs(cases, methods)
        runs: dict[tuple[str, str, int, int], PlannedRun] = {}
        for on_case, method in itertools.product(cases, methods):
            file, settings, case = on_case.file, on_case.settings, on_case.name
            limits = self._limits(method.limits, on_case, method.location)
            told = {CUTOFF: cutoffs[case]} if method.has_cutoff and case in cutoffs else {}
            for seed, permutation in method.repeats:
                request = Request(
                    self.problem_name,
                    file.name,
                    file.path,
                    settings,
                    method.algorithm,
                    method.parameters | told,
                    method.backend,
                    seed,
                    limits,
                    options=method.options,
                    environment=method.environment,
                    permutation=permutation,
                )
                if on_case.name in waiting:
                    request = with_prerequisite(request, backend, waiting[on_case.name])
                if first := request.prerequisite:
                    first_case = self._case_name(file, first.settings)
                    label = f"{first.algorithm} (prerequisite)"
                    runs[first_case, label, first.seed, 0] = PlannedRun(
                        self.name, first_case, label, file, first, is_prerequisite=True
                    )
                run = PlannedRun(self.name, case, method.label, file, request)
                runs[case, method.label, seed, permutation] = run
        plan.runs.extend(runs.values())
        plan.analysis[self.name] = self._analysis(methods)
        if path := self._best_known():
            from optbench.study.best_known import read_best_known

            read_best_known(path)  # now, since the report is written only after the last run
            plan.best_known[self.name] = path
        plan.literature[self.name] = self._literature()

    def _cutoffs(self, cases: list[_Case], methods: list[Method]) -> dict[str, float]:
        """The listed value of each case that has one, if a method is to be told it."""
        confirming = next((method for method in methods if method.has_cutoff), None)
        if confirming is None:
            return {}
        from optbench.study.best_known import by_case, read_best_known

        path = self._best_known()
        listed = by_case(read_best_known(path) if path else {}, {c.name: c.file for c in cases})
        cutoffs = {case: known.objective.value for case, known in listed.items() if known.objective}
        if not cutoffs:
            cause = "it needs a 'best_known' file that lists values of these cases"
            raise self.loaded.document.error((*confirming.location, "cutoff"), cause)
        return cutoffs

    def _literature(self) -> dict[str, Path]:
        location = (*(self.location if self.experiment.literature else ()), "literature")
        files = {}
        for index, entry in enumerate(self.experiment.literature or self.loaded.study.literature):
            from optbench.study.literature import read_literature

            if entry.label in files:
                raise self.loaded.document.error((*location, index), "this label is given twice")
            files[entry.label] = self.loaded.path_at((*location, index), entry.file)
            read_literature(files[entry.label])
        return files

    def _analysis(self, methods: list[Method]) -> Analysis:
        """An experiment's analysis. The study's baseline holds if it has that method."""
        given = self.experiment.analysis
        own = {key: getattr(given, key) for key in given.model_fields_set}
        analysis = self.loaded.study.analysis.model_copy(update=own)
        if analysis.baseline is None:
            return analysis
        baseline = method_named(analysis.baseline, methods)
        if baseline is None and "baseline" in own:
            cause = unknown_name("method", analysis.baseline, [method.label for method in methods])
            raise self.loaded.document.error((*self.location, "analysis", "baseline"), cause)
        return analysis.model_copy(update={"baseline": baseline})

    def _best_known(self) -> Path | None:
        location = (*(self.location if self.experiment.best_known else ()), "best_known")
        name = self.experiment.best_known or self.loaded.study.best_known
        return self.loaded.path_at(location, name) if name else None

    def _require_one_file_a_name(self, plan: Plan) -> None:
        if self.problem_name in plan.tables and registry.is_problem_file(self.problem_name):
            files = {
                r.request.problem_file for r in plan.runs if r.file.problem == self.problem_name
            }
            if registry.own_problem(self.problem_name).path.resolve() not in {
                file.resolve() for file in files if file
            }:
                cause = (
                    f"another experiment's problem is called {self.problem_name} too; rename one"
                )
                raise self.loaded.document.error((*self.location, "problem"), cause)

    def _at(self, *steps: str | int) -> Any:
        return located(self.loaded.document, (*self.location, *steps))

    def _case_name(self, file: InstanceFile, settings: dict[str, Any]) -> str:
        return " ".join([file.name, *departures(self.problem.settings_type, settings)])

    def _tables(self) -> list[str]:
        for index, name in enumerate(self.experiment.tables):
            with self._at("tables", index):
                if name not in self.problem.exhibits():
                    raise InputError(unknown_name("table", name, self.problem.exhibits()))
        return self.experiment.tables

    def _cases(self, folder: Path) -> list[_Case]:
        if self.experiment.instances is None:
            raise self.loaded.document.error(self.location, "'instances' is required")
        found = []
        for index, entry in enumerate(self.experiment.instances):
            location = (*self.location, "instances", index)
            files = instances.expand(self.loaded, location, self.problem_name, entry, folder)
            with self._at("instances", index, "settings"):
                variants = sweep(self.problem.settings_type, entry.settings)
                refuse_if_too_many(len(files) * len(variants))
            with self._at("instances", index, "limits"):
                limits = of_instance_set(entry.limits, [level.limits for level in self.levels])
            found += list(itertools.product(files, variants, [(location, limits)]))
        named = instances.with_distinct_names([file for file, *_ in found])
        cases: dict[str, _Case] = {}
        for file, settings, (location, limits) in found:
            name = self._case_name(own := named[file.path], settings)
            features = cache(partial(features_of, self.loaded, own, settings))
            first = cases.setdefault(name, _Case(name, own, settings, location, limits, features))
            if first.limits != limits:
                cause = f"{name} is in another set too, with other limits; exclude it from one"
                raise self.loaded.document.error(location, cause)
        return list(cases.values())

    def _limits(self, of_method: MethodLimits, case: _Case, algorithm: Location) -> Limits:
        try:
            return of_method.on_case(case.limits, case.features)
        except InputError as error:
            if error.file is not None:
                raise
            outer = self.location if self.experiment.limits.time else ()
            place = case.location if "time" in case.limits else outer
            location = (*(algorithm if "time" in of_method.own else place), "limits", "time")
            raise self.loaded.document.error(location, f"on {case.name}, {error.cause}") from None

    def _prerequisite_limits(self, case: _Case) -> Limits:
        """The longest, with the gap closed."""
        own = [self.loaded.study.prerequisite_limits, self.experiment.prerequisite_limits]
        given = {key: innermost(own, key, []) or None for key in LimitChoices.model_fields}
        choices = all_limits([*(level.limits for level in self.levels), LimitChoices(**given)])
        each = (self._limits(limits, case, self.location) for limits in choices)
        return max(each, key=lambda limits: limits.time).model_copy(update={"gap": 0.0})
