"""Best-first search over the groups of the intervals, from the first interval on."""

import heapq
from itertools import count

import numpy as np

from optbench.algorithm import Run

from ..levels.layout import Incumbent, check_time
from ..outer_approximation.relaxation import Relaxation
from ..outer_approximation.settings import UNRESOLVED
from .cut_pool import CutPool
from .goal import Goal
from .sequence import Sequence
from .warm_lp import WarmLp

Prefix = tuple[int, ...]
"""The groups of the first intervals."""

_FIRST_CUTS_SHARE = 0.3
_POLISHING_SHARE = 0.2
_REPORTED_PROGRESS = 0.01
"""The share of the gap that a bound must close to be reported at once."""


class Tree:
    """A prefix is bounded by the relaxation, in which each lot has a design of its own."""

    def __init__(self, relaxation: Relaxation, incumbent: Incumbent, run: Run) -> None:
        self._lots, self._goal, self._run = relaxation, Goal(relaxation, incumbent), run
        self._line = line = relaxation.line
        self._pool = CutPool(line, run)
        self._add_first_cuts()
        # No cost, time or delivery of a plan that beats the incumbent is larger.
        made = relaxation.capacities.max() * line.contents.max()
        longest = line.durations.max() / relaxation.time
        reach = max(self._goal.cutoff, longest, line.demanded.max(), made)
        self._lp = WarmLp(relaxation.builder.build(), reach, run)
        self._queue: list[tuple[float, int, Prefix]] = [(0.0, 0, ())]
        self._order = count(-1, -1)  # the latest goes first on a tie
        self._sequences: dict[Prefix, Sequence] = {}
        self._nodes = 0

    def polish(self) -> None:
        """Settle the design and counts for the incumbent's groups."""
        run, goal = self._run, self._goal
        sequence = self._sequence(tuple(goal.incumbent.best.plan.groups.tolist()))
        stop = run.elapsed + _POLISHING_SHARE * run.remaining
        while sequence.is_linear and not goal.is_met_by(sequence.bound) and run.elapsed < stop:
            sequence.step()

    def search(self) -> None:
        goal = self._goal
        reported, bound, stuck = 0.0, 0.0, np.inf
        try:
            while True:
                top = self._queue[0][0] if self._queue else np.inf
                bound = min(top, stuck, goal.cutoff)
                if goal.is_met_by(top):
                    break
                if bound - reported > _REPORTED_PROGRESS * (goal.cutoff - bound):
                    self._report(reported := bound)
                check_time(self._run)
                prefix = heapq.heappop(self._queue)[2]
                if prefix in self._sequences:
                    stuck = min(stuck, self._refine(prefix, top))
                else:
                    self._branch(prefix, top)
        finally:
            self._report(bound)
        if not goal.is_met_by(bound):
            self._run.report_doubt(UNRESOLVED)

    def _refine(self, groups: Prefix, bound: float) -> float:
        """Returns the bound of a sequence that leaves the queue unsettled, or else infinity."""
        sequence = self._sequences[groups]
        sequence.bound = max(sequence.bound, bound)
        if sequence.is_open:
            sequence.step()
        if sequence.is_stuck or not self._push(sequence.bound, groups):
            del self._sequences[groups]
        return sequence.bound if sequence.is_stuck else np.inf

    def _add_first_cuts(self) -> None:
        """Each cycle pays for a separate block as in the relaxation, but at its true best."""
        line, lots, run = self._line, self._lots, self._run
        stop = run.elapsed + _FIRST_CUTS_SHARE * run.remaining
        shares = line.durations[:, None] / line.durations.sum() / np.maximum(lots.capacities, 1)
        tariffs = np.array(line.tariff_of)
        for tariff, group in np.ndindex(len(line.tariffs), len(line.contents)):
            intervals = np.flatnonzero((tariffs == tariff) & line.viable[:, group])
            if not len(intervals) or run.elapsed > stop:
                continue
            charges = line.investments * shares[intervals, group].min()
            for weights, (least, _) in self._pool.charged(tariff, group, charges):
                for interval in intervals.tolist():
                    lot = interval, group
                    lots.add_cut(lot, weights, np.array([lots.counts[lot]]), np.array([least]))

    def _branch(self, prefix: Prefix, bound: float) -> None:
        line, chosen, depth = self._line, self._lots.chosen, len(prefix)
        upper = line.viable.astype(np.float64)
        upper[:depth] = np.arange(upper.shape[1]) == np.array(prefix)[:, None]
        self._lp.set_bounds(chosen.ravel(), np.zeros(chosen.size), upper.ravel())
        solved = self._lp.solve()
        self._nodes += 1
        if solved is not None:
            bound = max(bound, solved.bound)
        if depth == line.intervals:
            if self._push(bound, prefix):
                self._sequence(prefix)
            return
        bounds = np.full(upper.shape[1], bound)
        if solved is not None:
            reduced = solved.reduced_costs[chosen[depth]]
            without_group = solved.bound - np.minimum(reduced, 0) @ upper[depth]
            bounds = np.maximum(bound, without_group + reduced)
        fits = line.change_times[prefix[-1] if prefix else -1] <= line.durations[depth]
        for group in np.flatnonzero(line.viable[depth] & fits).tolist():
            self._push(float(bounds[group]), (*prefix, group))

    def _sequence(self, groups: Prefix) -> Sequence:
        if groups not in self._sequences:
            self._sequences[groups] = Sequence(np.array(groups), self._goal, self._pool, self._run)
        return self._sequences[groups]

    def _push(self, bound: float, prefix: Prefix) -> bool:
        if is_open := bound < self._goal.cutoff:
            heapq.heappush(self._queue, (bound, next(self._order), prefix))
        return is_open

    def _report(self, bound: float) -> None:
        self._run.report_bound(self._lots.profit(bound))
        self._run.note(nodes=self._nodes, cuts=self._pool.size, boxes=self._pool.boxes)
