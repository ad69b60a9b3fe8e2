"""The whole problem as a MILP whose production costs are bounded below by cuts.

For weights (a, b), a lot of x groups that has the time A and costs c obeys
``a * c + b * A >= x * least(a * cycle cost + b * cycle time)``. The least value is estimated
linearly in the design, and the products of x with the design's binaries are variables.
"""

from dataclasses import replace

import numpy as np

from optbench import milp
from optbench.algorithm import Run
from optbench.milp.model import Floats

from .cuts import MOST_ENUMERATED_BLOCKS, Estimator
from .cycles import COST_ONLY, TIME_ONLY, Cycle
from .layout import Candidate
from .line import TIME_SLACK, Design, Line, Plan, Weights

_SCALED_MONEY = 1e5
_SCALED_TIME = 1e3
_RELAXATION_SHARE = 0.3


class Master:
    """Money and time are rescaled, so that the solver's tolerances suit any units."""

    def __init__(self, line: Line, run: Run, start: Candidate, enumerates: bool = True) -> None:
        self._line, self._run = line, run
        blocks = len(line.members)
        self.estimator = Estimator(line, run, enumerates and blocks <= MOST_ENUMERATED_BLOCKS)
        self.money = (line.profit_at_no_cost - start.profit) / _SCALED_MONEY or 1.0
        self._time = line.durations.max() / _SCALED_TIME
        self._builder = milp.ModelBuilder()
        self._cuts: set[tuple[Design, int, int, Weights]] = set()
        self._add_lots(self._capacities(start.layout.design))
        self._add_changeovers()
        self._add_stocks()
        designs = {start.layout.design}
        if not self.estimator.enumerates:
            designs |= {(True,) * blocks, (False,) * blocks}
        for interval, group in np.argwhere(line.viable).tolist():
            cycle = self._cycle(start.layout.design, interval, group)
            for design in sorted(designs):
                for weights in (TIME_ONLY, COST_ONLY, *(r.weights for r in cycle.frontier)):
                    self._cut(design, interval, group, weights)

    @property
    def cut_count(self) -> int:
        return len(self._cuts)

    def model(self, design: Design | None = None, plan: Plan | None = None) -> milp.Model:
        """It minimises the scaled loss of profit; a design, or a plan's groups, can be fixed."""
        model = self._builder.build()
        lower, upper = model.lower.copy(), model.upper.copy()
        if design is not None:
            lower[self._separate] = upper[self._separate] = design
        if plan is not None:
            lower[self._chosen[np.arange(len(plan.groups)), plan.groups]] = 1
        return replace(model, lower=lower, upper=upper)

    def profit(self, objective: float) -> float:
        return self._line.profit_at_no_cost - objective * self.money

    def decode(self, values: Floats) -> tuple[Design, Plan]:
        groups = values[self._chosen].argmax(axis=1)
        counts = np.rint(values[self._counts[np.arange(len(groups)), groups]]).astype(np.int64)
        return tuple((values[self._separate] > 0.5).tolist()), Plan(groups, counts)

    def tighten(self, candidate: Candidate) -> None:
        """Make the model exact at this design and plan, and on the capacity of its groups."""
        design = candidate.layout.design
        for interval, regime in enumerate(candidate.regimes):
            group = int(candidate.plan.groups[interval])
            self._cut(design, interval, group, TIME_ONLY)
            self._cut(design, interval, group, regime.weights if regime else COST_ONLY)

    def report_relaxation(self) -> None:
        options = milp.options_for(self._run)
        options = replace(options, time_limit=_RELAXATION_SHARE * options.time_limit)
        bound = milp.solve(self.model().relaxed(), self._run.backend, options).bound
        if bound is not None:
            self._run.report_bound(self.profit(bound))

    def _cycle(self, design: Design, interval: int, group: int) -> Cycle:
        return self.estimator.cycle(design, self._line.tariff_of[interval], group)

    def _capacities(self, design: Design) -> Floats:
        """Counts that no design exceeds."""
        line = self._line
        capacities = np.zeros(line.viable.shape)
        for interval, group in np.argwhere(line.viable).tolist():
            # Separate intensities at the rates of joined blocks are quicker than any design.
            ideal = Cycle(line, (True,) * len(design), line.tariff_of[interval], group)
            joined = self._cycle((False,) * len(design), interval, group)
            ideal.fixed, ideal.running = joined.fixed, joined.running
            quickest = ideal.balanced(TIME_ONLY)[2]
            capacities[interval, group] = line.durations[interval] * TIME_SLACK // quickest
        return np.minimum(capacities, line.max_counts)

    def _add_lots(self, capacities: Floats) -> None:
        line, builder = self._line, self._builder
        shape, blocks = line.viable.shape, len(line.members)
        self._separate = builder.add_binaries(blocks, cost=line.investments / self.money)
        self._chosen = builder.add_variables(shape, upper=line.viable, integer=True)
        self._counts = builder.add_variables(shape, upper=capacities, integer=True)
        self._costs = builder.add_variables(shape, cost=1.0)
        rows = builder.add_rows(shape, upper=0.0)
        builder.add_terms(rows, self._counts)
        builder.add_terms(rows, self._chosen, -capacities)

        self._counts_if_separate = products = builder.add_variables((*shape, blocks))
        rows = builder.add_rows(products.shape, upper=0.0)
        builder.add_terms(rows, products)
        builder.add_terms(rows, self._counts[:, :, None], -1.0)
        # An interval has one group, so the shares of capacity that its groups use add up to 1.
        largest = np.maximum(capacities.max(axis=1, keepdims=True), 1)
        shares = (largest / np.maximum(capacities, 1))[:, :, None]
        rows = builder.add_rows((line.intervals, blocks), upper=0.0)
        builder.add_terms(rows[:, None], products, shares)
        builder.add_terms(rows, self._separate, -largest)
        rows = builder.add_rows((line.intervals, blocks), upper=largest)
        builder.add_terms(rows[:, None], self._counts[:, :, None], shares)
        builder.add_terms(rows[:, None], products, -shares)
        builder.add_terms(rows, self._separate, largest)

    def _add_changeovers(self) -> None:
        """One unit flows from the initial state through the chosen groups."""
        line, builder = self._line, self._builder
        available = line.durations[:, None, None] - line.change_times
        is_open = available >= 0
        is_open[0, :-1] = is_open[1:, -1] = False
        changes = builder.add_variables(
            is_open.shape, upper=is_open, cost=line.change_costs / self.money
        )
        builder.add_terms(builder.add_equations((), 1.0), changes[0, -1])
        rows = builder.add_equations(self._chosen.shape)
        builder.add_terms(rows[:, None], changes)
        builder.add_terms(rows, self._chosen, -1.0)
        rows = builder.add_equations(self._chosen[1:].shape)
        builder.add_terms(rows[:, :, None], changes[1:, :-1])
        builder.add_terms(rows, self._chosen[:-1], -1.0)
        self._available = builder.add_variables(self._chosen.shape)
        rows = builder.add_equations(self._chosen.shape)
        builder.add_terms(rows[:, None], changes, available * is_open / self._time)
        builder.add_terms(rows, self._available, -1.0)

    def _add_stocks(self) -> None:
        line, builder = self._line, self._builder
        shape = line.demanded.shape
        held = builder.add_variables(shape, cost=line.holding / self.money)
        owed = builder.add_variables(shape, cost=line.backlog / self.money)
        rows = builder.add_equations(shape, np.diff(line.demanded, axis=0, prepend=0))
        builder.add_terms(rows[:, None], self._counts[:, :, None], line.contents)
        for variables, sign in ((held, 1.0), (owed, -1.0)):
            builder.add_terms(rows, variables, -sign)
            builder.add_terms(rows[1:], variables[:-1], sign)

    def _cut(self, design: Design, interval: int, group: int, weights: Weights) -> None:
        if (design, interval, group, weights) in self._cuts:
            return
        tariff = self._line.tariff_of[interval]
        estimate = self.estimator.estimate(design, tariff, group, weights)
        self._cuts.add((design, interval, group, weights))
        cost, time = weights[0] * self.money, weights[1] * self._time
        unit, lot = cost or time, (interval, group)
        row = self._builder.add_rows(lower=0.0)
        self._builder.add_terms(
            row,
            [self._costs[lot], self._available[lot], self._counts[lot]],
            np.array([cost, time, -estimate.constant]) / unit,
        )
        self._builder.add_terms(row, self._counts_if_separate[lot], -estimate.slopes / unit)
