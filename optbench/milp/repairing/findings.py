"""The best checked point and the best bound of a search. A point that fails is mended first.

Costs and floors are objectives and bounds times the model's sign, so that less is better.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optbench.errors import InvalidSolutionError
from optbench.milp.model import Floats, Model
from optbench.milp.numerics.assessment import Rules
from optbench.milp.numerics.forms import counted_from
from optbench.milp.numerics.proofs import is_closed
from optbench.milp.options import NearMiss, Options, Outcome, Result

CONTRADICTED = "the solver contradicted a solution that it had found"
_BOUND_NOISE = 1e-5


def with_integers_kept(
    model: Model, values: Floats, solve_lp: Callable[[Model], Floats | None]
) -> Floats | None:
    """The best point that has these integers, once they are rounded."""
    origin = np.where(model.integer, np.round(values), 0)
    if model.integer.all():
        return origin
    lower, upper = (np.where(model.integer, origin, end) for end in (model.lower, model.upper))
    found = solve_lp(counted_from(replace(model, lower=lower, upper=upper), origin).relaxed())
    return None if found is None else origin + found


class Findings:
    """Passes on to the callbacks of ``options`` only what holds."""

    def __init__(
        self,
        model: Model,
        options: Options,
        rules: Rules,
        mend: Callable[[Floats], Floats | None],
    ) -> None:
        self._model, self._options, self.rules, self._mend = model, options, rules, mend
        self.best: Floats | None = None
        self.cost, self.floor = math.inf, -math.inf
        self.latest: Floats | None = None
        """The solver's latest point, as it gave it."""
        self.has_missed = False
        """Whether that point failed."""
        self.repairs = 0

    @property
    def objective(self) -> float | None:
        return None if self.best is None else self._model.sign * self.cost

    def offer(self, values: Floats) -> None:
        if self.latest is not None and np.array_equal(values, self.latest):
            return
        self.latest, self.has_missed = values, not self._is_taken(values)
        if self.has_missed:
            self.repairs += 1
            if (mended := self._mend(values)) is not None:
                self._is_taken(mended)
        if self.floor > self.cost and not is_closed(self.cost, self.floor, Options()):
            floor = self.floor
            self.withdraw(CONTRADICTED)
            self.raise_floor(floor)

    def trust(self, values: Floats) -> None:
        """Make a point the best one, unchecked."""
        self.best, self.cost = values, self._model.sign * self._model.objective(values)

    def raise_floor(self, floor: float) -> None:
        if not self.beats(floor) and self.floor < (floor := min(floor, self.cost)) < math.inf:
            self.floor = floor
            if self._options.on_bound:
                self._options.on_bound(self._model.sign * floor)

    def withdraw(self, reason: str) -> None:
        """Take back every bound so far."""
        if self.floor > -math.inf and self._options.on_doubt:
            self._options.on_doubt(reason, withdraw=True)
        self.floor = -math.inf

    def beats(self, floor: float) -> bool:
        return floor - self.cost > _BOUND_NOISE * max(1, abs(self.cost))

    def meets(self, floor: float) -> bool:
        """Whether nothing above this floor is worth a search."""
        is_near = self.best is not None and is_closed(self.cost, floor, self._options)
        return floor >= self.cost or is_near

    def lies_in(self, part: Model) -> bool:
        if self.best is None:
            return False
        return bool(((part.lower <= self.best) & (self.best <= part.upper))[part.integer].all())

    def contradicts(self, result: Result, part: Model) -> bool:
        is_beaten = result.bound is not None and self.beats(part.sign * result.bound)
        return (is_beaten or result.outcome is Outcome.INFEASIBLE) and self.lies_in(part)

    def _is_taken(self, values: Floats) -> bool:
        assessment = self.rules.assess(values)
        if not assessment.holds:
            return False
        cost = self._model.sign * self._model.objective(assessment.point)
        if cost < self.cost and self._options.on_solution:
            try:
                self._options.on_solution(assessment.point)
            except (NearMiss, InvalidSolutionError):
                return False
        if cost <= self.cost:
            self.best, self.cost = assessment.point, cost
        return True
