"""Local search that moves one job at a time to its best place.

Moves are scored by the trapezoid rule on a grid. A sweep counts only if the true volume grows.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.region.types import Interval

from ..common.measuring import log_probability
from .cells import cell_masses

Floats = NDArray[np.float64]
MOST_JOBS = 2000
"""Beyond this the grid's three tables would take more than about 500 MB."""
_GRID_POINTS_PER_JOB = 6
_LARGEST_TABLE = 8 * 10**6
_POSITIONS_PER_SLICE = 25
_HOPELESS_LOG = -3.0


def improve(intervals: Sequence[Interval], has_time: Callable[[], bool]) -> list[int]:
    """An order at least as good as that of ``intervals`` themselves."""
    count = len(intervals)
    best = list(range(count))
    if not 2 < count <= MOST_JOBS or not has_time():
        return best
    masses = _refined(cell_masses(intervals))
    best_value, order = log_probability(intervals), np.arange(count)
    # Column 0 holds the logarithm of a row's scale.
    before, after = np.ones((2, count + 1, masses.shape[1]))
    while has_time():
        for at in range(count - 1, -1, -1):
            _extend(after[at + 1], masses[order[at]], after[at], -1)
        for start in range(0, count, _POSITIONS_PER_SLICE):
            if has_time():
                _sweep(masses, order, before, after, start, start + _POSITIONS_PER_SLICE)
        value = log_probability([intervals[job] for job in order.tolist()])
        if value <= best_value + 1e-9:
            break
        best, best_value = order.tolist(), value
    return best


def _refined(masses: Floats) -> Floats:
    """Splits each cell by the number of jobs expected in it, except those of fixed jobs."""
    density = min(_GRID_POINTS_PER_JOB, _LARGEST_TABLE / len(masses) ** 2)
    parts = np.maximum(1, np.ceil(density * masses.sum(axis=0))).astype(np.int64)
    parts[np.count_nonzero(masses, axis=0) == 1] = 1
    return np.repeat(masses / parts, parts, axis=1)


@kernel
def _extend(source: Floats, masses: Floats, target: Floats, step: int) -> None:
    """Adds a job to the probability that a chain is sorted and stays on one side of each point."""
    total = 0.0
    point = 1 if step > 0 else len(masses) - 1
    for _ in range(len(masses) - 1):
        mass = masses[point] * source[point]
        target[point] = total + 0.5 * mass
        total += mass
        point += step
    factor = 1 / max(total, 1e-300)
    for point in range(1, len(masses)):
        target[point] *= factor
    target[0] = source[0] - np.log(factor)


@kernel
def _score(before: Floats, masses: Floats, after: Floats) -> float:
    total = 0.0
    for point in range(1, len(masses)):
        total += before[point] * masses[point] * after[point]
    return before[0] + after[0] + np.log(total) if total > 0 else -np.inf


@kernel
def _sweep(
    masses: Floats, order: NDArray[np.int64], before: Floats, after: Floats, start: int, stop: int
) -> None:
    """``before[k]`` describes the positions below k, and ``after[k]`` those from k on."""
    chain = np.empty(masses.shape[1])
    for at in range(start, min(stop, len(order))):
        job = order[at]
        current = _score(before[at], masses[job], after[at + 1])
        best, best_place = current + 1e-9, at
        for step in (-1, 1):
            source = before[at] if step > 0 else after[at + 1]
            place = at + step
            while 0 <= place < len(order):
                _extend(source, masses[order[place]], chain, step)
                source = chain
                score = _score(chain, masses[job], after[place + 1] if step > 0 else before[place])
                if score > best:
                    best, best_place = score, place
                if score <= current + _HOPELESS_LOG:
                    break
                place += step
        step = 1 if best_place > at else -1
        for place in range(at, best_place, step):
            order[place] = order[place + step]
        order[best_place] = job
        for place in range(min(at, best_place), at + 1):
            _extend(before[place], masses[order[place]], before[place + 1], 1)
        for place in range(best_place, at, -1):
            _extend(after[place + 1], masses[order[place]], after[place], -1)
