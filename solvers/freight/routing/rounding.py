"""Rows that limit a transport's load: its capacity, and roundings that whole cargo must obey.

Each rounding is a dual feasible function: it maps weights, as shares of the capacity, to shares
whose sum is at most 1 whenever the weights fit. Since a row's coefficient depends on the weight
alone, its dual is a toll on the transport and the search for routes keeps its form.
"""

import math
from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel
from optbench.problems.freight.types import Floats, Indices

PLAIN, THRESHOLD, UNITS, PARTS = range(4)
_MOST_PARTS = 6
_LEAST_VIOLATION = 0.02


class Tolls(NamedTuple):
    """Load rows with their prices, chained by transport."""

    head: Indices
    """Each transport's first row, or -1."""
    following: Indices
    kind: Indices
    step: Floats
    capacity: Floats
    price: Floats


def no_tolls(transports: int) -> Tolls:
    whole, real = np.empty(0, np.int64), np.empty(0)
    return Tolls(np.full(transports, -1), whole, whole, real, real, real)


@kernel
def share(kind: int, step: float, weight: float, capacity: float) -> float:
    if weight <= 0 or weight > capacity:  # a cargo that is too heavy never boards
        return 0.0
    if kind == THRESHOLD:  # cargo below the step is free; what leaves no room for it takes all
        return 0.0 if weight < step else 1.0 if weight > capacity - step else weight / capacity
    if kind == UNITS:  # whole steps; cargo above one half pays for all steps that it displaces
        units = math.floor(capacity / step)
        if 2 * weight > capacity:
            return 1.0 - math.floor((capacity - weight) / step) / units
        return math.floor(weight / step) / units
    if kind == PARTS:  # of step + 1 equal parts, cargo can exceed at most step
        return max(0.0, math.ceil((step + 1) * weight / capacity - 1e-12) - 1) / step
    return weight / capacity


@kernel
def chain(transport: Indices, head: Indices, following: Indices) -> None:
    for row in range(len(transport)):
        following[row] = head[transport[row]]
        head[transport[row]] = row


@kernel
def coefficients(rows: Tolls, legs: Indices, weight: Floats, found: Indices, values: Floats) -> int:
    """Counts the nonzeros of the routes in the rows, and stores as many as ``values`` holds."""
    count = 0
    for column in range(len(legs)):
        for leg in legs[column]:
            row = rows.head[leg] if leg >= 0 else -1
            while row >= 0:
                value = share(rows.kind[row], rows.step[row], weight[column], rows.capacity[row])
                if value > 0:
                    if count < len(values):
                        found[0, count], found[1, count], values[count] = row, column, value
                    count += 1
                row = rows.following[row]
    return count


@kernel
def strongest_roundings(
    starts: Indices, weight: Floats, amount: Floats, capacity: Floats, kind: Indices, step: Floats
) -> None:
    """For each transport's slice of the cargo aboard, the most violated rounding, if any."""
    for at in range(len(capacity)):
        low, high = starts[at], starts[at + 1]
        worst = 1 + _LEAST_VIOLATION
        for trial in range(4 * (high - low) + _MOST_PARTS):
            if trial < _MOST_PARTS:
                family, size = PARTS, trial + 1.0
            else:
                member, variant = divmod(trial - _MOST_PARTS, 4)
                family, size = THRESHOLD + variant % 2, weight[low + member]
                if variant >= 2:  # just too much to go with this cargo
                    size = capacity[at] * (1 + 1e-7) - size
                if not 1e-3 * capacity[at] < size <= capacity[at] / 2:
                    continue
            total = 0.0
            for other in range(low, high):
                total += amount[other] * share(family, size, weight[other], capacity[at])
            if total > worst:
                worst, kind[at], step[at] = total + 1e-9, family, size
