"""What is tuned: parameters of the algorithm and options of its backend, with their ranges."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from optbench import registry
from optbench.errors import InputError
from optbench.files.yaml.structured import Location
from optbench.milp.backends import BACKENDS
from optbench.parameters import resolve
from optbench.runs.request import Request
from optbench.study.loaded import LoadedStudy
from optbench.study.methods.options import checked_values
from optbench.study.schema import Range, Space
from optbench.study.sweeps import located

Choice = dict[str, Any]
"""A value for some dimensions, by their keys. The others keep the method's own."""
_DIGITS = 4


@dataclass(frozen=True)
class Dimension:
    name: str
    is_option: bool
    values: list[Any]
    """Its choices, or the two ends of its range."""
    is_range: bool = False
    is_logarithmic: bool = False
    default: Any = None
    """None if only the solver knows it."""

    @property
    def key(self) -> str:
        return f"{'options' if self.is_option else 'parameters'}.{self.name}"

    def rounded(self, value: Any) -> Any:
        """To a few digits of its range, so that a paper can print it."""
        if not (self.is_range and isinstance(value, float)):
            return value
        low, high = self.values
        short = float(f"{value:.{_DIGITS}g}")
        is_fine_enough = low <= short <= high and abs(short - value) <= (high - low) / 100
        return short if is_fine_enough else value


def dimensions_of(loaded: LoadedStudy, space: Space | None, base: Request) -> list[Dimension]:
    if space is None:
        with located(loaded.document, ("tune",)):
            return _default_space(base)
    found, place = [], ("tune", "space")
    for name, given in space.parameters.items():
        with located(loaded.document, (*place, "parameters", name)):
            found.append(_parameter(name, given, base))
    for backend, options in space.options.items():
        location: Location = (*place, "options", backend)
        if backend.lower() != base.backend:
            cause = f"the method runs on {base.backend or 'no backend'}, so these would do nothing"
            raise loaded.document.error(location, cause)
        for name, given in options.items():
            with located(loaded.document, (*location, name)):
                found.append(_option(name, given, base))
    if not found or len({each.key for each in found}) < len(found):
        raise loaded.document.error(place, "name each parameter or option once, and at least one")
    return found


def applied(choice: Mapping[str, Any], dimensions: list[Dimension], base: Request) -> Request:
    """The request under this choice. Raises InputError if the algorithm refuses the combination."""
    chosen = [each for each in dimensions if each.key in choice]
    parameters = {each.name: choice[each.key] for each in chosen if not each.is_option}
    options = base.options | {each.name: choice[each.key] for each in chosen if each.is_option}
    resolved = _resolved(base, parameters) if parameters else base.parameters
    return replace(base, parameters=resolved, options=dict(sorted(options.items())))


def _default_space(base: Request) -> list[Dimension]:
    """Without the options that the study sets, or that this version of the solver lacks."""
    if not (base.backend and (space := BACKENDS[base.backend].tuning_space)):
        owner = base.backend or base.algorithm_name
        raise InputError(f"{owner} has no default space; say what to tune under 'space'")
    found = []
    for name in [name for name in space if name not in base.options]:
        with contextlib.suppress(InputError):
            dimension = _option(name, list(space[name]), base)
            found.append(replace(dimension, default=dimension.values[0]))
    return found


def _parameter(written: str, given: Range | list[Any], base: Request) -> Dimension:
    model = registry.algorithm(base.problem, base.algorithm).parameters
    name = next((key for key in model.model_fields if key.lower() == written.lower()), written)
    others = {key: value for key, value in base.parameters.items() if key != name}
    values = []
    for value in _stated(given):
        trial = replace(base, parameters=others)
        values.append(_resolved(trial, {name: value})[name])
    return _dimension(name, False, given, values, base.parameters[name])


def _option(written: str, given: Range | list[Any], base: Request) -> Dimension:
    assert base.backend is not None
    name, values = checked_values(base.backend, written, _stated(given), base.environment)
    facts = BACKENDS[base.backend]
    if name in (*facts.proof_options, *facts.objective_amounts, *facts.infinity_options):
        raise InputError(f"{name} would buy speed with a weaker proof; set it for both methods")
    return _dimension(name, True, given, values, base.options.get(name))


def _stated(given: Range | list[Any]) -> list[Any]:
    if not isinstance(given, Range):
        return given
    return [int(end) if end.is_integer() else end for end in (given.low, given.high)]


def _dimension(
    name: str, is_option: bool, given: Range | list[Any], values: list[Any], default: Any
) -> Dimension:
    if not isinstance(given, Range):
        distinct = list({repr(value): value for value in values}.values())
        return Dimension(name, is_option, distinct, default=default)
    if any(isinstance(end, bool) or not isinstance(end, int | float) for end in values):
        raise InputError(f"{name} is no number; give a list of its values")
    return Dimension(name, is_option, values, True, given.log, default)


def _resolved(base: Request, changed: Mapping[str, Any]) -> dict[str, Any]:
    model = registry.algorithm(base.problem, base.algorithm).parameters
    return resolve(model, {**base.parameters, **changed}).model_dump(mode="json")
