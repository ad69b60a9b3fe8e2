"""Hands nodes to the backend, whose cuts and presolve suit small ones with many ties."""

import math
from dataclasses import replace

from optbench import milp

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


class Leaves:
    def __init__(self, incumbent: Incumbent) -> None:
        self.count = self.iterations = 0
        self._incumbent = incumbent
        self._wasted, self._smallest_failure = 0.0, math.inf

    def least_stall(self, dual: NodeBound) -> float:
        """Until it fails, trust that the backend closes a small node sooner than splits would."""
        coefficients = dual.sheet.plans * len(dual.sheet.program.by_row[1])
        return _SMALL_STALL * (coefficients <= _FIRST_SIZE and not self._wasted)

    def attempt(self, program: PlanProgram, dual: NodeBound, horizon: float, stalls: float) -> bool:
        """Like ``close``, if that looks quicker than splitting the node."""
        run = self._incumbent.run
        began = run.elapsed
        if stalls < 1 or dual.size > min(_FIRST_SIZE * 2 ** min(stalls - 1, 10), _LARGEST_SIZE):
            return False
        if self._wasted > _SHARE * began and 2 * dual.size > self._smallest_failure:
            return False
        if self.close(program, dual, horizon, max(_LEAST_SECONDS, _SHARE * began)):
            return True
        self._wasted += run.elapsed - began
        self._smallest_failure = min(self._smallest_failure, dual.size)
        return False

    def close(
        self, program: PlanProgram, dual: NodeBound, horizon: float, seconds: float = math.inf
    ) -> bool:
        """Whether rounding, or else the backend in that time, leaves nothing within the horizon."""
        incumbent = self._incumbent
        incumbent.round(program, dual, is_last_chance=True)
        target = min(horizon, incumbent.cutoff)
        if dual.bound > target:
            return True

        def take(values: Floats) -> None:
            incumbent.offer(program.flows.solution_of(program.flow_of_model(dual, values)))

        self.count += 1
        model = program.model(dual, target)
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
