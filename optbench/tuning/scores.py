"""What a run of the search counts: less is better, and no failure counts less than an answer."""

import math
from dataclasses import dataclass, field

import numpy as np

from optbench.problem import AnyProblem
from optbench.records.ranking import Rank, compare, rank
from optbench.records.record import COMPLETED, PROVED, Record, Status
from optbench.reporting.data.traces import relative_gap

UNSOLVED_FACTOR, FAILED_FACTOR = 2.0, 10.0
"""Of its time limit: what a run counts that does not solve its case, and one that fails."""
_LARGEST_EXCESS = 1e12
_EXCESS_SHIFT, _LEAST_SHIFT = 1.0, 1e-3


@dataclass
class Scores:
    problem: AnyProblem
    measure: str
    is_exact: bool
    time_shift: float
    _best: dict[str, Rank] = field(default_factory=dict)

    @property
    def shift(self) -> float:
        return _EXCESS_SHIFT if self.measure == "excess" else max(self.time_shift, _LEAST_SHIFT)

    def learn(self, case: str, record: Record) -> None:
        if record.objective is not None:
            own = rank(record.objective, record.priority, record.sense)
            self._best[case] = min(own, self._best.get(case, own))

    def is_false(self, case: str, record: Record) -> bool:
        """Whether the checker, or another run's solution, has refuted it."""
        best = self._best.get(case)
        if record.status is Status.INVALID or best is None:
            return record.status is Status.INVALID
        if record.bound is not None and len(record.bound_priority) == len(best.priority):
            bound = rank(record.bound, record.bound_priority, record.sense)
            return compare(self.problem, best, bound) < 0
        return record.status is Status.INFEASIBLE

    def is_solved(self, record: Record) -> bool:
        if record.status in PROVED or (record.status is Status.FEASIBLE and record.stop == "gap"):
            return True
        return not self.is_exact and record.status is Status.FEASIBLE

    def of(self, case: str, record: Record, full_limit: float) -> float:
        """The logarithm of its shifted measure. ``full_limit`` is that of a run not cut short."""
        return math.log(self.shift + self._measured(case, record, full_limit))

    def shown(self, mean: float) -> float:
        """A mean of scores, in the measure's own units."""
        return math.exp(mean) - self.shift

    def _measured(self, case: str, record: Record, full_limit: float) -> float:
        if record.status not in COMPLETED:
            return FAILED_FACTOR * (_LARGEST_EXCESS if self.measure == "excess" else full_limit)
        limit, best = record.time_limit, self._best.get(case)
        if self.measure == "seconds":
            return min(record.seconds, limit) if self.is_solved(record) else UNSOLVED_FACTOR * limit
        if best is None:
            return 0.0
        if record.objective is None or tuple(record.priority) != best.priority:
            return _LARGEST_EXCESS if self.measure == "excess" else limit
        target = best.cost if record.sense == "min" else -best.cost
        if self.measure == "excess":
            return min(100 * abs(record.objective - target) / (abs(target) or 1), _LARGEST_EXCESS)
        found = [point for point in record.trace if point.objective is not None]
        starts = np.minimum([0.0, *(point.seconds for point in found), limit], limit)
        objectives = np.array([np.nan, *(point.objective for point in found)], np.float64)
        return float(relative_gap(objectives, np.full(len(objectives), target)) @ np.diff(starts))
