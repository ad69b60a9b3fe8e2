"""The volume of one order: as a fraction, or as a logarithm in floating point."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.parameters import Parameters
from optbench.problems.region import magnitudes
from optbench.problems.region.types import Instance, Interval, Solution

from .residues import volume_by_residues
from .sections import Sections

Arithmetic = Literal["auto", "exact", "float"]
_QUICK_EFFORT = 6 * 10**8
"""Steps times bits that take about a third of a second in Python's integers."""
_NEGLIGIBLE_LOG = -38.0
_LEAST_BATCH = 40


class VolumeParameters(Parameters):
    arithmetic: Arithmetic = "auto"
    """The volume as an exact fraction, in floating point, or exact where quick and short (auto)."""


def measure(
    instance: Instance, order: Sequence[int], arithmetic: Arithmetic
) -> tuple[Solution, float]:
    """The solution with its volume, and log10 of that."""
    rows = [job + 1 for job in order]
    sections = Sections.of([instance.intervals[job] for job in order])
    if sections is None:
        return Solution(order=rows, volume="0"), -math.inf
    tick_volume = Fraction(1, instance.ticks_per_unit ** len(sections.lowers))
    if arithmetic == "exact" or (arithmetic == "auto" and _exact_effort(sections) <= _QUICK_EFFORT):
        in_ticks = volume_by_residues(sections) or math.prod(map(_exact_volume, sections.each()))
        volume = in_ticks * tick_volume
        spell = magnitudes.fraction_text if arithmetic == "exact" else magnitudes.short_text
        return Solution(order=rows, volume=spell(volume)), magnitudes.log10(volume)
    log_in_ticks = math.fsum(map(_log_volume, sections.each()))
    log10 = log_in_ticks / math.log(10) + magnitudes.log10(tick_volume)
    return Solution(order=rows, volume=magnitudes.rounded_text(log10)), log10


def log_probability(intervals: Sequence[Interval]) -> float:
    """Natural logarithm of the probability that the durations come in this sequence."""
    sections = Sections.of(intervals)
    if sections is None:
        return -math.inf
    widths = (-math.log(upper - lower) for lower, upper in intervals if lower < upper)
    return math.fsum([*map(_log_volume, sections.each()), *widths])


def warm_up() -> None:
    one_job = Instance((Fraction(0),), (Fraction(1),))
    measure(one_job, [0], "auto")
    measure(one_job, [0], "float")


def _exact_effort(sections: Sections) -> int:
    steps = np.add.reduceat(sections.overlaps, sections.cuts[:-1]).tolist()
    sizes = zip(steps, np.diff(sections.cuts).tolist(), sections.spans.tolist(), strict=True)
    return sum(own * (jobs * (jobs * span).bit_length() + 1000) for own, jobs, span in sizes)


def _exact_volume(section: list[Interval]) -> Fraction:
    """Sweeps x upwards with one polynomial: the volume of the jobs begun, all below x.

    Entry k is ``scale`` times the coefficient of x^m / m!, m being the number of later entries.
    A factorial in the scale makes every division exact. Taken batch by batch, with what is left of
    it cancelled in between, it keeps the numbers far shorter than n! would.
    """
    origin = section[0][0]
    events = [(upper - origin, False) for _, upper in section]
    events += [(lower - origin, True) for lower, _ in section]
    events.sort()
    coefficients, scale, done = [1], 1, 0
    while batch := events[done : done + _LEAST_BATCH + 4 * len(coefficients)]:
        factor = math.factorial(len(coefficients) - 1 + sum(begins for _, begins in batch))
        coefficients = [factor * coefficient for coefficient in coefficients]
        _sweep_events(coefficients, batch)
        common = math.gcd(factor, *coefficients)
        coefficients = [coefficient // common for coefficient in coefficients]
        scale, done = scale * (factor // common), done + len(batch)
    return Fraction(coefficients[0], scale)


def _sweep_events(coefficients: list[int], events: list[tuple[int, bool]]) -> None:
    for point, begins in events:
        if begins:  # integrate from the point
            value, degree = 0, len(coefficients)
            for coefficient in coefficients:
                value = (value + coefficient) * point // degree
                degree -= 1
            coefficients.append(-value)
        else:  # the earliest job ends, so the leading term stops growing
            term, point = coefficients.pop(0), -point
            for at in range(len(coefficients)):
                term = term * point // (at + 1)
                coefficients[at] -= term


def _log_volume(section: list[Interval]) -> float:
    lowers, uppers = zip(*section, strict=True)
    points = sorted({*lowers, *uppers})
    return _sweep_cells(
        np.array([math.log(end - start) for start, end in pairwise(points)]),
        np.array([bisect_right(uppers, start) for start in points[:-1]]),
        np.array([bisect_right(lowers, start) for start in points[:-1]]),
    )


@kernel
def _sweep_cells(
    log_lengths: NDArray[np.float64], ended: NDArray[np.int64], begun: NDArray[np.int64]
) -> float:
    """A cell of length h takes the next m jobs that cover it in a simplex of volume h^m / m!.

    The terms of each sum are log-concave: they are added outwards from the largest, while they
    matter. That peak moves monotonically, and no term can overflow.
    """
    count = begun[-1]
    logs, simplices = np.zeros(count + 1), np.zeros(count + 1)
    reached = 0
    for cell in range(len(log_lengths)):
        first, last = ended[cell], begun[cell]
        for jobs in range(1, last - first + 1):
            simplices[jobs] = jobs * log_lengths[cell] - math.lgamma(jobs + 1.0)
        peak = reached
        for placed in range(last, first, -1):
            peak = min(peak, placed)
            largest = logs[peak] + simplices[placed - peak]
            while peak > first and logs[peak - 1] + simplices[placed - peak + 1] >= largest:
                peak -= 1
                largest = logs[peak] + simplices[placed - peak]
            total = 1.0
            for step in (-1, 1):
                before = peak + step
                while first <= before <= min(placed, reached):
                    relative = logs[before] + simplices[placed - before] - largest
                    if relative < _NEGLIGIBLE_LOG:
                        break
                    total += math.exp(relative)
                    before += step
            logs[placed] = largest + math.log(total)
        reached = last
    return logs[count]
