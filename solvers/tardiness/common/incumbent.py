"""Keeps the best order and bound of a run on weighted tardiness, and reports improvements."""

from dataclasses import replace

import numpy as np

from optbench.algorithm import Run
from optbench.problems.tardiness.types import Instance, Integers, Solution

from .schedules import job_costs, starts_by_job


class Incumbent:
    """Costs and bounds are in the whole units of ``instance``."""

    def __init__(
        self, instance: Instance, run: Run, *, reduce: bool = False, is_part: bool = False
    ) -> None:
        """With ``reduce``, ``instance`` has times and weights in their largest whole units.

        A part holds only some of the run's jobs, and so reports nothing.
        """
        self.instance, self.run, self._is_part = instance, run, is_part
        self._stated, self._unit = instance, 1
        if reduce:
            tick = int(np.gcd.reduce([*instance.release, *instance.due, *instance.lengths]))
            grain = int(np.gcd.reduce(instance.weight)) or 1
            self._unit = tick * grain
            self.instance = replace(
                instance,
                release=instance.release // tick,
                due=instance.due // tick,
                weight=instance.weight // grain,
            ).with_lengths(instance.lengths // tick)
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
            if self._is_part:
                return
            if self._unit > 1:
                starts = starts_by_job(self._stated, order)
            self.run.report_solution(Solution(starts=self._stated.file_times(starts)))

    def raise_bound(self, bound: int) -> None:
        """No schedule that beats the incumbent costs less than ``bound``."""
        if (bound := min(bound, self.cost)) > self.bound:
            self.bound = bound
            if not self._is_part:
                self.run.report_bound(self.in_file_units(bound))

    def in_file_units(self, cost: int) -> float:
        return cost * self._unit / (self._stated.time_scale * self._stated.weight_scale)

    def declare_optimal(self) -> None:
        self.raise_bound(self.cost)
