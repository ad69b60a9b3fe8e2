"""A user's highspy model, for ``solve_native``."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from optbench.milp.backends.highs.solve import search
from optbench.milp.model import Floats, Model
from optbench.milp.numerics.dual_bound import dual_bound
from optbench.milp.options import Options, Result
from optbench.milp.progress import Progress

_Kind = highspy.HighsVarType


class OwnModel:
    def __init__(self, model: highspy.Highs, callback: object) -> None:
        if callback:
            raise TypeError("this solver takes no callback=; attach handlers to the model itself")
        self._model, program = model, model.getLp()
        kinds = np.array([*map(int, program.integrality_)] or [0] * program.num_col_)
        is_semi = np.isin(kinds, [int(_Kind.kSemiContinuous), int(_Kind.kSemiInteger)])
        self.linear_part = Model(
            np.array(program.col_cost_, np.float64),
            np.where(is_semi, np.minimum(program.col_lower_, 0), program.col_lower_),
            np.array(program.col_upper_, np.float64),
            np.isin(kinds, [int(_Kind.kInteger), int(_Kind.kSemiInteger)]),
            _matrix(program),
            np.array(program.row_lower_, np.float64),
            np.array(program.row_upper_, np.float64),
            program.offset_,
            program.sense_ == highspy.ObjSense.kMaximize,
        )
        self._is_continuous = not kinds.any()
        self.row_count = program.num_row_
        self.maximise = self.linear_part.maximise
        has_several = model.getNumLinearObjectives() > 0
        self.doubt = "the model has several objectives" if has_several else None
        self.is_linear = not (is_semi.any() or model.getHessianNumNz() or has_several)

    def settings(self, names: Iterable[str]) -> dict[str, Any]:
        own, fresh = self._model.getOptionValue, highspy.Highs().getOptionValue
        return {name: own(name)[1] for name in names if own(name)[1] != fresh(name)[1]}

    def value(self, thing: Any, values: Floats) -> float | None:
        is_variable = isinstance(thing, highspy.highs.highs_var | int | np.integer)
        return float(values[int(thing)]) if is_variable else None

    def objective(self, values: Floats) -> float:
        return self.linear_part.objective(values)

    def solve(self, options: Options, progress: Progress) -> Result:
        result = search(self._model, options, progress, is_linear_program=self._is_continuous)
        if result.values is None:
            return result
        objective = self._model.getObjectiveValue()
        if self._model.getHessianNumNz() and result.duals is not None:
            # HiGHS takes only convex objectives, so the tangent's bound is the model's.
            slope = self._model.getSolution().col_dual + result.duals @ self.linear_part.matrix
            tangent = replace(
                self.linear_part, cost=slope, offset=objective - slope @ result.values
            )
            result = replace(result, bound=dual_bound(tangent, result.values, result.duals))
        return replace(result, objective=objective)


def _matrix(program: highspy.HighsLp) -> sparse.csr_array:
    stored, shape = program.a_matrix_, (program.num_row_, program.num_col_)
    layout = (
        sparse.csc_array if stored.format_ == highspy.MatrixFormat.kColwise else sparse.csr_array
    )
    return layout((stored.value_, stored.index_, stored.start_), shape, np.float64).tocsr()
