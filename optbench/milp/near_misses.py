"""Solvers accept points that break a row by a little. These are mended before anyone sees them."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optbench.errors import InvalidSolutionError
from optbench.milp.model import Floats, Model
from optbench.milp.options import NearMiss
from optbench.milp.scaling import scaled_limits

TIGHT_TOLERANCE = 1e-9
_ALLOWED_EXCESS = 1e-5
_ROUNDING_NOISE = 1e-15
_CONTINUOUS_NOISE = 1e-9


class Screen:
    """Passes on the points that hold, and keeps the best. It sees the model as the solver does."""

    def __init__(
        self,
        model: Model,
        row_factors: Floats,
        on_solution: Callable[[Floats], None] | None,
        solve_lp: Callable[[Model], Floats | None],
    ) -> None:
        self._model, self._on_solution, self._solve_lp = model, on_solution, solve_lp
        self._sign = -1.0 if model.maximise else 1.0
        self._amounts = abs(model.matrix)
        self._is_mixed = self._amounts @ ~model.integer > 0
        # A row of integers alone can be judged in the caller's units, however large these are.
        # One that was shrunk for its big M is judged in the units of its continuous variables.
        continuous = np.zeros(model.row_count)
        if (row_factors < 1).any():
            continuous = self._amounts @ ~model.integer
        self._row_units = np.minimum(np.maximum(row_factors, continuous), 1)
        self._allowed = _ALLOWED_EXCESS * self._row_units
        self._last: Floats | None = None
        self.best: Floats | None = None
        self.has_missed = False
        """Whether the solver's latest point did not hold as it was."""

    def offer(self, values: Floats) -> None:
        if self._last is not None and np.array_equal(values, self._last):
            return
        self._last = values
        rounded = np.where(self._model.integer, np.round(values), values)
        holds = self._model.is_linear_program or not self._broken_rows(rounded).any()
        self.has_missed = not (holds and self._is_taken(values))
        if self.has_missed and (repaired := self._repaired(rounded)) is not None:
            self._is_taken(repaired)

    def _is_taken(self, values: Floats) -> bool:
        cost, best = self._cost(values), math.inf if self.best is None else self._cost(self.best)
        if cost < best and self._on_solution:
            try:
                self._on_solution(values)
            except (NearMiss, InvalidSolutionError):
                return False
        if cost <= best:
            self.best = values
        return True

    def _cost(self, values: Floats) -> float:
        return self._sign * self._model.objective(values)

    def _broken_rows(self, values: Floats) -> np.ndarray:
        activity = self._model.matrix @ values
        excess = np.maximum(self._model.row_lower - activity, activity - self._model.row_upper)
        amounts = np.abs(values)
        noise = _CONTINUOUS_NOISE * (self._amounts @ np.where(self._model.integer, 0, amounts))
        allowed = np.minimum(self._allowed + noise, _ALLOWED_EXCESS)
        return excess > allowed + _ROUNDING_NOISE * (self._amounts @ amounts)

    def _repaired(self, rounded: Floats) -> Floats | None:
        """The best point with these integers."""
        model, free, rows = self._model, ~self._model.integer, self._is_mixed
        if model.is_linear_program or self._broken_rows(rounded)[~rows].any():
            return None
        if not free.any():
            return rounded
        repaired = np.where(free, 0.0, rounded)
        used = (model.matrix @ repaired)[rows]
        growth = np.exp2(-np.ceil(np.log2(self._row_units[rows])))
        rest = replace(
            model,
            cost=model.cost[free],
            lower=model.lower[free],
            upper=model.upper[free],
            integer=model.integer[free],
            matrix=model.matrix[rows][:, free].multiply(growth[:, None]).tocsr(),
            row_lower=scaled_limits(model.row_lower[rows] - used, growth),
            row_upper=scaled_limits(model.row_upper[rows] - used, growth),
        )
        values = self._solve_lp(rest)
        if values is None:
            return None
        repaired[free] = values
        return repaired
