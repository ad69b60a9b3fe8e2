"""A good design and plan for the exact method to start from."""

import numpy as np

from optbench.algorithm import Run

from ..levels import tube
from ..levels.block_search import first_candidate, plan_by_tube
from ..levels.layout import Candidate, Incumbent, Layout, check_time
from ..levels.line import Design, Line, Plan

_TUBE_WIDTH = 8
_SHAKING_SHARE = 0.1
_SHAKES_PER_CHOICE = 4
_DISTURBED = 3
"""Intervals that get a random group in a shake, on average."""


class WarmStart:
    def __init__(self, line: Line, incumbent: Incumbent, run: Run) -> None:
        self._line, self._incumbent, self._run = line, incumbent, run
        self._improved: Candidate | None = None
        self._planned_afresh: set[Design] = set()

    def begin(self) -> None:
        first_candidate(lambda design, _: self._plan_afresh(design), len(self._line.members))

    def _plan_afresh(self, design: Design) -> Candidate:
        self._planned_afresh.add(design)
        layout = Layout(self._line, design)
        return plan_by_tube(layout, None, self._incumbent, self._run, _TUBE_WIDTH)

    def improve(self, share: float = 1.0) -> None:
        """Alternate between the blocks for the best plan and the plan for the best blocks.

        No round begins after that share of the time left.
        """
        incumbent, run = self._incumbent, self._run
        stop = run.elapsed + share * run.remaining
        while incumbent.best is not self._improved and run.elapsed <= stop:
            self._improved = incumbent.best
            for block in range(len(self._line.members)):
                check_time(run)
                design = list(incumbent.best.layout.design)
                design[block] = not design[block]
                incumbent.offer(Layout(self._line, tuple(design)).priced(incumbent.best.plan))
            # The incumbent's own layout has its cycles cached; a new one would solve them again.
            layout = incumbent.best.layout
            plan_by_tube(layout, incumbent.best.plan, incumbent, run, _TUBE_WIDTH)
            if layout.design not in self._planned_afresh:
                self._plan_afresh(layout.design)

    def shake(self) -> None:
        """Restart the tube from disturbed plans: a good start prunes the tree early."""
        run, line, best = self._run, self._line, self._incumbent.best
        stages = tube.stages_of(best.layout, run)
        rng = np.random.default_rng(run.seed)
        stop = run.elapsed + _SHAKING_SHARE * run.remaining
        current, failures = best, 0
        while failures < line.viable.sum() * _SHAKES_PER_CHOICE and run.elapsed < stop:
            groups, counts = current.plan.groups.copy(), current.plan.counts.copy()
            before = -1
            for interval in range(line.intervals):
                options = np.flatnonzero(stages.capacities[interval, before] >= 0)
                if groups[interval] not in options or rng.random() < _DISTURBED / line.intervals:
                    groups[interval] = rng.choice(options)
                    counts[interval] = stages.capacities[interval, before, groups[interval]]
                before = groups[interval]
            plan = tube.wander(stages, best.layout.trimmed(Plan(groups, counts)), _TUBE_WIDTH, run)
            shaken = self._incumbent.offer(best.layout.priced(plan))
            failures += 1
            if shaken.profit > current.profit:
                current, failures = shaken, 0
