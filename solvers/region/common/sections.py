"""An order's reduced intervals as arrays, cut into runs that overlap no others."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from optbench.problems.region.types import Interval


class Sections(NamedTuple):
    """Over the jobs that are not fixed. Ends too large for 64 bits stay Python's integers."""

    lowers: NDArray[Any]
    uppers: NDArray[Any]
    cuts: NDArray[np.int64]
    """The first position of each section, and the number of jobs."""
    overlaps: NDArray[np.int64]
    """How many jobs are open just after each one begins."""

    @classmethod
    def of(cls, intervals: Sequence[Interval]) -> Self | None:
        """None if the volume is 0."""
        try:
            ends = np.fromiter(chain.from_iterable(intervals), np.int64, 2 * len(intervals))
        except OverflowError:
            ends = np.array(intervals, object).ravel()
        varies = ends[::2] < ends[1::2]
        lowers = np.maximum.accumulate(ends[::2])
        uppers = np.minimum.accumulate(ends[::-2])[::-1]
        if np.where(varies, lowers >= uppers, lowers > uppers).any():
            return None
        lowers, uppers = lowers[varies], uppers[varies]
        overlaps = np.arange(1, len(lowers) + 1) - uppers.searchsorted(lowers, "right")
        return cls(lowers, uppers, np.append(np.flatnonzero(overlaps == 1), len(lowers)), overlaps)

    def each(self) -> Iterator[list[Interval]]:
        intervals = list(zip(self.lowers.tolist(), self.uppers.tolist(), strict=True))
        return (intervals[first:stop] for first, stop in pairwise(self.cuts.tolist()))

    @property
    def spans(self) -> NDArray[Any]:
        return self.uppers[self.cuts[1:] - 1] - self.lowers[self.cuts[:-1]]
