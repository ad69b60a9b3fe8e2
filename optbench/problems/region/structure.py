"""The paper's description of a region: reduction, sections, segments and its figure (16).

Intervals are in ticks and in the sequence of the order. No verdict of the checker rests on this.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from optbench.problems.region.types import Interval


class Segment(NamedTuple):
    kind: Literal["optimal", "conditional", "non-optimal"]
    start: int
    end: int


def reduce(intervals: Sequence[Interval]) -> list[Interval]:
    """Formula (8): no job is shorter than an earlier one can be, or longer than a later one."""
    lowers = accumulate((lower for lower, _ in intervals), max)
    uppers = list(accumulate((upper for _, upper in reversed(intervals)), min))
    return list(zip(lowers, reversed(uppers), strict=True))


def is_empty(reduced: Sequence[Interval]) -> bool:
    """The test of Algorithm 1."""
    return any(lower > upper for lower, upper in reduced)


def sections(reduced: Sequence[Interval]) -> list[range]:
    """Definition 3: the positions of each run of overlapping intervals; none if empty."""
    if is_empty(reduced):
        return []
    cuts = [at for at in range(1, len(reduced)) if reduced[at - 1][1] <= reduced[at][0]]
    return [range(*ends) for ends in pairwise([0, *cuts, len(reduced)])]


def segments(intervals: Sequence[Interval]) -> list[list[Segment]]:
    """Lemma 1: each job's interval by kind. In an empty region non-optimal segments may overlap."""
    reduced = reduce(intervals)
    return [list(_segments_at(at, interval, reduced)) for at, interval in enumerate(intervals)]


def simplex_sum(reduced: Sequence[Interval], ticks_per_unit: int) -> Fraction:
    """Algorithm 2, formula (16). The paper calls this the volume, which in general it is not."""
    if is_empty(reduced):
        return Fraction(0)
    product = Fraction(1)
    for section in sections(reduced):
        lowers, uppers = zip(*reduced[section.start : section.stop], strict=True)
        powers: dict[int, int] = {}
        for start, end in pairwise(sorted({*lowers, *uppers})):
            jobs = bisect_right(lowers, start) - bisect_right(uppers, start)
            powers[jobs] = powers.get(jobs, 0) + (end - start) ** jobs
        if powers:
            # Horner's scheme over one denominator spares a long gcd for each subinterval.
            total, most = 0, max(powers)
            for jobs in range(1, most + 1):
                total = total * jobs * ticks_per_unit + powers.get(jobs, 0)
            product *= Fraction(total, math.factorial(most) * ticks_per_unit**most)
    return product


def _segments_at(at: int, interval: Interval, reduced: Sequence[Interval]) -> Iterator[Segment]:
    (lower, upper), (least, most) = interval, reduced[at]
    if lower < least:
        yield Segment("non-optimal", lower, min(least, upper))
    if least <= most:
        start = max(least, reduced[at - 1][1]) if at else least
        end = min(most, reduced[at + 1][0]) if at + 1 < len(reduced) else most
        if start < end or least == most:
            if least < start:
                yield Segment("conditional", least, start)
            yield Segment("optimal", start, end)
            if end < most:
                yield Segment("conditional", end, most)
        else:
            yield Segment("conditional", least, most)
    if most < upper:
        yield Segment("non-optimal", max(most, lower), upper)
