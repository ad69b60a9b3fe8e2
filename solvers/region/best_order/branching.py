"""Branch and bound over the prefixes of an order.

A prefix is described by the probability that it is sorted and ends with so many jobs in such a
cell. The bound lets the rest of the order depend on that cell and count, which a real order cannot.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.region.types import Interval

from ..common.measuring import log_probability
from .cells import cell_masses

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
_MOST_JOBS = 100
"""The best probability is at least 1 / n!, which a float must hold."""
_LARGEST_TABLE = 35 * 10**6
_ENTRIES_PER_SLICE = 2 * 10**7
_ROUNDING = 1e-12


class Outcome(NamedTuple):
    order: list[int]
    log_bound: float
    """On the probability of any order."""
    is_proved: bool
    nodes: int


def search(
    intervals: Sequence[Interval], start: Sequence[int], has_time: Callable[[], bool]
) -> Outcome | None:
    """None if the table of bounds would be too large, or time ran out while filling it."""
    count = len(intervals)
    if count > _MOST_JOBS:
        return None
    masses = cell_masses(intervals)
    shape = (masses.shape[1], int(np.count_nonzero(masses, axis=0).max()))
    entries = math.prod(shape)
    successors = _prefix_sets(intervals, _LARGEST_TABLE // entries, has_time)
    if successors is None:
        return None
    bounds = np.zeros((len(successors), *shape))
    bounds[-1] = 1.0
    sets_per_slice = 1 + _ENTRIES_PER_SLICE // (entries * count)
    for stop in range(len(bounds) - 1, 0, -sets_per_slice):
        if not has_time():
            return None
        _fill_bounds(masses, successors, bounds, max(0, stop - sets_per_slice), stop)

    order = np.array(start, np.int64)
    best = np.array([math.exp(log_probability([intervals[job] for job in start]))])
    prefixes = np.zeros((count + 1, *shape))
    prefixes[0, 0, 0] = 1.0
    sets, jobs = np.zeros(count + 1, np.int64), np.full(count + 1, -1)
    level = nodes = 0
    budget = 1 + _ENTRIES_PER_SLICE // entries
    while level >= 0 and has_time():
        level, visited = _descend(
            masses, successors, bounds, prefixes, sets, jobs, level, order, best, budget
        )
        nodes += visited
    bound = best[0] if level < 0 else max(best[0], bounds[0, 0, 0])
    return Outcome(order.tolist(), math.log(bound), level < 0, nodes)


def _prefix_sets(
    intervals: Sequence[Interval], most: int, has_time: Callable[[], bool]
) -> Integers | None:
    """For each set of jobs that may begin an order, the set that each job leads to, or -1.

    A job goes before another if neither of its ends is larger: exchanging the two in any other
    order keeps every sorted vector of durations possible. So only nested pairs are open.
    """
    needs = [
        sum(
            1 << other
            for other, theirs in enumerate(intervals)
            if (theirs, other) < (own, job) and theirs[1] <= own[1]
        )
        for job, own in enumerate(intervals)
    ]
    sets, numbers, rows = [0], {0: 0}, []
    for members in sets:
        row = [-1] * len(intervals)
        for job, needed in enumerate(needs):
            if not members >> job & 1 and members & needed == needed:
                larger = members | 1 << job
                row[job] = numbers.setdefault(larger, len(sets))
                if row[job] == len(sets):
                    sets.append(larger)
        rows.append(row)
        if len(sets) > most or not has_time():
            return None
    return np.array(rows, np.int64)


@kernel
def _fill_bounds(
    masses: Floats, successors: Integers, bounds: Floats, start: int, stop: int
) -> None:
    _, cells, depth = bounds.shape
    for members in range(stop - 1, start - 1, -1):
        for job in range(len(masses)):
            larger = successors[members, job]
            if larger < 0:
                continue
            further_right = 0.0
            for cell in range(cells - 1, -1, -1):
                mass = masses[job, cell]
                for others in range(depth):
                    value = further_right
                    if others + 1 < depth:
                        value += mass / (others + 2) * bounds[larger, cell, others + 1]
                    bounds[members, cell, others] = max(bounds[members, cell, others], value)
                further_right += mass * bounds[larger, cell, 0]


@kernel
def _extend_prefix(
    masses: Floats,
    bounds: Floats,
    shares: Floats,
    prefixes: Floats,
    level: int,
    job: int,
    members: int,
) -> float:
    """Appends the job to the prefix of this level, and bounds all orders that begin so.

    ``members`` numbers the set of jobs in the longer prefix.
    """
    depth = min(level + 1, bounds.shape[2])
    further_left = bound = 0.0
    for cell in range(masses.shape[1]):
        mass = masses[job, cell]
        value = mass * further_left
        for others in range(depth):
            if others > 0:
                value = mass * shares[others] * prefixes[level, cell, others - 1]
            prefixes[level + 1, cell, others] = value
            bound += value * bounds[members, cell, others]
            further_left += prefixes[level, cell, others]
    return bound


@kernel
def _descend(
    masses: Floats,
    successors: Integers,
    bounds: Floats,
    prefixes: Floats,
    sets: Integers,
    jobs: Integers,
    level: int,
    best_order: Integers,
    best: Floats,
    budget: int,
) -> tuple[int, int]:
    """Visits up to ``budget`` more nodes. Returns the level, -1 at the end, and their count."""
    count = len(masses)
    shares = 1 / np.arange(1.0, bounds.shape[2] + 1)
    nodes = 0
    while level >= 0 and nodes < budget:
        jobs[level] += 1
        job = jobs[level]
        if job == count:
            level -= 1
            continue
        larger = successors[sets[level], job]
        if larger < 0:
            continue
        nodes += 1
        bound = _extend_prefix(masses, bounds, shares, prefixes, level, job, larger)
        if bound <= best[0] * (1 + _ROUNDING):
            continue
        if level + 1 == count:
            best[0] = bound
            for at in range(count):
                best_order[at] = jobs[at]
        else:
            level += 1
            sets[level], jobs[level] = larger, -1
    return level, nodes
