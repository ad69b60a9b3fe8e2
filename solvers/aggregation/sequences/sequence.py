"""One sequence of groups, whose bound is raised a step at a time."""

import math

import numpy as np

from optbench import milp
from optbench.algorithm import Run
from optbench.errors import UnavailableError
from optbench.milp.model import Floats, Indices

from ..levels.cycles import COST_ONLY, TIME_ONLY
from ..levels.layout import Candidate, Layout
from ..levels.line import Design, Weights
from ..outer_approximation.settings import QUICK_NODES, TIGHT_TOLERANCE
from .cut_pool import CutPool
from .goal import Goal
from .sequence_model import SequenceModel
from .warm_lp import WarmLp

_LEAST_PROGRESS = 0.1
"""The share of its gap that a linear step must close, or the next steps are in whole numbers."""
_PRECISION = 0.05
"""Of cuts and MILPs, as a share of the gap."""
_MILP_SHARE = 0.25
_ROUNDING = 1e-6


class Sequence:
    """``bound`` holds for its plans that beat the incumbent, as a loss in the goal's units."""

    def __init__(self, groups: Indices, goal: Goal, pool: CutPool, run: Run) -> None:
        self.bound = 0.0
        self.is_linear = True
        """Its relaxation still gains from cuts, so no MILP is needed yet."""
        self.is_stuck = False
        """No further step can raise the bound."""
        self._groups, self._goal, self._pool, self._run = groups, goal, pool, run
        most = goal.lots.capacities[np.arange(len(groups)), groups]
        self._ranges = np.array([np.zeros_like(most), most])
        self._cuts = [pool.shared(*lot) for lot in enumerate(groups.tolist())]
        self._exact_cuts: set[tuple[Design, int, Weights]] = set()
        self._linear_bound: float | None = None
        self._solver_tolerance: float | None = None

    @property
    def is_open(self) -> bool:
        return self.bound < self._goal.cutoff

    @property
    def _precision(self) -> float:
        """In money."""
        return max(_PRECISION * self._goal.gap(self.bound), self._goal.tolerance / 4)

    def step(self) -> None:
        """Solve the relaxation, narrow the counts, and add cuts at the plan that it proposes."""
        model = self._model()
        try:
            solved = (lp := WarmLp(model.model, self._goal.cutoff, self._run)).solve()
        except UnavailableError:  # a backend without incremental programs still takes the MILP
            solved = None
        if solved is None:
            self.is_linear = False
            self._solve_whole()
            return
        self.bound = max(self.bound, solved.bound)
        previous, self._linear_bound = self._linear_bound, solved.bound
        if self.is_open and previous is not None:
            self._narrow(model, lp)
            if solved.bound - previous < _LEAST_PROGRESS * (self._goal.cutoff - solved.bound):
                self.is_linear = False
        if self.is_open and self.is_linear:
            self._cut_at(model, solved.values)
        elif self.is_open:
            self._solve_whole()

    def _model(self) -> SequenceModel:
        return SequenceModel(self._goal.lots, self._groups, self._ranges, self._cuts)

    def _narrow(self, model: SequenceModel, lp: WarmLp) -> None:
        """To the counts at which the relaxation beats the incumbent."""
        lp.set_bounds(model.loss, np.zeros(1), np.array([self._goal.cutoff]))
        for interval, column in enumerate(model.counts.tolist()):
            for end, sign in enumerate((1.0, -1.0)):
                least, most = self._ranges[:, interval]
                if least < most and (solved := lp.minimise(column, sign)):
                    whole = math.ceil(solved.bound - _ROUNDING * max(abs(solved.bound), 1))
                    self._ranges[end, interval] = sign * max(whole, sign * (least, most)[end])
        if (self._ranges[0] > self._ranges[1]).any():
            self.bound = math.inf

    def _cut_at(self, model: SequenceModel, values: Floats) -> Candidate:
        design, plan, incumbent = model.design(values), model.plan(values), self._goal.incumbent
        layout = incumbent.best.layout
        if design != layout.design:
            layout = Layout(layout.line, design)
        candidate = incumbent.offer(layout.priced(plan))
        new = self._pool.around(candidate, plan.counts.astype(float), self._precision)
        for cuts, more in zip(self._cuts, new, strict=True):
            cuts += more
        return candidate

    def _solve_whole(self) -> None:
        run, precision, model = self._run, self._precision, self._model()
        options = milp.options_for(
            run,
            time_limit=_MILP_SHARE * run.remaining,
            tolerance=self._solver_tolerance,
            native=QUICK_NODES,
            absolute_gap=precision / self._goal.lots.money,
        )
        result = milp.solve(model.model, run.backend, options)
        before = self.bound
        if result.outcome is milp.Outcome.INFEASIBLE:
            self.bound = math.inf
        elif result.bound is not None:
            self.bound = max(self.bound, result.bound)
        if not self.is_open:
            return
        known = len(self._exact_cuts)
        if result.values is not None:
            self._cut_exactly(self._cut_at(model, result.values))
        has_moved = len(self._exact_cuts) > known or self._precision < precision
        was_cut_short = result.outcome is milp.Outcome.LIMIT and result.doubt is None
        if not (has_moved or was_cut_short or self.bound > before):
            self.is_stuck = self._solver_tolerance is not None
            self._solver_tolerance = TIGHT_TOLERANCE

    def _cut_exactly(self, candidate: Candidate) -> None:
        for interval, regime in enumerate(candidate.regimes):
            for weights in (TIME_ONLY, regime.weights if regime else COST_ONLY):
                key = candidate.layout.design, interval, weights
                if key not in self._exact_cuts:
                    self._exact_cuts.add(key)
                    self._cuts[interval].append(self._pool.exact_at(candidate, interval, weights))
