"""A line under one design: what its lots and plans cost."""

import math
from typing import NamedTuple

import numpy as np

from optbench.algorithm import Run
from optbench.milp.model import Floats
from optbench.problems.aggregation.types import Lot, Solution

from .cycles import TIME_ONLY, Cycle, CycleMaker, Regime
from .line import TIME_SLACK, Design, Line, Plan


class OutOfTimeError(Exception):
    """Unwinds a search whose results have all been reported."""


def check_time(run: Run) -> None:
    if run.remaining == 0:
        raise OutOfTimeError


class Layout:
    def __init__(self, line: Line, design: Design, make_cycle: CycleMaker = Cycle) -> None:
        self.line, self.design = line, design
        self._make_cycle = make_cycle
        self._cycles: dict[tuple[int, int], Cycle] = {}

    def cycle(self, interval: int, group: int) -> Cycle:
        key = self.line.tariff_of[interval], group
        if key not in self._cycles:
            self._cycles[key] = self._make_cycle(self.line, self.design, *key)
        return self._cycles[key]

    def capacity(self, interval: int, before: int, group: int) -> int:
        """The largest useful count after a changeover from ``before``; negative if none fits."""
        available = self.line.durations[interval] - self.line.change_times[before, group]
        quickest = self.cycle(interval, group).regime(TIME_ONLY).time
        fitting = math.floor(available * (TIME_SLACK - 1e-12) / quickest)
        return min(fitting, int(self.line.max_counts[interval, group]))

    def regime(self, interval: int, before: int, group: int, count: int) -> Regime:
        """The cheapest for a positive count within the capacity."""
        available = self.line.durations[interval] - self.line.change_times[before, group]
        regime = self.cycle(interval, group).cheapest(available / count)
        assert regime is not None
        return regime

    def trimmed(self, plan: Plan) -> Plan:
        capacities = [self.capacity(*step) for step in _steps(plan)]
        return Plan(plan.groups, np.minimum(plan.counts, capacities))

    def priced(self, plan: Plan) -> "Candidate":
        """The plan cut down to the capacities, at its best intensities."""
        line, plan = self.line, self.trimmed(plan)
        made = (line.contents[plan.groups] * plan.counts[:, None]).cumsum(axis=0)
        cost = line.investments @ self.design + logistics(line, slice(None), made).sum()
        regimes: list[Regime | None] = []
        for (interval, before, group), count in zip(
            _steps(plan), plan.counts.tolist(), strict=True
        ):
            regime = self.regime(interval, before, group, count) if count else None
            cost += line.change_costs[before, group] + (count * regime.cost if regime else 0)
            regimes.append(regime)
        return Candidate(self, plan, regimes, line.profit_at_no_cost - float(cost))


class Candidate(NamedTuple):
    layout: Layout
    plan: Plan
    regimes: list[Regime | None]
    profit: float

    def solution(self) -> Solution:
        line, design = self.layout.line, self.layout.design
        instance, heads = line.instance, line.heads(design)
        names = list(instance.groups)
        lots = []
        for group, count, regime in zip(*self.plan, self.regimes, strict=True):
            values = regime.intensities[heads].tolist() if regime else []
            intensities = dict(zip(instance.operations, values, strict=False))
            lots.append(Lot(group=names[group], count=int(count), intensities=intensities))
        blocks = zip(instance.blocks, design, strict=True)
        return Solution(aggregated=[name for name, apart in blocks if not apart], intervals=lots)


class Incumbent:
    """Reports each candidate that beats all before it."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._best: Candidate | None = None

    @property
    def best(self) -> Candidate:
        assert self._best is not None
        return self._best

    def offer(self, candidate: Candidate) -> Candidate:
        if self._best is None or candidate.profit > self._best.profit:
            self._best = candidate
            self._run.report_solution(candidate.solution())
        return candidate


def logistics(line: Line, interval: int | slice, made: Floats) -> Floats:
    """Holding and backlog costs (H) of cumulative outputs; products are the last axis."""
    stock = made - line.demanded[interval]
    return np.maximum(stock * line.holding[interval], -stock * line.backlog[interval]).sum(axis=-1)


def _steps(plan: Plan) -> list[tuple[int, int, int]]:
    groups = plan.groups.tolist()
    return list(zip(range(len(groups)), [-1, *groups], groups, strict=False))
