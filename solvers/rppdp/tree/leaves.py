"""Hands nodes to the backend, whose cuts and presolve suit small ones with many ties."""

import math
from dataclasses import replace
from typing import Protocol

from optbench import milp
from optbench.problems.rppdp.types import Solution

from ..model.route_arcs import Floats
from ..plans.node_bound import NodeBound
from ..plans.plan_program import PlanProgram
from .incumbent import Incumbent, OutOfTimeError

_FIRST_SIZE, _LARGEST_SIZE = 8_000, 64_000
"""Coefficients. Each stall above a node doubles how large it may be."""
_SMALL_STALL = 0.25
_SHARE, _LEAST_SECONDS = 0.1, 0.3
"""Of the run so far: the most for one attempt, and for all that fail."""
_TIGHT_TOLERANCE = 1e-9


class Leaf(Protocol):
    """A node of either tree."""

    bound: float
    size: int
    """The coefficients of its model."""

    def round(self) -> None: ...

    def model(self, target: float) -> milp.Model: ...

    def solution(self, values: Floats) -> Solution: ...


class ProgramLeaf:
    def __init__(self, program: PlanProgram, dual: NodeBound, incumbent: Incumbent) -> None:
        self._program, self._dual, self._incumbent = program, dual.tightened(), incumbent
        self.bound, self.size = self._dual.bound, self._dual.size

    def round(self) -> None:
        self._incumbent.round(self._program, self._dual, is_last_chance=True)

    def model(self, target: float) -> milp.Model:
        return self._program.model(self._dual, target)

    def solution(self, values: Floats) -> Solution:
        return self._program.flows.solution_of(self._program.flow_of_model(self._dual, values))


class Leaves:
    def __init__(self, incumbent: Incumbent) -> None:
        self.count = self.iterations = 0
        self._incumbent = incumbent
        self._wasted, self._smallest_failure = 0.0, math.inf

    def least_stall(self, dual: NodeBound) -> float:
        """Until it fails, trust that the backend closes a small node sooner than splits would."""
        coefficients = dual.sheet.plans * len(dual.sheet.program.by_row[1])
        return _SMALL_STALL * (coefficients <= _FIRST_SIZE and not self._wasted)

    def attempt(self, leaf: Leaf, horizon: float, stalls: float) -> bool:
        """Like ``close``, if that looks quicker than splitting the node."""
        run = self._incumbent.run
        began = run.elapsed
        if stalls < 1 or leaf.size > min(_FIRST_SIZE * 2 ** min(stalls - 1, 10), _LARGEST_SIZE):
            return False
        if self._wasted > _SHARE * began and 2 * leaf.size > self._smallest_failure:
            return False
        if self.close(leaf, horizon, max(_LEAST_SECONDS, _SHARE * began)):
            return True
        self._wasted += run.elapsed - began
        self._smallest_failure = min(self._smallest_failure, leaf.size)
        return False

    def close(self, leaf: Leaf, horizon: float, seconds: float = math.inf) -> bool:
        """Whether rounding, or else the backend in that time, leaves nothing within the horizon."""
        incumbent = self._incumbent
        leaf.round()
        target = min(horizon, incumbent.cutoff)
        if leaf.bound > target:
            return True

        def take(values: Floats) -> None:
            incumbent.offer(leaf.solution(values))

        self.count += 1
        model = leaf.model(target)
        # A point that is whole only within the tolerance may cost more than the backend thinks.
        for choices in ({}, {"tolerance": _TIGHT_TOLERANCE}):
            options = incumbent.options(on_solution=take, **choices)
            options = replace(options, time_limit=min(seconds, options.time_limit))
            result = milp.solve(model, incumbent.run.backend, options)
            self.iterations += result.iterations or 0
            if result.outcome is milp.Outcome.LIMIT:
                if options.time_limit < seconds and not result.doubt:
                    raise OutOfTimeError
                return False
            if result.bound is None:
                return result.outcome is milp.Outcome.INFEASIBLE
            if incumbent.rules_out(result.bound, target):
                return True
        incumbent.run.report_doubt("the backend's best plans cost more than it reckons")
        return False
