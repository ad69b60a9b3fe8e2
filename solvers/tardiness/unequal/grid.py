"""The first relaxation: any sequence of jobs in which none follows itself, on a grid of time."""

import numpy as np

from optbench.kernels import kernel
from optbench.problems.tardiness.types import Instance, Integers

from ..common.schedules import Floats, horizon, job_costs


class Grid:
    """A job earns its price each time it runs. With a ``step`` above 1, times are rounded down."""

    def __init__(self, instance: Instance, step: int = 1) -> None:
        self.instance, self.step = instance, step
        self._release, self._lengths = instance.release // step, instance.lengths // step
        self._slopes = instance.weight.astype(np.float64) * step
        self._last_free = (instance.due - instance.lengths) / step
        # A job shorter than a step takes no time, so it is priced apart, at its release.
        self._short = np.flatnonzero(self._lengths == 0)
        self._short_costs = job_costs(instance, self._short, instance.release[self._short])
        arrivals = np.argsort(self._release, kind="stable")
        self._arrivals = arrivals[self._lengths[arrivals] > 0]
        size = horizon(instance) // step + 1
        self.rest = np.zeros((size, 2))
        """By time: the cheapest way on, and the cheapest that opens with another job."""
        self.openers = np.full((size, 2), -1, np.int64)

    def cheapest_path(self, prices: Floats) -> tuple[float, Integers]:
        """The bound that the prices give, and the jobs along the path."""
        jobs = self._arrivals, self._release, self._lengths, self._slopes, self._last_free
        path = _cheapest_path(*jobs, prices, self.rest, self.openers)
        gains = np.minimum(self._short_costs - prices[self._short], 0)
        value = self.rest[0, 0] + gains.sum() + prices.sum()
        return float(value), np.append(path, self._short[gains < 0])

    def rest_by_job(self) -> Floats:
        """By end and job: the cheapest way on, at the latest prices."""
        is_opener = self.openers[:, :1] == np.arange(self.instance.job_count)
        return np.where(is_opener, self.rest[:, 1:], self.rest[:, :1])


@kernel
def _cheapest_path(
    arrivals: Integers,
    release: Integers,
    lengths: Integers,
    slopes: Floats,
    last_free: Floats,
    prices: Floats,
    rest: Floats,
    openers: Integers,
) -> Integers:
    last = len(rest) - 1
    ahead = np.full(last + 1 + lengths.max(), np.inf)  # the first column of rest, padded
    ahead[last] = 0.0
    released, hopes = len(arrivals), np.empty(len(arrivals))
    spans, dues = lengths[arrivals].astype(np.uint32), last_free[arrivals]
    rates, gains = slopes[arrivals], prices[arrivals]
    for time in range(last - 1, -1, -1):
        best, second = rest[time + 1, 0], rest[time + 1, 1]
        opener, other = openers[time + 1, 0], openers[time + 1, 1]
        while released and release[arrivals[released - 1]] > time:
            released -= 1
        # A loop without branches finds what a job costs at least; few jobs get beyond it.
        onward = ahead[time:]
        for at in range(released):
            hopes[at] = rates[at] * max(time - dues[at], 0.0) - gains[at] + onward[spans[at]]
        for at in range(released):
            if hopes[at] >= second:
                continue
            job, cost = arrivals[at], hopes[at]
            end = time + lengths[job]
            if openers[end, 0] == job:
                cost = rates[at] * max(time - dues[at], 0.0) - gains[at] + rest[end, 1]
            if cost < best:
                if job != opener:
                    second, other = best, opener
                best, opener = cost, job
            elif cost < second and job != opener:
                second, other = cost, job
        ahead[time] = best
        rest[time, 0], rest[time, 1] = best, second
        openers[time, 0], openers[time, 1] = opener, other

    path, count, time = np.empty(last, np.int64), 0, 0
    job = openers[0, 0]
    while job >= 0:
        path[count] = job
        count += 1
        # No cost falls with time, so starting at once is as cheap as the label says.
        time = max(time, release[job]) + lengths[job]
        job = openers[time, 1] if openers[time, 0] == job else openers[time, 0]
    return path[:count]


def warm_up() -> None:
    zero = np.zeros(1, np.int64)
    Grid(Instance(zero, zero, zero, 1)).cheapest_path(np.zeros(1))
