"""Prices for "each job runs once", raised by the volume algorithm over any of the relaxations."""

import math
from typing import Protocol

import numpy as np

from optbench.problems.tardiness.types import Integers

from ..common.incumbent import Incumbent
from ..common.schedules import Floats, horizon, job_costs, starts_by_job
from ..local_search import descend

_FAILURES_PER_SHRINK = 10
_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.1, 0.005, 2.0
_LEAST_MIXING, _MOST_MIXING = 0.02, 0.2


class Relaxation(Protocol):
    def cheapest_path(self, prices: Floats) -> tuple[float, Integers]: ...


class Ascent:
    def __init__(self, best: Incumbent) -> None:
        self.best, self.prices = best, marginal_costs(best)
        self.value, self.path = -math.inf, best.order
        self.direction = np.zeros(len(self.prices))
        """By job: how far recent paths fall short of running it once."""
        self.iterations, self._step = 0, _FIRST_STEP
        self._cost_range = float(best.instance.weight.sum()) * horizon(best.instance)

    @property
    def noise(self) -> float:
        """More than rounding can take from or add to the priced cost of a schedule."""
        best = self.best
        size = np.abs(self.prices).sum() + best.cost
        size += self._cost_range
        return float(np.finfo(float).eps * (2 * len(self.prices) + 8) * size)

    @property
    def bound(self) -> int:
        return math.ceil(min(self.value - self.noise, self.best.cost))

    @property
    def gap(self) -> float:
        return self.best.cost - self.value

    def shortfall(self, path: Integers) -> Floats:
        return 1 - np.bincount(path, minlength=len(self.prices)).astype(np.float64)

    def restart(self, relaxation: Relaxation) -> None:
        self.value, self.path = relaxation.cheapest_path(self.prices)
        self.direction, self._step = self.shortfall(self.path), _FIRST_STEP

    def climb(self, relaxation: Relaxation, steps: int) -> None:
        """Also offers the schedule that the best path suggests."""
        best, failures = self.best, 0
        self.value, self.path = relaxation.cheapest_path(self.prices)
        for _ in range(steps):
            if self.gap + self.noise < 1 or not best.run.remaining:
                break
            self.iterations += 1
            direction = self.direction
            length = self._step * self.gap / max(float(direction @ direction), 1e-2)
            prices = self.prices + length * direction
            value, path = relaxation.cheapest_path(prices)
            shortfall = self.shortfall(path)
            if not shortfall.any():
                best.offer(path)
            if value > self.value:
                self.prices, self.value, self.path, failures = prices, value, path, 0
                if shortfall @ direction >= 0:
                    self._step = min(1.2 * self._step, _MOST_STEP)
            elif (failures := failures + 1) % _FAILURES_PER_SHRINK == 0:
                self._step = max(0.66 * self._step, _LEAST_STEP)
            change = shortfall - direction
            shortest = -float(direction @ change) / max(float(change @ change), 1e-9)
            self.direction = direction + min(max(shortest, _LEAST_MIXING), _MOST_MIXING) * change
        if self.bound < best.cost:
            descend(best, self._order_like_path())

    def _order_like_path(self) -> Integers:
        """A job that the path lacks keeps its place in the incumbent."""
        places = np.argsort(self.best.order) / len(self.prices)
        jobs, firsts = np.unique(self.path, return_index=True)
        places[jobs] = firsts / max(len(self.path), 1)
        return np.argsort(places, kind="stable")


def marginal_costs(best: Incumbent) -> Floats:
    """About what the incumbent would save without each job."""
    instance, lengths = best.instance, best.instance.lengths
    starts = starts_by_job(instance, best.order)
    prices = job_costs(instance, np.arange(len(starts)), starts).astype(float)
    held_up = 0.0  # the weight of the late jobs that wait for this one
    for job in best.order[::-1].tolist():
        late_weight = instance.weight[job] if prices[job] else 0
        prices[job] += held_up * lengths[job]
        held_up = held_up + late_weight if starts[job] > instance.release[job] else 0.0
    return prices
