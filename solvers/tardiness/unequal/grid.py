"""The first relaxation: any sequence of jobs in which none follows itself, on a grid of time."""

import numpy as np

from optbench.kernels import kernel
from optbench.problems.tardiness.types import Instance, Integers

from ..common.schedules import Floats, job_costs


def horizon(instance: Instance) -> int:
    """No schedule without needless idle time ends later."""
    return int(instance.release.max() + instance.lengths.sum())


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
        size = horizon(instance) // step + 1
        self.rest = np.zeros((size, 2))
        """By time: the cheapest way on, and the cheapest that opens with another job."""
        self.openers = np.full((size, 2), -1, np.int64)

    def cheapest_path(self, prices: Floats) -> tuple[float, Integers]:
        """The bound that the prices give, and the jobs along the path."""
        jobs = self._release, self._lengths, self._slopes, self._last_free
        path = _cheapest_path(*jobs, prices, self.rest, self.openers)
        gains = np.minimum(self._short_costs - prices[self._short], 0)
        value = self.rest[0, 0] + gains.sum() + prices.sum()
        return float(value), np.append(path, self._short[gains < 0])


@kernel
def _cheapest_path(
    release: Integers,
    lengths: Integers,
    slopes: Floats,
    last_free: Floats,
    prices: Floats,
    rest: Floats,
    openers: Integers,
) -> Integers:
    last = len(rest) - 1
    for time in range(last - 1, -1, -1):
        best, second = rest[time + 1, 0], rest[time + 1, 1]
        opener, other = openers[time + 1, 0], openers[time + 1, 1]
        for job in range(len(prices)):
            end = time + lengths[job]
            if time < release[job] or end > last or end == time:
                continue
            cost = slopes[job] * max(time - last_free[job], 0.0) - prices[job]
            cost += rest[end, 1] if openers[end, 0] == job else rest[end, 0]
            if cost < best:
                if job != opener:
                    second, other = best, opener
                best, opener = cost, job
            elif cost < second and job != opener:
                second, other = cost, job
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
