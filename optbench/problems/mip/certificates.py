"""Checks what proves a linear program's verdict: duals, a Farkas ray, or a ray of solutions."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import ValidationError

from optbench.errors import InvalidSolutionError
from optbench.milp.model import Floats, Model
from optbench.milp.numerics.dual_bound import DualSide, dual_side
from optbench.problem import SolutionModel
from optbench.problems.mip.types import Amounts, Instance

RAY_TOLERANCE = 1e-9
"""The share of its terms by which a sum along a ray may have the wrong sign."""
_LARGEST_AMOUNT = 1e100


class Farkas(SolutionModel):
    duals: Amounts
    """Weights of rows whose sum no point can meet; positive ones take the lower sides."""


class Ray(SolutionModel):
    values: Amounts
    """A solution."""
    ray: Amounts
    """A direction in which it stays one, and improves without end."""


def dual_side_of(instance: Instance, point: Floats, duals: Floats) -> DualSide:
    unit = min(1.0, instance.largest_cost) or 1.0
    return dual_side(instance.model, point, duals, instance.settings.dual_tolerance, unit)


def by_row(instance: Instance, duals: Amounts) -> Floats:
    _require_linear_program(instance.model)
    return _as_array(duals, instance.row_positions, instance.model.row_count, "row")


def check_farkas(instance: Instance, certificate: Any) -> None:
    model = instance.model
    weights = by_row(instance, _parsed(Farkas, certificate).duals)
    sides = np.where(weights > 0, model.row_lower, model.row_upper)[weights != 0]
    sums, sizes = weights @ model.matrix, np.abs(weights) @ abs(model.matrix)
    # The most that the weighted rows can add up to must stay below their weighted sides.
    bounds = np.where(sums > 0, model.upper, model.lower)
    counts = np.abs(sums) > RAY_TOLERANCE * sizes
    terms = np.append(weights[weights != 0] * sides, -sums[counts] * bounds[counts])
    if not (terms.sum() > RAY_TOLERANCE * np.abs(terms).sum()):
        raise InvalidSolutionError("certificate", "the rows, weighted by its duals, can be met")


def check_direction(instance: Instance, ray: Amounts) -> None:
    model = instance.model
    _require_linear_program(model)
    steps = _as_array(ray, instance.positions, model.variable_count, "variable")
    cone = recession_cone(model)
    changes, noise = model.matrix @ steps, RAY_TOLERANCE * (abs(model.matrix) @ np.abs(steps))
    if ((steps < cone.lower) | (steps > cone.upper)).any():
        raise InvalidSolutionError("certificate", "its ray runs into a bound")
    if ((changes < cone.row_lower - noise) | (changes > cone.row_upper + noise)).any():
        raise InvalidSolutionError("certificate", "its ray runs into a row's side")
    gains = -model.sign * model.cost * steps
    if not gains.sum() > RAY_TOLERANCE * np.abs(gains).sum():
        raise InvalidSolutionError("certificate", "its ray does not improve the objective")


def parsed_ray(certificate: Any) -> Ray:
    return _parsed(Ray, certificate)


def recession_cone(model: Model) -> Model:
    """The model of the directions in which one may go on for ever."""
    ends = ("lower", "upper", "row_lower", "row_upper")
    at_zero: dict[str, Any] = {
        end: np.where(np.isfinite(limits := getattr(model, end)), 0.0, limits) for end in ends
    }
    return replace(model, offset=0.0, **at_zero)


def _parsed(kind: Any, certificate: Any) -> Any:
    try:
        return kind.model_validate(certificate)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InvalidSolutionError("certificate", f"{place}: {first['msg']}") from None


def _as_array(amounts: Amounts, positions: Mapping[str, int], size: int, kind: str) -> Floats:
    array = np.zeros(size)
    for name, amount in amounts.items():
        if name not in positions or abs(amount) > _LARGEST_AMOUNT:
            cause = "its number is too large" if name in positions else "the model has none"
            raise InvalidSolutionError(kind, f"of the {kind} named '{name}': {cause}")
        array[positions[name]] = amount
    return array


def _require_linear_program(model: Model) -> None:
    if not model.is_linear_program:
        raise InvalidSolutionError("duals", "only a linear program has duals and rays")
