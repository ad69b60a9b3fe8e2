"""The lower level (B1): the cheapest intensities of a group that keep within a cycle time.

The least cost is convex in the time allowed. Its graph is explored by pricing time at the slope
of a chord, and any point of a chord is reached by mixing the intensities of its ends.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optbench.milp.model import Floats

from .line import TIME_SLACK, Design, Line, Weights
from .tact_times import balance

COST_ONLY: Weights = (1.0, 0.0)
TIME_ONLY: Weights = (0.0, 1.0)
FRONTIER_DEPTH = 3
FRONTIER_POINTS = 2**FRONTIER_DEPTH + 1
_PRECISION = 2e-9
_MOST_CHORDS = 60


class Regime(NamedTuple):
    """Intensities by head, with the cost and time of a cycle (F) and the weights they suit."""

    intensities: Floats
    cost: float
    time: float
    weights: Weights


class Cycle:
    """One group under one design and tariff."""

    def __init__(self, line: Line, design: Design, tariff: int, group: int) -> None:
        self.workload = workload = line.workloads[group]
        self.heads = heads = line.heads(design)
        order = np.argsort(heads)
        starts = np.searchsorted(heads[order], np.arange(heads.max() + 1))
        self.volumes = np.ascontiguousarray(
            np.maximum.reduceat(workload.volumes[:, order], starts, axis=1)
        )
        self.fastest = np.maximum.reduceat(line.fastest[order], starts)
        self.slowest = np.minimum.reduceat(line.slowest[order], starts)
        self.term_heads = heads[workload.term_operations]
        per_tact, self.running = line.rates(design, tariff)
        self.fixed = per_tact * len(self.volumes)
        self._regimes: dict[Weights, Regime] = {}

    def balanced(self, weights: Weights) -> tuple[Floats, Floats, float]:
        """Best intensities for the weights, their multipliers, and a bound on the weighted sum."""
        rate, fixed = float(self.running @ weights), float(self.fixed @ weights)
        factors, powers = weights @ self.workload.term_factors, self.workload.term_powers
        if rate == 0:
            wear = float(factors @ self.slowest[self.term_heads] ** -powers)
            return self.slowest, np.zeros_like(self.volumes), fixed + wear
        intensities, prices, bound = balance(
            self.volumes, self.fastest, self.slowest, self.term_heads, powers, factors, rate
        )
        return intensities, prices, fixed + bound

    def best_intensities(self, weights: Weights) -> Floats:
        return self.balanced(weights)[0]

    def regime(self, weights: Weights) -> Regime:
        if weights not in self._regimes:
            self._regimes[weights] = self._priced(self.best_intensities(weights), weights)
        return self._regimes[weights]

    @cached_property
    def frontier(self) -> list[Regime]:
        """``FRONTIER_POINTS`` regimes from the quickest to the cheapest; some may repeat."""
        points = [self.regime(TIME_ONLY), self.regime(COST_ONLY)]
        for _ in range(FRONTIER_DEPTH):
            for at in range(len(points) - 1, 0, -1):
                points.insert(at, self._below_chord(points[at - 1], points[at]) or points[at])
        return points

    def cheapest(self, time_allowed: float) -> Regime | None:
        """None if no intensities are quick enough."""
        cheap = self.regime(COST_ONLY)
        if cheap.time <= time_allowed:
            return cheap
        quick = self.regime(TIME_ONLY)
        if quick.time > time_allowed * TIME_SLACK:
            return None
        time_allowed = max(time_allowed, quick.time)
        if cheap.time <= time_allowed:
            return cheap
        for _ in range(_MOST_CHORDS):
            middle = self._below_chord(quick, cheap)
            if middle is None:
                break
            quick, cheap = (middle, cheap) if middle.time <= time_allowed else (quick, middle)
        share = (time_allowed - quick.time) / (cheap.time - quick.time)
        mixed = quick.intensities + share * (cheap.intensities - quick.intensities)
        return self._priced(mixed, _chord_weights(quick, cheap))

    def _below_chord(self, quick: Regime, cheap: Regime) -> Regime | None:
        if cheap.time <= quick.time or quick.cost <= cheap.cost * (1 + _PRECISION):
            return None
        weights = _chord_weights(quick, cheap)
        middle = self.regime(weights)
        gain = quick.cost - middle.cost + weights[1] * (quick.time - middle.time)
        is_between = quick.time <= middle.time < cheap.time
        return middle if is_between and gain > _PRECISION * middle.cost else None

    def _priced(self, intensities: Floats, weights: Weights) -> Regime:
        working = (self.volumes * intensities).max(axis=1).sum()
        wear = self.workload.term_factors @ (
            intensities[self.term_heads] ** -self.workload.term_powers
        )
        cost, time = (self.fixed + self.running * working + wear).tolist()
        return Regime(intensities, cost, time, weights)


CycleMaker = Callable[[Line, Design, int, int], Cycle]


def _chord_weights(quick: Regime, cheap: Regime) -> Weights:
    return 1.0, max(0.0, (quick.cost - cheap.cost) / (cheap.time - quick.time))
