"""The design and the counts for one sequence of groups, as a MILP of cuts."""

import numpy as np

from optbench import milp
from optbench.milp.model import Floats, Indices

from ..levels.line import TIME_SLACK, Design, Plan
from ..outer_approximation.lot_model import LotModel
from .cut_pool import Cut


class SequenceModel:
    """It minimises the loss of profit, in the units of ``lots``, for counts within ``ranges``.

    The narrower those are, the closer its relaxation holds the products of counts and binaries.
    """

    def __init__(
        self, lots: LotModel, groups: Indices, ranges: Floats, cuts: list[list[Cut]]
    ) -> None:
        self._lots, self._groups = lots, groups
        line, before = lots.line, np.append(-1, groups[:-1])
        self._builder = builder = milp.ModelBuilder()
        self.loss = builder.add_variables(1, cost=1.0)
        self.counts = builder.add_variables(
            len(groups), lower=ranges[0], upper=ranges[1], integer=True
        )
        self._separate = builder.add_binaries(len(line.members))
        self._costs = builder.add_variables(len(groups))
        self._total = builder.add_equations(
            (), line.change_costs[before, groups].sum() / lots.money
        )
        builder.add_terms(self._total, self.loss)
        builder.add_terms(self._total, self._costs, -1.0)
        builder.add_terms(self._total, self._separate, -line.investments / lots.money)
        self._add_stocks(ranges[1])
        self._add_products(ranges)
        available = (line.durations - line.change_times[before, groups]) * TIME_SLACK
        for interval, own in enumerate(cuts):
            if own:
                self._add_cuts(interval, available[interval], own)
        self.model = builder.build()

    def design(self, values: Floats) -> Design:
        return tuple((values[self._separate] > 0.5).tolist())

    def plan(self, values: Floats) -> Plan:
        return Plan(self._groups, np.rint(values[self.counts]).astype(np.int64))

    def _add_stocks(self, most: Floats) -> None:
        line, builder = self._lots.line, self._builder
        contents, shape = line.contents[self._groups], line.demanded.shape
        held = builder.add_variables(shape, upper=(contents * most[:, None]).cumsum(axis=0))
        owed = builder.add_variables(shape, upper=line.demanded)
        rows = builder.add_equations(shape, np.diff(line.demanded, axis=0, prepend=0))
        builder.add_terms(rows, self.counts[:, None], contents)
        for stocks, sign, rates in ((held, 1.0, line.holding), (owed, -1.0, line.backlog)):
            builder.add_terms(rows, stocks, -sign)
            builder.add_terms(rows[1:], stocks[:-1], sign)
            builder.add_terms(self._total, stocks, -rates / self._lots.money)

    def _add_products(self, ranges: Floats) -> None:
        """McCormick's four rows for each count times each binary."""
        builder, shape = self._builder, (len(self._groups), len(self._separate))
        least, most = ranges[:, :, None]
        self._counts_if_separate = builder.add_variables(shape, upper=most)
        for sign, own, other in ((1.0, most, least), (-1.0, least, most)):
            rows = builder.add_rows(shape, upper=0.0)
            builder.add_terms(rows, self._counts_if_separate, sign)
            builder.add_terms(rows, self._separate, -sign * own)
            rows = builder.add_rows(shape, upper=-sign * other)
            builder.add_terms(rows, self._counts_if_separate, sign)
            builder.add_terms(rows, self.counts[:, None], -sign)
            builder.add_terms(rows, self._separate, -sign * other)

    def _add_cuts(self, interval: int, available: float, cuts: list[Cut]) -> None:
        builder, lots = self._builder, self._lots
        on_cost, on_time = np.array([cut.weights for cut in cuts]).T
        estimates = [cut.estimate.without_noise() for cut in cuts]
        constants, slopes = map(np.array, zip(*estimates, strict=True))
        units = np.where(on_cost > 0, on_cost * lots.money, on_time * lots.time)
        rows = builder.add_rows(len(cuts), upper=on_time * available / units)
        builder.add_terms(rows, self._costs[interval], -on_cost * lots.money / units)
        builder.add_terms(rows, self.counts[interval], constants / units)
        builder.add_terms(
            rows[:, None], self._counts_if_separate[interval], slopes / units[:, None]
        )
