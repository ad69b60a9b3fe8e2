"""Restates an instance in units that suit the methods' tolerances and tuning constants.

The factors are powers of two, which round nothing, and 1 for data of ordinary size.
"""

import math
from typing import NamedTuple

import numpy as np

from optbench.problems.freight.types import Floats, Instance
from optbench.problems.freight.units import rescale_amount, rescale_money, rescale_time

LEAST_TRUSTED_CRITERION = 0.1
"""In ordinary units. Below it, a solver's tolerance is more than a millionth of the value."""


class Scaled(NamedTuple):
    instance: Instance
    time_factor: float
    criterion_factor: float


def in_ordinary_units(instance: Instance) -> Scaled:
    ride = _typical(instance.transports.arrives - instance.transports.departs)
    load = _typical(instance.cargo.weight)
    time, amount = _factor(ride, 1.0, 1e4), _factor(load, 0.1, 1e4)
    moving, dwelling, waiting, money, remaining, undelivered = instance.weights
    fare = money * load * _typical(instance.transports.unit_cost)
    # c6 is often a penalty that no good schedule pays, so it counts only if nothing else does.
    leg_cost = max(ride * max(moving, dwelling, waiting, remaining), fare) or undelivered
    criterion = _factor(leg_cost, 4.0, 1e5)
    for rescale, factor in (
        (rescale_time, time),
        (rescale_amount, amount),
        (rescale_money, criterion / time),
    ):
        instance = instance if factor == 1 else rescale(instance, factor)
    return Scaled(instance, time, criterion)


def _typical(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else 0.0


def _factor(size: float, least: float, most: float) -> float:
    """Brings a size outside the range to a little inside its nearer end."""
    if size == 0 or least <= size <= most:
        return 1.0
    return 2.0 ** round(math.log2((32 * least if size < least else most / 4) / size))
