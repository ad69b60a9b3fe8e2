"""Keeps the best order and bound of a run on weighted tardiness, and reports improvements."""

import numpy as np

from optbench.algorithm import Run
from optbench.problems.tardiness.types import Instance, Integers, Solution

from .schedules import job_costs, starts_by_job


class Incumbent:
    """Costs and bounds are in the instance's whole units."""

    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.run = instance, run
        self.order = np.empty(0, np.int64)
        self.cost = int(np.iinfo(np.int64).max)
        self.bound = -1

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.cost

    def offer(self, order: Integers) -> None:
        starts = starts_by_job(self.instance, order)
        cost = int(job_costs(self.instance, np.arange(len(order)), starts).sum())
        if cost < self.cost:
            self.order, self.cost = order.copy(), cost
            self.run.report_solution(Solution(starts=self.instance.file_times(starts)))

    def raise_bound(self, bound: int) -> None:
        """No schedule that beats the incumbent costs less than ``bound``."""
        if (bound := min(bound, self.cost)) > self.bound:
            self.bound = bound
            self.run.report_bound(bound / (self.instance.time_scale * self.instance.weight_scale))

    def declare_optimal(self) -> None:
        self.raise_bound(self.cost)
