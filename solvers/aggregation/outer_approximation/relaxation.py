"""A small model that bounds the profit: each lot picks its own blocks.

An interval pays its share of a block's investment, in proportion to the capacity that it uses.
No plan pays more than the whole investment that way.
"""

from functools import cache

import numpy as np

from optbench import milp
from optbench.algorithm import Run

from ..levels.layout import Candidate, check_time
from ..levels.line import Weights
from .cuts import Estimate, from_multipliers, optimistic_cycle
from .lot_model import LotModel

_LP_SHARE = 0.5
_INTERIOR = {"highs": {"solver": "ipm"}}  # twice as quick as the simplex method here


class Relaxation(LotModel):
    def __init__(self, start: Candidate, run: Run) -> None:
        super().__init__(start)
        line, blocks = self.line, len(self.line.members)

        @cache
        def estimates(tariff: int, group: int) -> list[tuple[Weights, Estimate]]:
            check_time(run)
            cycle = optimistic_cycle(line, tariff, group)
            return [
                (weights, from_multipliers(line, cycle, (False,) * blocks, tariff, group, weights))
                for weights in dict.fromkeys(regime.weights for regime in cycle.frontier)
            ]

        shares = line.durations / line.durations.sum()
        for interval, group in np.argwhere(line.viable).tolist():
            lot = interval, group
            investments = line.investments * shares[interval] / max(self.capacities[lot], 1)
            for weights, (constant, slopes) in estimates(line.tariff_of[interval], group):
                least = constant + np.minimum(slopes + weights[0] * investments, 0).sum()
                self.add_cut(lot, weights, np.array([self.counts[lot]]), np.array([least]))

    def report_linear_bound(self, run: Run) -> None:
        options = milp.options_for(run, time_limit=_LP_SHARE * run.remaining, native=_INTERIOR)
        bound = milp.solve(self.builder.build().relaxed(), run.backend, options).bound
        if bound is not None:
            run.report_bound(self.profit(bound))
            run.note(root_bound=self.profit(bound))
