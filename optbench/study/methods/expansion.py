"""Expands an experiment's algorithms into methods, and names each as the tables show it."""

import itertools
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from optbench import registry
from optbench.algorithm import CUTOFF
from optbench.environments.environment import Environment
from optbench.errors import unknown_name
from optbench.external import by_path
from optbench.files.yaml.structured import Location
from optbench.milp.backends import BACKENDS, DEFAULT_BACKEND
from optbench.problem import Problem
from optbench.study.loaded import LoadedStudy
from optbench.study.methods.environments import Environments
from optbench.study.methods.limits import MethodLimits, all_limits, innermost
from optbench.study.methods.options import Level, option_sets
from optbench.study.schema import AlgorithmEntry, Experiment, RunChoices
from optbench.study.sweeps import (
    assignments,
    departures,
    located,
    refuse_if_too_many,
    sweep,
    varying_keys,
)


@dataclass(frozen=True)
class Method:
    label: str
    algorithm: str
    parameters: dict[str, Any]
    backend: str | None
    options: dict[str, Any]
    limits: MethodLimits
    repeats: list[tuple[int, int]]
    """The seed and the permutation of each of its runs on a case."""
    location: Location
    environment: Environment | None = None
    has_cutoff: bool = False
    other_labels: tuple[str, ...] = ()
    """Under which the study lists it again."""

    @property
    def work(self) -> str:
        """What the method does: equal for two that differ in name and repeats only."""
        is_file = registry.is_file_name(self.algorithm)
        algorithm = os.path.realpath(self.algorithm) if is_file else self.algorithm
        return repr(
            [
                algorithm,
                self.parameters,
                self.backend,
                self.options,
                self.limits.values,
                self.environment,
                self.has_cutoff,
            ]
        )


def methods_of(
    loaded: LoadedStudy, location: Location, experiment: Experiment, problem: str
) -> list[Method]:
    outer: list[Level] = [((), loaded.study), (location, experiment)]
    entries = experiment.algorithms or [AlgorithmEntry(name=registry.DEFAULT_ALGORITHM)]
    distinct: dict[str, Method] = {}
    environments = Environments(loaded)
    for index, entry in enumerate(entries):
        levels = [*outer, ((*location, "algorithms", index), entry)]
        for method in _variants(loaded, levels, entry, problem, environments):
            first = distinct.get(method.work)
            distinct[method.work] = method if first is None else _counted_once(first, method)
    for method in distinct.values():
        if method.environment is None and by_path.has_borrowed(method.algorithm):
            cause = "it imports a package that only an environment has; give it that 'environment'"
            raise loaded.document.error(method.location, cause)
    return _with_distinct_labels(loaded, list(distinct.values()))


def method_named(name: str, methods: Sequence[Method]) -> str | None:
    """The label that ``name`` means; one method's environment, or all but its backend, will do."""
    names = {label: m.label for m in methods for label in (*m.other_labels, m.label)}
    if name in names:
        return names[name]
    meant = {own for label, own in names.items() if label.rpartition(" / ")[0] == name}
    meant = meant or {m.label for m in methods if m.environment and m.environment.name == name}
    return meant.pop() if len(meant) == 1 else None


def _variants(
    loaded: LoadedStudy,
    levels: list[Level],
    entry: AlgorithmEntry,
    problem: str,
    environments: Environments,
) -> Iterator[Method]:
    document, location = loaded.document, levels[-1][0]
    choices = [level for _, level in levels]
    for level in levels:
        _require_known_names(loaded, *level)
    name, places = entry.name, innermost(choices, "environment", [None])
    if registry.is_file_name(name):
        name = str(loaded.path_at(location, name))
        for place in filter(None, places[:1]):
            by_path.lend(name, environments.for_method(place, problem, name, None).packages)
    with located(document, location):
        algorithm = registry.algorithm(problem, name)
    if entry.options and not algorithm.uses_backend:
        raise document.error((*location, "options"), f"{entry.name} uses no backend")
    if entry.cutoff and CUTOFF not in algorithm.parameters.model_fields:
        raise document.error((*location, "cutoff"), f"{entry.name} has no parameter '{CUTOFF}'")
    with located(document, (*location, "parameters")):
        variants = sweep(algorithm.parameters, entry.parameters)
    swept, seeds = varying_keys(variants), innermost(choices, "seeds", [0])
    backends = innermost(choices, "backends", [DEFAULT_BACKEND]) if algorithm.uses_backend else []
    repeats = list(itertools.product(seeds, _permutations(loaded, levels, problem)))
    setups: list[tuple[str | None, Environment | None, dict[str, Any], set[str]]] = []
    for used, place in itertools.product(backends or [None], places):
        found = environments.for_method(place, problem, name, used) if place else None
        sets = option_sets(loaded, levels, used, found) if used else [{}]
        setups += [(used, found, options, varying_keys(sets)) for options in sets]
    with located(document, location):
        limit_sets = all_limits([level.limits for level in choices])
        refuse_if_too_many(len(variants) * len(limit_sets) * len(setups))
    for parameters, (backend, environment, options, swept_options), limits in itertools.product(
        variants, setups, limit_sets
    ):
        if entry.label is None:
            words = [entry.name, *departures(algorithm.parameters, parameters, also=swept)]
            words += assignments(options, options.keys())
            words += ["with cutoff"] if entry.cutoff else []
        else:
            words = [entry.label, *assignments(parameters, swept)]
            words += assignments(options, swept_options)
        words += [f"({environment.name})"] if environment else []
        words += ["/", backend] if backend else []
        words += [environment.solver_version] if environment and backend else []
        yield Method(
            " ".join(words),
            name,
            parameters,
            backend,
            options,
            limits,
            repeats,
            location,
            environment,
            entry.cutoff,
        )


def _permutations(loaded: LoadedStudy, levels: list[Level], problem: str) -> list[int]:
    chosen = innermost([level for _, level in levels], "permutations", [0])
    if any(chosen) and type(registry.problem(problem)).permuted is Problem.permuted:
        location = next(place for place, level in reversed(levels) if level.permutations)
        cause = f"{problem} cannot be permuted, since it has no method 'permuted'; use 'seeds'"
        raise loaded.document.error((*location, "permutations"), cause)
    return chosen


def _require_known_names(loaded: LoadedStudy, location: Location, choices: RunChoices) -> None:
    named: list[tuple[Location, str, str]] = [
        (("options", b), "backend", b) for b in choices.options
    ]
    for key, kind in (("backends", "backend"), ("environment", "environment")):
        named += [((key, at), kind, name) for at, name in enumerate(getattr(choices, key) or [])]
    for steps, kind, name in named:
        if name not in (valid := BACKENDS if kind == "backend" else loaded.study.environments):
            raise loaded.document.error((*location, *steps), unknown_name(kind, name, valid))


def _counted_once(first: Method, again: Method) -> Method:
    repeats = list(dict.fromkeys([*first.repeats, *again.repeats]))
    return replace(first, repeats=repeats, other_labels=(*first.other_labels, again.label))


def _with_distinct_labels(loaded: LoadedStudy, methods: list[Method]) -> list[Method]:
    namesakes: dict[str, list[MethodLimits]] = {}
    for method in methods:
        namesakes.setdefault(method.label, []).append(method.limits)
    named: dict[str, Method] = {}
    for method in methods:
        limits = method.limits.apart_from(namesakes[method.label])
        label = f"{method.label} ({limits})" if limits else method.label
        if label in named:
            cause = f"two different methods are called '{label}'; give each a label of its own"
            raise loaded.document.error(method.location, cause)
        named[label] = replace(method, label=label)
    return list(named.values())
