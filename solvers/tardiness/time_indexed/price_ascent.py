"""Raises the Lagrangian bound by the volume algorithm, and turns its paths into schedules."""

import math

import numpy as np

from optbench.problems.tardiness.types import Integers

from ..common.incumbent import Incumbent
from ..common.schedules import Floats, cheapest_order, earliest_starts, slot_costs
from ..local_search import descend
from .priced_network import PricedNetwork

_STEPS_PER_ROUND = 100
_FAILURES_PER_SHRINK = 20
_USUAL_LEAST_STEP = 0.015
_MOST_MIXING = 0.1
_FIRST_LEAST_MIXING = 0.01
_GOOD_GAIN = 0.1


class PriceAscent:
    def __init__(self, network: PricedNetwork, best: Incumbent) -> None:
        self.network, self.best = network, best
        self.prices = _assignment_prices(best)
        self._value, jobs, _ = network.cheapest_path(self.prices)
        self._direction = self._shortfall(jobs)
        self._step, self._failures = 0.1, 0
        self._least_step, self._least_mixing = _USUAL_LEAST_STEP, _FIRST_LEAST_MIXING
        self._tried: set[bytes] = set()

    @property
    def noise(self) -> float:
        """More than rounding can add to a bound."""
        size = np.abs(self.prices).sum() + self.best.cost
        return float(np.finfo(float).eps * (len(self.prices) + 8) * size)

    @property
    def gap(self) -> float:
        return self.best.cost - self._value

    @property
    def is_over(self) -> bool:
        return self.best.is_proved or not self.best.run.remaining

    def advance(self) -> None:
        """One round of steps, a new schedule, and the removal of starts that cannot beat it."""
        best, before = self.best, self._value
        for _ in range(_STEPS_PER_ROUND):
            if self.gap + self.noise < 1 or not best.run.remaining:
                break
            self._take_step()
        if self._value - before < _GOOD_GAIN * self.gap:
            # A path may repeat one job n times, so a fine direction averages over many paths.
            self._least_mixing = min(0.2 / len(self.prices), _FIRST_LEAST_MIXING)
        # Steps that only ever shrink die out far from the top, so their floor recovers.
        factor = 2.0 if self._value > before else 0.5
        self._least_step = min(factor * self._least_step, _USUAL_LEAST_STEP)
        best.raise_bound(math.ceil(self._value - self.noise))
        if self.is_over:
            return
        self._value, _, starts = self.network.cheapest_path(self.prices)
        self._schedule_like(starts)
        if not self.network.rule_out(self.prices, best.cost - 1 + self.noise):
            best.declare_optimal()

    def _take_step(self) -> None:
        direction = self._direction
        length = self._step * self.gap / max(float(direction @ direction), 1e-4)
        prices = self.prices + length * direction
        value, jobs, _ = self.network.cheapest_path(prices)
        shortfall = self._shortfall(jobs)
        if not shortfall.any():
            self.best.offer(jobs)
        if value > self._value:
            self.prices, self._value, self._failures = prices, value, 0
            if shortfall @ direction >= 0:
                self._step = min(1.1 * self._step, 2.0)
        else:
            self._failures += 1
            if self._failures % _FAILURES_PER_SHRINK == 0:
                self._step = max(0.66 * self._step, self._least_step)
        change = shortfall - direction
        shortest = -float(direction @ change) / max(float(change @ change), 1e-9)
        self._direction = direction + min(max(shortest, self._least_mixing), _MOST_MIXING) * change

    def _shortfall(self, jobs: Integers) -> Floats:
        return 1 - np.bincount(jobs, minlength=len(self.prices)).astype(np.float64)

    def _schedule_like(self, starts: Integers) -> None:
        """Assign the jobs to the path's starts, filled up where the path has too few."""
        instance = self.best.instance
        slots: list[int] = []
        for release in np.sort(instance.release).tolist():
            ready = max(release, slots[-1] + instance.processing) if slots else release
            at = np.searchsorted(starts, ready)
            is_near = at < len(starts) and starts[at] < ready + instance.processing
            slots.append(starts[at] if is_near else ready)
        if (key := np.array(slots).tobytes()) not in self._tried:
            self._tried.add(key)
            descend(self.best, cheapest_order(slot_costs(instance, np.array(slots))))


def _assignment_prices(best: Incumbent) -> Floats:
    """The least dual prices of the jobs in the cheapest assignment to the incumbent's starts."""
    instance = best.instance
    costs = slot_costs(instance, earliest_starts(instance.release[best.order], instance.processing))
    order = cheapest_order(costs)
    best.offer(order)
    costs, rents = costs[order], np.zeros(len(order))
    is_changed = True
    while is_changed and best.run.remaining:
        previous = rents.copy()
        for slot in reversed(range(len(order))):
            np.maximum(rents, costs[slot, slot] + rents[slot] - costs[slot], out=rents)
        is_changed = bool((rents > previous + 0.5).any())
    prices = np.empty(len(order))
    prices[order] = costs.diagonal() + rents
    return prices
