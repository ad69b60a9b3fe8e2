"""A model's linear relaxation that is solved again and again under other bounds and costs."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from optbench import milp
from optbench.algorithm import Run
from optbench.milp.incremental import incremental_lp
from optbench.milp.model import Floats, Indices

from ..levels.layout import check_time


class Solved(NamedTuple):
    bound: float
    values: Floats


class WarmLp:
    """Bounds are recomputed from the duals, so they do not rest on the solver's tolerances.

    They hold for all points at which the variables without an upper bound are within ``reach``.
    """

    def __init__(self, model: milp.Model, reach: float, run: Run) -> None:
        self._model, self._reach, self._run = model, reach, run
        self._columns = model.matrix.T.tocsr()
        self._cost, self._lower, self._upper = np.array([model.cost, model.lower, model.upper])
        self._lp = incremental_lp(run.backend, run.seed, run.threads, run.options)
        self._lp.add_columns(model.cost, sparse.csc_array((0, model.variable_count)))
        self._lp.add_rows(model.row_lower, model.row_upper, model.matrix)
        self._lp.set_bounds(np.arange(model.variable_count), model.lower, model.upper)

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._lower[columns], self._upper[columns] = lower, upper
        self._lp.set_bounds(columns, self._lower[columns], self._upper[columns])

    def minimise(self, column: int, sign: float) -> Solved | None:
        """With one variable as the whole objective."""
        for old in np.flatnonzero(self._cost).tolist():
            self._lp.set_cost(old, 0.0)
        self._cost[:] = 0
        self._cost[column] = sign
        self._lp.set_cost(column, sign)
        return self.solve(primal=True)

    def solve(self, primal: bool = False) -> Solved | None:
        """None proves nothing."""
        check_time(self._run)
        result = self._lp.solve(self._run.remaining, primal=primal)
        if result.values is None or result.duals is None:
            return None
        sides = np.where(result.duals > 0, self._model.row_lower, self._model.row_upper)
        is_finite = np.isfinite(sides)
        duals = result.duals * is_finite
        reduced = self._cost - self._columns @ duals
        upper = np.where(np.isfinite(self._upper), self._upper, self._reach)
        bound = duals[is_finite] @ sides[is_finite]
        bound += reduced @ np.where(reduced > 0, self._lower, upper)
        return Solved(float(bound), result.values)
