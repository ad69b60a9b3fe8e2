"""Bounds and reduced costs of a large linear program, by restarted primal-dual iterations.

Every variable lies between 0 and a finite limit, so any multipliers of the right signs prove a
bound. Nothing rests on convergence.
"""

import math

import numpy as np

from optbench.milp import Model

from .primal_dual import iterate
from .route_arcs import Floats

_STEPS = 100
_ROUNDING = 1e-13
"""A generous share of the summed magnitudes, taken off the bound for floating-point error."""


class DualBound:
    """For a minimum over equations and upper limits.

    A point that uses no discarded variable costs at least ``value``, plus ``penalties[j]`` for each
    unit of variable j.
    """

    def __init__(self, model: Model) -> None:
        self.value = -math.inf
        self.penalties = np.zeros(model.variable_count)
        self.primal_value = math.inf
        """The cost of the latest point, which is only nearly feasible."""
        self.iterations = 0
        self._model = model
        self._kept = np.arange(model.variable_count)
        self._primal = np.zeros((3, model.variable_count))
        self._dual = np.zeros((3, model.row_count))
        """Both hold the iterate, its image under one step, and the point of the last restart."""
        self._weight = float(np.median(model.cost[model.cost > 0])) if model.cost.any() else 1.0
        self._age, self._first_residual, self._last_residual = 0, math.inf, math.inf
        self._load()

    def advance(self) -> None:
        residual = iterate(
            self._by_row, self._by_column, self._cost, self._upper, self._model.row_upper,
            self._ceiling, self._primal, self._dual, self._primal_steps / self._weight,
            self._dual_steps * self._weight, self._age, _STEPS,
        )  # fmt: skip
        self.iterations += _STEPS
        self._age += _STEPS
        self._evaluate()
        if self._age == _STEPS:
            self._first_residual = residual
        has_fallen = residual < 0.2 * self._first_residual
        has_turned = self._last_residual < residual < 0.8 * self._first_residual
        self._last_residual = residual
        if has_fallen or has_turned or self._age > 0.3 * self.iterations:
            self._restart()

    def point(self) -> Floats:
        values = np.zeros(self._model.variable_count)
        values[self._kept] = self._primal[1]
        return values

    def discard_beyond(self, limit: float) -> None:
        """Drop variables of which one unit would cost more than the limit, once they are many."""
        stays = self.value + self.penalties[self._kept] <= limit
        if stays.sum() < 0.8 * len(stays):
            self.penalties[self._kept[~stays]] = math.inf
            self._kept = self._kept[stays]
            self._primal = np.ascontiguousarray(self._primal[:, stays])
            self._load()

    def _load(self) -> None:
        model = self._model
        self._matrix = matrix = model.matrix[:, self._kept]
        self._by_row, self._by_column = (
            (part.indptr.astype(np.uint32), part.indices.astype(np.uint32), part.data)
            for part in (matrix, matrix.tocsc())
        )
        self._cost, self._upper = model.cost[self._kept], model.upper[self._kept]
        self._ceiling = np.where(np.isfinite(model.row_lower), math.inf, 0.0)
        self._column_sums = abs(matrix).sum(axis=0)
        self._primal_steps = 0.99 / np.maximum(self._column_sums, 1.0)
        self._dual_steps = 0.99 / np.maximum(abs(matrix).sum(axis=1), 1.0)
        self._anchor()

    def _evaluate(self) -> None:
        duals, sides = self._dual[1], self._model.row_upper
        reduced = self._cost - duals @ self._matrix
        value = (duals * sides).sum() + (np.minimum(reduced, 0.0) * self._upper).sum()
        magnitudes = self._cost + self._column_sums * np.abs(duals).max(initial=0.0)
        value -= _ROUNDING * (magnitudes * self._upper)[reduced < _ROUNDING * magnitudes].sum()
        self.primal_value = float((self._cost * self._primal[1]).sum())
        if value > self.value:
            self.value = float(value)
            self.penalties[self._kept] = np.maximum(reduced, 0.0) * (1 - _ROUNDING)

    def _restart(self) -> None:
        """Also moves the balance of the step sizes towards that of the distances covered."""
        primal = ((self._primal[1] - self._primal[2]) ** 2 / self._primal_steps).sum()
        dual = ((self._dual[1] - self._dual[2]) ** 2 / self._dual_steps).sum()
        if min(primal, dual) > 1e-16:
            self._weight = math.sqrt(self._weight * math.sqrt(dual / primal))
        self._anchor()

    def _anchor(self) -> None:
        self._primal[:], self._dual[:] = self._primal[1].copy(), self._dual[1].copy()
        self._age, self._first_residual, self._last_residual = 0, math.inf, math.inf
