"""The axis of durations cut at every end of an interval."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from optbench.problems.region.types import Interval


def cell_masses(intervals: Sequence[Interval]) -> NDArray[np.float64]:
    """The probability that each job (row) falls in each cell (column).

    A fixed job has a cell of its own, so no two may be equal. Cell 0 lies before all jobs.
    """
    points = sorted({end for interval in intervals for end in interval})
    cells = sorted([*pairwise(points), *(own for own in intervals if own[0] == own[1])])
    lengths = np.array([end - start for start, end in cells], dtype=object)
    proper = [(at, start, end) for at, (start, end) in enumerate(cells) if start < end]
    starting = {start: at for at, start, _ in proper}
    ending = {end: at + 1 for at, _, end in proper}
    masses = np.zeros((len(intervals), len(cells) + 1))
    for row, (lower, upper) in zip(masses[:, 1:], intervals, strict=True):
        if lower == upper:
            row[cells.index((lower, upper))] = 1.0
        else:
            covered = slice(starting[lower], ending[upper])
            row[covered] = lengths[covered] / (upper - lower)
    return masses
