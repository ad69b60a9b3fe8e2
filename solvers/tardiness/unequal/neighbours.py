"""The second relaxation: no two neighbours in a sequence would do better the other way round.

An optimal schedule with the fewest pairs out of rank has no such neighbours, if ranks break ties.
"""

import numpy as np

from optbench.kernels import inner, kernel
from optbench.problems.tardiness.types import Instance, Integers

from ..common.schedules import Floats, horizon, starts_in_order

_MOST_PAIRS = 8e9
"""Pairs of jobs times units of time, for one pass of a few seconds."""
_LARGEST_GAIN = 2**40
"""Of a swap. Up to here floats tell a tie from a gain."""


def suits_neighbours(instance: Instance) -> bool:
    gain = int(instance.weight.max()) * int(instance.lengths.max())
    return instance.job_count**2 * horizon(instance) <= _MOST_PAIRS and gain <= _LARGEST_GAIN


def job_table(instance: Instance) -> Integers:
    """The releases, dues, weights, lengths and ranks."""
    ranks = np.argsort(np.lexsort((instance.lengths, instance.due)))
    return np.array([instance.release, instance.due, instance.weight, instance.lengths, ranks])


def least_makespan(instance: Instance) -> int:
    arrivals = np.argsort(instance.release)
    return int(starts_in_order(instance, arrivals)[-1] + instance.lengths[arrivals[-1]])


class Neighbours:
    """A job earns its price each time it runs."""

    def __init__(self, instance: Instance) -> None:
        self._jobs, self._least_makespan = job_table(instance), least_makespan(instance)
        self.rest = np.empty((horizon(instance) + 1, instance.job_count))
        """By end and job: the cheapest way on."""

    def cheapest_path(self, prices: Floats) -> tuple[float, Integers]:
        """The bound that the prices give, and the jobs along the path."""
        _label(self._jobs, prices, self._least_makespan, self.rest)
        value, path = _follow(self._jobs, prices, self._least_makespan, self.rest)
        return value + prices.sum(), path


@inner
@kernel
def cost_at(jobs: Integers, job: int, start: int) -> int:
    return jobs[2, job] * max(0, start + jobs[3, job] - jobs[1, job])


@inner
@kernel
def may_follow(jobs: Integers, first: int, start: int, second: int) -> bool:
    """Not if the two end no later the other way round, and cost less."""
    if jobs[0, second] > start:
        return True
    kept = cost_at(jobs, first, start) + cost_at(jobs, second, start + jobs[3, first])
    swapped = cost_at(jobs, second, start) + cost_at(jobs, first, start + jobs[3, second])
    return kept < swapped or (kept == swapped and jobs[4, first] < jobs[4, second])


@inner
@kernel
def _onward(jobs: Integers, prices: Floats, rest: Floats, job: int, time: int) -> float:
    start = max(time, jobs[0, job])
    end = start + jobs[3, job]
    return cost_at(jobs, job, start) - prices[job] + rest[end, job] if end < len(rest) else np.inf


@kernel
def _label(jobs: Integers, prices: Floats, least_makespan: int, rest: Floats) -> None:
    """The inner loop is ``may_follow`` for all first jobs at once, in vector instructions."""
    count = len(prices)
    due, weight, lengths = jobs[1] * 1.0, jobs[2] * 1.0, jobs[3] * 1.0
    ties, least = jobs[4] / (2 * count), np.empty(count)
    for time in range(len(rest) - 1, -1, -1):
        least[:] = 0.0 if time >= least_makespan else np.inf
        for second in range(count):
            value = _onward(jobs, prices, rest, second, time)
            if value == np.inf:
                continue
            length, rate, tie = lengths[second], weight[second], ties[second]
            end, waited = time + length, float(time - jobs[0, second])
            late = max(end - due[second], 0.0)
            for first in range(count):
                saved = rate * min(late, lengths[first]) - tie
                lost = weight[first] * min(max(end - due[first], 0.0), length) - ties[first]
                is_open = (saved < lost) | (lengths[first] > waited)
                least[first] = value if is_open & (value < least[first]) else least[first]
        for first in range(count):
            rest[time, first] = least[first]


@kernel
def _follow(
    jobs: Integers, prices: Floats, least_makespan: int, rest: Floats
) -> tuple[float, Integers]:
    path, length, job, start, time, value = np.empty(len(rest), np.int64), 0, -1, 0, 0, np.inf
    while True:
        least, following = 0.0 if time >= least_makespan else np.inf, -1
        for other in range(len(prices)):
            onward = _onward(jobs, prices, rest, other, time)
            if onward < least and (job < 0 or may_follow(jobs, job, start, other)):
                least, following = onward, other
        value = value if length else least
        if following < 0:
            return value, path[:length].copy()
        path[length] = job = following
        start = max(time, jobs[0, job])
        length, time = length + 1, start + jobs[3, job]
