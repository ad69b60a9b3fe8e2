"""The best solution and bound of a proof, and the heuristics that get a share of its time."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from optbench import milp
from optbench.algorithm import Run
from optbench.milp.within_run import round_bound
from optbench.problems.rppdp.types import Instance, Solution

from ..heuristic.adaptive_search import AdaptiveSearch, SearchParameters
from ..heuristic.search_state import Paths
from ..model.cost_scale import has_whole_costs
from ..model.route_arcs import RouteArcs
from ..plans.node_bound import NodeBound
from ..plans.plan_program import PlanProgram
from .rounding import round_plans

_FIRST_RUN_SHARE = 0.25
_SEARCH_SHARE, _ROUNDING_SHARE = 0.05, 0.1
_EARLY_SHARE, _EARLY_SECONDS = 0.1, 2.0
"""At first ALNS gets more, since it often ends an easy proof by meeting the bound."""
_NEARLY_WHOLE = 0.01
_TOLERANCE = 1e-10
_BACKEND_NOISE = 1e-7


class OutOfTimeError(Exception):
    pass


class Incumbent:
    """The optimum lies between ``lower`` and ``upper``, the cost of the best solution."""

    def __init__(self, instance: Instance, arcs: RouteArcs, run: Run, unit: float = 1.0) -> None:
        """The costs of ``instance`` count in ``unit`` of the money in which the run reports."""
        self.unit = unit
        self.run, self.is_whole = run, has_whole_costs(instance)
        self.search = AdaptiveSearch(instance, SearchParameters(), run.seed, arcs)
        self.lower, self.upper = 0.0, math.inf
        self.nodes = 0
        """Of all trees."""
        self._instance = instance
        self._searched = self._rounded = 0.0
        run.report_bound(0)
        self.improve(_FIRST_RUN_SHARE * run.remaining, runs=1)

    @property
    def cutoff(self) -> float:
        """The most that a solution worth finding may cost."""
        return self.upper - 1 if self.is_whole else self.upper * (1 - _TOLERANCE) - _TOLERANCE

    @property
    def is_proved(self) -> bool:
        return self.lower > self.cutoff

    @property
    def proof_seconds(self) -> float:
        """The time that has not gone to heuristics."""
        return self.run.elapsed - self._searched - self._rounded

    def options(self, **choices: Any) -> milp.Options:
        return milp.options_for(self.run, whole_objective=self.is_whole, **choices)

    def prove(self, bound: float) -> None:
        """The bound need hold only for solutions within the cutoff."""
        if bound > self.lower:
            bound = self.upper if bound > self.cutoff else bound
            self.lower = round_bound(bound) if self.is_whole else bound
            self.run.report_bound(self.lower * self.unit)

    def prove_from_backend(self, bound: float) -> None:
        """Its noise must not lift a bound over the cutoff, where that is a whole step."""
        self.prove(round_bound(bound) if self.is_whole else bound)

    def rules_out(self, bound: float, target: float) -> bool:
        """Whether a backend's bound leaves no better solution within the target."""
        most = min(target, self.cutoff)
        return round_bound(bound) > most if self.is_whole else bound >= most * (1 - _BACKEND_NOISE)

    def offer(self, solution: Solution) -> None:
        if (cost := self.search.true_cost(solution)) < self.upper:
            self.upper = cost
            self.run.report_solution(solution)

    def require_time(self) -> None:
        if not self.run.remaining:
            raise OutOfTimeError

    def share_time(self) -> None:
        """Run ALNS if it is owed time, or raise OutOfTimeError."""
        elapsed = self.run.elapsed
        owed = _SEARCH_SHARE * elapsed + _EARLY_SHARE * min(elapsed, _EARLY_SECONDS)
        self.require_time()
        if owed > self._searched:
            self.improve(min(owed - self._searched, self.run.remaining))

    def improve(self, seconds: float, runs: float = math.inf) -> None:
        began = self.run.elapsed
        for solution in self.search.advance(seconds, runs):
            self.offer(solution)
            if self.is_proved:
                break
        self._searched += self.run.elapsed - began

    def target(self, step: float) -> float:
        """So far above the bound, or the cutoff if that is near."""
        if self.lower + 1.5 * step >= self.cutoff:
            return self.cutoff
        return math.floor(self.lower + step) if self.is_whole else self.lower + step

    def above(self, cost: float) -> float:
        """The least that a dearer solution can cost."""
        return cost + 1 if self.is_whole else math.nextafter(cost, math.inf)

    @property
    def may_polish(self) -> bool:
        return self._rounded < _ROUNDING_SHARE * self.run.elapsed

    def polish(self, paths: Callable[[], Paths], *, anneals: bool = True) -> None:
        """Offer these plans, or what a brief ALNS makes of them."""
        began = self.run.elapsed
        if solution := self.search.polish(paths(), anneals=anneals):
            self.offer(solution)
        self._rounded += self.run.elapsed - began

    def round(self, program: PlanProgram, node: NodeBound, *, is_last_chance: bool = False) -> None:
        """Look near fractional plans, briefly with ALNS if there is time for that."""
        uses, anneals = program.uses(node.sheet, node.point), is_last_chance or self.may_polish
        if anneals or np.minimum(uses, 1 - uses).sum() < _NEARLY_WHOLE * uses.sum():
            flow = program.flow(node.sheet, node.point)
            paths = partial(round_plans, self._instance, program.flows.arcs, uses, flow)
            self.polish(paths, anneals=anneals)
