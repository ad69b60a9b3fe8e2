"""Restates costs on the scale of the authors' library, for which the constants were chosen."""

import math
from dataclasses import replace

import numpy as np

from optbench.problems._digits import decimals_of
from optbench.problems.rppdp.types import NO_ARC, Instance

_LARGEST_WHOLE = 1e6
"""Of the low costs: beyond it, a step of 1 is lost in a backend's tolerances."""
_USUAL_LOW_COST = 128


def normalised(instance: Instance) -> tuple[Instance, float]:
    """The instance in a unit of its own, and that unit in the given money.

    The unit is the costs' greatest common divisor or, if they have many decimals, a power of 2.
    """
    costs = instance.payable_costs
    if not costs.size:
        return instance, 1.0
    per_money = 10.0 ** decimals_of(costs)
    divisor = math.gcd(*map(int, np.unique(np.rint(costs * per_money))))
    unit = divisor / per_money
    if unit == 1:
        return instance, unit
    stays_whole = per_money == 1 or _low_cost(instance) <= _LARGEST_WHOLE * unit
    if not stays_whole:
        unit = 2.0 ** round(math.log2(_low_cost(instance) / _USUAL_LOW_COST))
    weights, opening_costs = instance.weights / unit, instance.opening_costs / unit
    if stays_whole:
        weights, opening_costs = np.rint(weights), np.rint(opening_costs)
    weights[instance.weights == NO_ARC] = NO_ARC
    return replace(instance, weights=weights, opening_costs=opening_costs), unit


def has_whole_costs(instance: Instance) -> bool:
    return not (instance.payable_costs % 1).any()


def has_small_whole_costs(instance: Instance) -> bool:
    """Whether a plan's cost may be an integer variable, which a backend cannot scale."""
    return has_whole_costs(instance) and _low_cost(instance) <= _LARGEST_WHOLE


def _low_cost(instance: Instance) -> float:
    """Good plans take cheap arcs, and many of the others may be prohibitive."""
    costs = instance.payable_costs
    return float(np.quantile(costs, 0.1, method="lower")) if costs.size else 0.0
