"""Writes an algorithm's model of an instance as a file that any solver reads."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.commands.check import read_instance
from optbench.errors import InputError, UnavailableError
from optbench.files.written import writing
from optbench.milp import layers
from optbench.milp.exporting import write_model
from optbench.milp.model import Model
from optbench.runs.request import split_values

_SUFFIXES = (".mps", ".lp")


def export_model(
    problem: str, path: Path, name: str, values: Mapping[str, Any], to: Path, force: bool
) -> None:
    algorithm = registry.algorithm(problem, name)
    if algorithm.model is None:
        others = [other for other, found in registry.algorithms(problem).items() if found.model]
        hint = f"; these have one: {', '.join(others)}" if others else ""
        raise InputError(f"{name} has no single model to export{hint}")
    if to.suffix.lower() not in _SUFFIXES:
        raise InputError(f"a model's name must end in {' or '.join(_SUFFIXES)}", to)
    if not to.absolute().parent.is_dir():
        raise InputError("its folder does not exist", to)
    settings, parameters = split_values(problem, name, values)
    with writing(to, force=force, inputs=[path]) as partial:
        instance = read_instance(problem, path, settings.model_dump(mode="json"))
        try:
            write_model(_as_ours(algorithm.model(instance, parameters)), partial)
        except UnavailableError as error:
            raise InputError(f"{name} has no model of it: {error}", path) from None


def _as_ours(model: Any) -> Model:
    if translate := layers.translator_of(model):
        return translate(model).model
    if not isinstance(model, Model):
        raise UnavailableError(f"a {type(model).__name__} cannot be written as MPS or LP here")
    return model
