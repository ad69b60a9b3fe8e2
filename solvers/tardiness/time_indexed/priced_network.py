"""The Lagrangian relaxation of "each job runs once": a cheapest path through the possible starts.

A job earns its price each time it runs. It starts at its release, or just as another job ends.
"""

from collections.abc import Iterator

import numpy as np

from optbench.kernels import kernel
from optbench.problems.tardiness.types import Instance, Integers

from ..common.schedules import Floats, job_costs

_ANY_JOB, _OPENING_JOB, _UNTIL_END, _UNTIL_IDLE, _AFTER, _FROM_IDLE = range(6)


class PricedNetwork:
    """Each job may start within its own window of ``times``; both shrink as pairs are ruled out."""

    def __init__(self, instance: Instance, times: Integers) -> None:
        self.instance = instance
        self._jobs = np.array([instance.release, instance.due, instance.weight], float)
        self._restrict(times, instance.release, np.full(instance.job_count, times[-1]))

    @property
    def pair_count(self) -> int:
        return int((self._windows[1] - self._windows[0]).sum())

    @property
    def start_ranges(self) -> tuple[Integers, Integers]:
        """The earliest and the latest start of each job."""
        return self.times[self._windows[0]], self.times[self._windows[1] - 1]

    def costs_after(self, prices: Floats) -> Floats:
        """For each of ``times``, the cheapest path that can follow a job started then."""
        self.cheapest_path(prices)
        return self._labels[_AFTER].copy()

    def cheapest_path(self, prices: Floats) -> tuple[float, Integers, Integers]:
        """The bound that the prices give, and the jobs and starts along the path."""
        jobs, at = np.empty((2, len(self.times)), np.int64)
        cost, count = _cheapest_path(*self._arguments(prices), jobs, at)
        return cost + prices.sum(), jobs[:count], self.times[at[:count]]

    def pair_bounds(self, prices: Floats) -> Iterator[tuple[int, Integers, Floats]]:
        """Each job with its starts, and a bound on the schedules that start it there."""
        self.cheapest_path(prices)
        labels, total = self._labels, prices.sum()
        _label_forwards(self._links, labels)
        for job, (first, stop) in enumerate(self._windows.T.tolist()):
            starts = self.times[first:stop]
            before = labels[_UNTIL_END, first:stop].copy()
            if first < stop and starts[0] == self.instance.release[job]:
                before[0] = labels[_UNTIL_IDLE, first]
            own = job_costs(self.instance, job, starts) + (total - prices[job])
            yield job, starts, before + own + labels[_AFTER, first:stop]

    def rule_out(self, prices: Floats, ceiling: float) -> bool:
        """Drop what only schedules above ``ceiling`` use; false if that leaves a job no start."""
        is_used = np.zeros(len(self.times), bool)
        earliest, latest = np.empty((2, self.instance.job_count), np.int64)
        for job, starts, bounds in self.pair_bounds(prices):
            if not len(kept := np.flatnonzero(bounds <= ceiling)):
                return False
            is_used[self._windows[0, job] + kept] = True
            earliest[job], latest[job] = starts[kept[0]], starts[kept[-1]]
        self._restrict(self.times[is_used], earliest, latest)
        return True

    def _restrict(self, times: Integers, earliest: Integers, latest: Integers) -> None:
        self.times, self._float_times = times, times.astype(float)
        self._windows = np.array(
            [np.searchsorted(times, earliest), np.searchsorted(times, latest, "right")]
        )
        ends = times + self.instance.processing
        following = np.searchsorted(times, ends)
        self._links = np.array([following, np.append(times, -1)[following] == ends], np.int64)
        self._labels = np.empty((6, len(times) + 1))

    def _arguments(
        self, prices: Floats
    ) -> tuple[Floats, float, Floats, Floats, Integers, Integers, Floats]:
        length = float(self.instance.processing)
        network = self._float_times, self._windows, self._links, self._labels
        return self._jobs, length, prices, *network


@kernel
def _cheapest_path(
    jobs: Floats,
    length: float,
    prices: Floats,
    times: Floats,
    windows: Integers,
    links: Integers,
    labels: Floats,
    path_jobs: Integers,
    path_times: Integers,
) -> tuple[float, int]:
    """Labels the times backwards, then follows the path. Returns its cost and number of jobs.

    ``links`` holds the first time at or after each job's end, and whether it is that end.
    """
    release, due, weight, size = jobs[0], jobs[1], jobs[2], len(times)
    any_job, opening = labels[_ANY_JOB], labels[_OPENING_JOB]
    after, from_idle = labels[_AFTER], labels[_FROM_IDLE]
    for at in range(size):
        any_job[at] = opening[at] = np.inf
    for job in range(len(prices)):
        first, stop = windows[0, job], windows[1, job]
        slope, last_free, price = weight[job], due[job] - length, prices[job]
        own_times, least = times[first:stop], any_job[first:stop]  # slices let the loop vectorise
        for at in range(stop - first):
            delay = own_times[at] - last_free
            cost = slope * (delay if delay > 0 else 0.0) - price
            least[at] = cost if cost < least[at] else least[at]
        if times[first] == release[job]:
            opening[first] = min(opening[first], slope * max(times[first] - last_free, 0.0) - price)
    from_idle[size] = 0.0
    for at in range(size - 1, -1, -1):
        following = links[0, at]
        after[at] = from_idle[following]
        if links[1, at]:
            after[at] = min(after[at], any_job[following] + after[following])
        from_idle[at] = min(from_idle[at + 1], opening[at] + after[at])

    at, count, is_idle = 0, 0, True
    while at < size:
        if is_idle and from_idle[at] == from_idle[at + 1]:
            at += 1
            continue
        cheapest = np.inf
        for job in range(len(prices)):
            if windows[0, job] <= at < windows[1, job] and (
                not is_idle or release[job] == times[at]
            ):
                cost = weight[job] * max(times[at] - (due[job] - length), 0.0) - prices[job]
                if cost < cheapest:
                    cheapest, path_jobs[count] = cost, job
        path_times[count] = at
        count += 1
        is_idle = after[at] == from_idle[links[0, at]]
        at = links[0, at]
    return from_idle[0], count


@kernel
def _label_forwards(links: Integers, labels: Floats) -> None:
    """The cheapest way to reach each time: as a job ends, and with the machine idle."""
    until_end, until_idle = labels[_UNTIL_END], labels[_UNTIL_IDLE]
    for at in range(len(until_end)):
        until_end[at], until_idle[at] = np.inf, 0.0
    for at in range(len(until_end) - 1):
        if at:
            until_idle[at] = min(until_idle[at], until_idle[at - 1])
        cost = min(until_end[at] + labels[_ANY_JOB, at], until_idle[at] + labels[_OPENING_JOB, at])
        following = links[0, at]
        until_idle[following] = min(until_idle[following], cost)
        if links[1, at]:
            until_end[following] = cost


def warm_up() -> None:
    zero = np.zeros(1, np.int64)
    next(PricedNetwork(Instance(zero, zero, zero, 1), zero).pair_bounds(np.zeros(1)))
