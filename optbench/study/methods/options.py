"""The native options of a method, as its backend spells and types them."""

import itertools
from collections.abc import Sequence
from typing import Any

from optbench.environments.environment import Environment
from optbench.environments.probing import call_in
from optbench.errors import InputError
from optbench.files.yaml.structured import Location
from optbench.milp import native
from optbench.study.loaded import LoadedStudy
from optbench.study.schema import RunChoices
from optbench.study.sweeps import combination_count, located, refuse_if_too_many

Level = tuple[Location, RunChoices]


def option_sets(
    loaded: LoadedStudy, levels: Sequence[Level], backend: str, environment: Environment | None
) -> list[dict[str, Any]]:
    """Every combination of the backend's options, each from the innermost level that sets it."""
    choices: dict[str, list[Any]] = {}
    for location, level in levels:
        for key, values in level.options.get(backend, {}).items():
            with located(loaded.document, (*location, "options", backend, key)):
                name, typed = checked_values(backend, key, values, environment)
                choices[name] = list(dict.fromkeys(typed))
                refuse_if_too_many(combination_count(choices))
    keys = sorted(choices)
    combinations = itertools.product(*(choices[key] for key in keys))
    return [dict(zip(keys, values, strict=True)) for values in combinations]


def checked_values(
    backend: str, key: str, values: Sequence[Any], environment: Environment | None = None
) -> tuple[str, list[Any]]:
    """An option's name and values, as the version of the solver that will run them takes them."""
    if None in values:
        raise InputError("the value is empty")
    if environment and environment.python:
        return call_in(environment.python, checked_values, backend, key, values)
    typed = [native.checked(backend, {key: value}).popitem() for value in values]
    return typed[0][0], [value for _, value in typed]
