"""Cuts on a cycle's weighted cost and time that hold for every design, and so in every sequence.

Their slopes are free to choose: the search over tact times finds the constant that goes with them.
"""

from collections import defaultdict, deque
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from optbench.algorithm import Run
from optbench.milp.model import Floats

from ..levels.cycles import COST_ONLY, TIME_ONLY, Cycle
from ..levels.layout import Candidate, check_time
from ..levels.line import Weights
from ..outer_approximation.cuts import Estimate, from_multipliers, optimistic_cycle
from ..outer_approximation.lot_model import LotModel
from ..tact_boxes.open_cycle import OpenCycle

_SHARED_CUTS = 12
"""How many of a group's latest cuts a new sequence starts with."""
_MARGIN_SPENT = 0.6
_MOST_REPAIRS = 2
_OVER_REPAIR = 1.5
_FIRST_PRECISION = 1e-3


class Cut(NamedTuple):
    weights: Weights
    estimate: Estimate


class CutPool:
    def __init__(self, lots: LotModel, run: Run) -> None:
        self._line, self._capacities, self._run = (line := lots.line), lots.capacities, run
        self._open_cycle = cache(partial(OpenCycle, line, run))
        self._first = cache(self._charged)
        self._latest: dict[tuple[int, int], deque[Cut]] = defaultdict(
            partial(deque, maxlen=_SHARED_CUTS)
        )
        self.size = self.boxes = 0

    def shared(self, interval: int, group: int) -> list[Cut]:
        key = self._line.tariff_of[interval], group
        return [*self._first(*key), *self._latest[key]]

    def _charged(self, tariff: int, group: int) -> list[Cut]:
        """Cuts from the quickest cycle to the cheapest, each paying its share of the investment."""
        line, cuts = self._line, []
        shares = line.durations / line.durations.sum() / np.maximum(self._capacities[:, group], 1)
        charges, design = line.investments * shares.min(), (True,) * len(line.members)
        cycle = Cycle(self._line, design, tariff, group)
        frontier = optimistic_cycle(self._line, tariff, group).frontier
        for weights in dict.fromkeys(regime.weights for regime in frontier):
            regime, slopes = cycle.regime(weights), -weights[0] * charges
            value = float(np.dot(weights, (regime.cost, regime.time)) - slopes.sum())
            least = self._open_cycle(tariff, group).least(
                weights, -slopes, _FIRST_PRECISION * value, design, value
            )
            cuts.append(Cut(weights, Estimate(least.bound, slopes)))
            self.size, self.boxes = self.size + 1, self.boxes + least.boxes
        return cuts

    def around(self, candidate: Candidate, wanted: Floats, tolerance: float) -> list[list[Cut]]:
        """By interval, cuts that all but meet the candidate's costs and favour its design.

        At fixed tact times each block has a margin: what the whole plan would lose by the other
        choice. The lots share it out, so that none gains by a design of its own. A lot that is
        short of the ``wanted`` count is priced at the most that time can be worth.
        """
        line, layout = self._line, candidate.layout
        groups, counts = candidate.plan.groups.tolist(), candidate.plan.counts
        weights, differences = [], []
        for interval, (group, regime) in enumerate(zip(groups, candidate.regimes, strict=True)):
            cycle = layout.cycle(interval, group)
            price = self._dearest_time(cycle, interval, group)
            if counts[interval] >= wanted[interval]:
                price = min(price, (regime.weights if regime else COST_ONLY)[1])
            weights.append((1.0, price))
            times = (cycle.volumes * cycle.regime(weights[-1]).intensities).max(axis=1)
            open_cycle = self._open_cycle(line.tariff_of[interval], group)
            differences.append(open_cycle.differences(weights[-1], times))

        towards = np.where(layout.design, 1.0, -1.0)
        margins = np.maximum(-towards * (line.investments + counts @ np.array(differences)), 0)
        sizes = line.contents[groups].sum(axis=1)
        shares = sizes / max(sizes @ counts, 1)
        cuts: list[list[Cut]] = [[] for _ in groups]
        for interval in np.flatnonzero(wanted).tolist():
            slopes = differences[interval] + _MARGIN_SPENT * shares[interval] * margins * towards
            lot = interval, groups[interval]
            precision = tolerance * shares[interval]
            cuts[interval] = self._lifted(candidate, lot, weights[interval], slopes, precision)
        return cuts

    def exact_at(self, candidate: Candidate, interval: int, weights: Weights) -> Cut:
        """It meets the candidate's design to the last digit, but is weak at the others."""
        check_time(self._run)
        line, layout, group = self._line, candidate.layout, int(candidate.plan.groups[interval])
        cycle, tariff = layout.cycle(interval, group), line.tariff_of[interval]
        self.size += 1
        return Cut(weights, from_multipliers(line, cycle, layout.design, tariff, group, weights))

    def _lifted(
        self,
        candidate: Candidate,
        lot: tuple[int, int],
        weights: Weights,
        slopes: Floats,
        tolerance: float,
    ) -> list[Cut]:
        """Where another design holds the constant down, the slopes give way for a further cut."""
        design = candidate.layout.design
        key = self._line.tariff_of[lot[0]], lot[1]
        regime = candidate.layout.cycle(*lot).regime(weights)
        cuts = []
        for _ in range(1 + _MOST_REPAIRS):
            value = float(regime.cost + weights[1] * regime.time - slopes @ design)
            least = self._open_cycle(*key).least(weights, -slopes, tolerance, design, value)
            cuts.append(Cut(weights, Estimate(least.bound, slopes)))
            self.size, self.boxes = self.size + 1, self.boxes + least.boxes
            flips = np.subtract(design, least.design, dtype=float)
            if value - least.value <= tolerance or not flips.any():
                break
            slopes = slopes + _OVER_REPAIR * (value - least.value) * flips / (flips @ flips)
        self._latest[key].append(cuts[-1])
        return cuts

    def _dearest_time(self, cycle: Cycle, interval: int, group: int) -> float:
        """A further cycle saves at most the backlog of its products until the end."""
        saved = self._line.backlog[interval:].sum(axis=0) @ self._line.contents[group]
        return float(saved / cycle.regime(TIME_ONLY).time)
