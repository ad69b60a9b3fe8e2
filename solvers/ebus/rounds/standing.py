"""The best plan and bound of a run, and what a round's surplus proves."""

import math
from functools import cached_property

from optbench.algorithm import Run
from optbench.milp.model import Floats
from optbench.problems.ebus.checker import SLACK, check
from optbench.problems.ebus.types import MILLION, Instance, Solution

from ..common.candidates import Candidate
from ..common.plan_model import PlanModel
from ..common.trimming import trimmed

OBJECTIVE_UNITS = 1e3
"""A gain of 100 % in the ratio is worth this much to the solver, whatever the file's units."""
GAP_MARGIN = 0.95
"""A round aims a little below the wanted gap, lest rounding call for another."""


class Standing:
    """A round maximises the surplus: effect - guess * cost."""

    scale = MILLION
    """From a ratio to the objective."""

    def __init__(self, city: Instance, candidates: list[Candidate], gap: float, run: Run) -> None:
        self.city, self.gap, self.run = city, max(gap, SLACK / 2), run
        self.ratio, self.bound = -math.inf, math.inf
        self.plan: Solution | None = None
        self._candidates, self._nodes, self._iterations = candidates, 0, 0
        self._least_cost = max(city.min_spend, min(each.bus_cost for each in candidates))

    @cached_property
    def plans(self) -> PlanModel:
        return PlanModel(self.city, self._candidates)

    @property
    def is_done(self) -> bool:
        return not self.run.remaining or self.bound <= self.ratio * (1 + self.gap)

    def ratio_of(self, values: Floats) -> float:
        return max(0.0, float(self.plans.effect @ values / (self.plans.cost @ values)))

    def objective(self, guess: float) -> tuple[Floats, float]:
        """A round's objective, and the surplus that a unit of it stands for."""
        gains, size = self._gains(guess)
        unit = (size or self.plans.effect.max() or 1.0) / OBJECTIVE_UNITS
        return gains / unit, unit

    def least_surplus(self, guess: float) -> float:
        """Of a plan that is still worth finding; ``guess`` is at most the best ratio."""
        return (self.ratio * (1 + GAP_MARGIN * self.gap) - guess) * self._least_cost

    def prove(self, guess: float, surplus: float) -> None:
        bound = max(0.0, self._bound_from(guess, surplus))
        if bound < self.bound:
            self.bound = bound
            self.run.report_bound(self.scale * bound)

    def offer(self, plan: Solution) -> float:
        ratio = check(self.city, plan).objective / self.scale
        if ratio > self.ratio:
            self.ratio, self.plan = ratio, plan
            self.run.report_solution(plan)
        return ratio

    def offer_values(self, values: Floats) -> float:
        """Raises InvalidSolutionError if the checker refuses the plan."""
        return self.offer(trimmed(self.city, self.plans.decode(values)))

    def count(self, nodes: int, iterations: int) -> None:
        self._nodes += nodes
        self._iterations += iterations
        self.run.note(nodes=self._nodes, iterations=self._iterations)

    def _gains(self, guess: float) -> tuple[Floats, float]:
        """The surplus, and the least that a doubling of the ratio adds to it."""
        return self.plans.effect - guess * self.plans.cost, guess * self._least_cost

    def _bound_from(self, guess: float, surplus: float) -> float:
        """No plan has effect - guess * cost above ``surplus``; divide that by its cost."""
        cost = self._least_cost if surplus > 0 else self.plans.most_cost
        return guess + surplus / cost


class EffectStanding(Standing):
    """With the effect in place of both the ratio and the surplus. Of equals, the cheaper wins."""

    scale = 1.0
    cost = math.inf

    def ratio_of(self, values: Floats) -> float:
        return max(0.0, float(self.plans.effect @ values))

    def least_surplus(self, guess: float) -> float:
        return self.ratio * (1 + GAP_MARGIN * self.gap)

    def offer(self, plan: Solution) -> float:
        found = check(self.city, plan)
        cost = found.details["capital_cost"] + found.details["operating_cost"]
        if (found.objective, -cost) > (self.ratio, -self.cost):
            self.ratio, self.cost, self.plan = found.objective, cost, plan
            self.run.report_solution(plan)
        return found.objective

    def _gains(self, guess: float) -> tuple[Floats, float]:
        return self.plans.effect, guess

    def _bound_from(self, guess: float, surplus: float) -> float:
        return surplus
