"""The checker's two ways to a region's volume, in ticks: exact, and in logarithms."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from optbench.problems.region.types import Interval

_NEGLIGIBLE_LOG = -40.0


class Region:
    """The durations that do not decrease along the intervals, over the jobs that are not fixed."""

    def __init__(self, intervals: Sequence[Interval]) -> None:
        ends = np.array(intervals, dtype=object)
        lowers = np.maximum.accumulate(ends[:, 0])
        uppers = np.minimum.accumulate(ends[::-1, 1])[::-1]
        varies = ends[:, 0] < ends[:, 1]
        self._lowers, self._uppers = lowers[varies], uppers[varies]
        self.has_volume = bool((lowers <= uppers).all() and (self._lowers < self._uppers).all())
        self._first_overlapping = np.searchsorted(self._uppers, self._lowers, "right").tolist()

    @property
    def exact_effort(self) -> int:
        """Terms of the exact sum times the bits of its numbers."""
        if not self.has_volume or not len(self._lowers):
            return 0
        terms = sum(last + 1 - first for last, first in enumerate(self._first_overlapping))
        return terms * len(self._lowers) * int(max(self._uppers - self._lowers)).bit_length()

    def exact_volume(self) -> Fraction:
        """Inclusion and exclusion over the last run of jobs whose durations decrease."""
        if not self.has_volume:
            return Fraction(0)
        scaled = [1]  # k! times the volume of the first k jobs
        for last, earliest in enumerate(self._first_overlapping):
            total, ways = 0, -1
            for length, first in enumerate(range(last, earliest - 1, -1), start=1):
                ways = -ways * (first + 1) // length
                total += ways * (self._uppers[first] - self._lowers[last]) ** length * scaled[first]
            scaled.append(total)
        return Fraction(scaled[-1], math.factorial(len(self._lowers)))

    def log10_volume(self) -> float:
        """Cell by cell; entry k is the volume of the first k jobs left of the cell's end."""
        if not self.has_volume:
            return -math.inf
        count = len(self._lowers)
        log_factorials = np.array([math.lgamma(jobs + 1) for jobs in range(count + 1)])
        logs = np.full(count + 1, -np.inf)
        logs[0] = 0.0
        points = np.unique(np.concatenate([self._lowers, self._uppers]))
        ended = np.searchsorted(self._uppers, points[:-1], "right")
        begun = np.searchsorted(self._lowers, points[:-1], "right")
        for length, first, last in zip(np.diff(points), ended, begun, strict=True):
            size = last + 1 - first
            simplices = np.arange(size) * math.log(length) - log_factorials[:size]
            logs[first : last + 1] = _convolve_logs(logs[first : last + 1], simplices)
        return float(logs[-1]) / math.log(10)


def _convolve_logs(logs: NDArray[np.float64], kernel: NDArray[np.float64]) -> NDArray[np.float64]:
    """Both sequences are concave, so a sum may end once its terms have become negligible."""
    depth = 24
    while True:
        depth = min(depth, len(logs))
        padded = np.concatenate([np.full(depth - 1, -np.inf), logs])
        terms = sliding_window_view(padded, len(logs))[::-1] + kernel[:depth, None]
        peaks = terms.max(axis=0)
        if depth == len(logs) or (terms[-1] < peaks + _NEGLIGIBLE_LOG).all():
            return peaks + np.log(np.exp(terms - peaks).sum(axis=0))
        depth *= 2
