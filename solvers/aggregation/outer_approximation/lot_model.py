"""Groups, lots, changeovers and deliveries as a MILP; cuts bound the lots' costs from below.

For weights (a, b), a lot of x groups that has the time A and costs c obeys
``a * c + b * A >= x * least(a * cycle cost + b * cycle time)``.
"""

import numpy as np

from optbench import milp
from optbench.milp.model import Floats, Indices

from ..levels.cycles import TIME_ONLY
from ..levels.layout import Candidate
from ..levels.line import TIME_SLACK, Line, Weights
from .cuts import optimistic_cycle

_SCALED_MONEY = 1e5
_SCALED_TIME = 1e3


class LotModel:
    """It minimises the loss of profit, rescaled so that the solver's tolerances suit any units."""

    def __init__(self, start: Candidate) -> None:
        self.line = line = start.layout.line
        self.money = (line.profit_at_no_cost - start.profit) / _SCALED_MONEY or 1.0
        self.time = line.durations.max() / _SCALED_TIME
        self.builder = builder = milp.ModelBuilder()
        shape = line.viable.shape
        self.capacities = _capacities(line)
        self.chosen = builder.add_variables(shape, upper=line.viable, integer=True)
        self.counts = builder.add_variables(shape, upper=self.capacities, integer=True)
        self.costs = builder.add_variables(shape, cost=1.0)
        rows = builder.add_rows(shape, upper=0.0)
        builder.add_terms(rows, self.counts)
        builder.add_terms(rows, self.chosen, -self.capacities)
        self._add_changeovers()
        for product in range(line.contents.shape[1]):
            self._add_deliveries(product)

    def profit(self, objective: float) -> float:
        return self.line.profit_at_no_cost - objective * self.money

    def loss(self, profit: float) -> float:
        return (self.line.profit_at_no_cost - profit) / self.money

    def add_cut(
        self, lot: tuple[int, int], weights: Weights, variables: Indices, amounts: Floats
    ) -> None:
        """The lot's weighted cost and time is at least ``amounts @ variables``."""
        cost, time = weights[0] * self.money, weights[1] * self.time
        self.builder.add_terms(
            self.builder.add_rows(lower=0.0),
            [self.costs[lot], self.available[lot], *variables],
            np.array([cost, time, *-amounts]) / (cost or time),
        )

    def _add_changeovers(self) -> None:
        """One unit flows from the initial state through the chosen groups."""
        line, builder = self.line, self.builder
        available = line.durations[:, None, None] - line.change_times
        is_open = available >= 0
        is_open[0, :-1] = is_open[1:, -1] = False
        changes = builder.add_variables(
            is_open.shape, upper=is_open, cost=line.change_costs / self.money
        )
        builder.add_terms(builder.add_equations((), 1.0), changes[0, -1])
        rows = builder.add_equations(self.chosen.shape)
        builder.add_terms(rows[:, None], changes)
        builder.add_terms(rows, self.chosen, -1.0)
        rows = builder.add_equations(self.chosen[1:].shape)
        builder.add_terms(rows[:, :, None], changes[1:, :-1])
        builder.add_terms(rows, self.chosen[:-1], -1.0)
        self.available = builder.add_variables(self.chosen.shape)
        rows = builder.add_equations(self.chosen.shape)
        builder.add_terms(rows[:, None], changes, available * is_open / self.time)
        builder.add_terms(rows, self.available, -1.0)

    def _add_deliveries(self, product: int) -> None:
        """Output is assigned to each interval's demand, which relaxes less than stock balances."""
        line, builder, intervals = self.line, self.builder, self.line.intervals
        demand = np.diff(line.demanded[:, product], prepend=0)
        groups = np.flatnonzero(line.contents[:, product])
        costs = line.carrying(product) / self.money
        amounts = builder.add_variables(costs.shape, cost=costs)
        builder.add_terms(builder.add_equations(intervals, demand), amounts[:, :-1])
        rows = builder.add_equations((intervals, 1))
        builder.add_terms(rows, amounts[:-1])
        builder.add_terms(rows, self.counts[:, groups], -line.contents[groups, product])
        rows = builder.add_rows((intervals, intervals), upper=0.0)
        builder.add_terms(rows, amounts[:-1, :-1])
        builder.add_terms(rows[:, None], self.chosen[:, groups, None], -demand)


def _capacities(line: Line) -> Floats:
    """Counts that no design exceeds."""
    capacities = np.zeros(line.viable.shape)
    for interval, group in np.argwhere(line.viable).tolist():
        cycle = optimistic_cycle(line, line.tariff_of[interval], group)
        quickest = cycle.balanced(TIME_ONLY)[2]
        capacities[interval, group] = line.durations[interval] * TIME_SLACK // quickest
    return np.minimum(capacities, line.max_counts)
