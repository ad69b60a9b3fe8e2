"""A user's CpModel, for ``solve_native``."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model_helper import FlatIntExpr

from optbench.milp.backends.cpsat.search import Point, search
from optbench.milp.model import Floats, ModelBuilder
from optbench.milp.options import Options, Result
from optbench.milp.progress import Progress


class OwnModel:
    is_linear = False
    doubt: str | None = None

    def __init__(self, model: cp_model.CpModel, callback: object) -> None:
        if callback:
            raise TypeError("this solver takes no callback=; each solution goes to decode")
        proto = model.proto
        self._model, self.row_count = model, len(proto.constraints)
        if proto.has_floating_point_objective():
            self.maximise = proto.floating_point_objective.maximize
        else:
            self.maximise = proto.has_objective() and proto.objective.scaling_factor < 0
        builder = ModelBuilder()
        builder.add_variables(len(proto.variables), lower=-math.inf, integer=True)
        self.linear_part = builder.build(maximise=self.maximise)
        self._point: Point = ()
        self._objective = math.nan

    def settings(self, names: Iterable[str]) -> dict[str, Any]:
        return {}

    def value(self, thing: Any, values: Floats) -> int | None:
        """In the solution that is being reported, whose integers a float may not hold."""
        if not isinstance(thing, cp_model.LinearExpr):
            return None
        if isinstance(thing, cp_model.IntVar):
            return self._point[thing.index]
        flat = FlatIntExpr(thing)
        pairs = zip(flat.vars, flat.coeffs, strict=True)
        return flat.offset + sum(factor * self._point[each.index] for each, factor in pairs)

    def objective(self, values: Floats) -> float:
        return self._objective

    def solve(self, options: Options, progress: Progress) -> Result:
        def on_solution(point: Point, objective: float) -> None:
            self._point, self._objective = point, objective
            progress.solution(np.array(point, np.float64))

        result = search(self._model, options, progress, on_solution, progress.bound)
        if math.isnan(self._objective):
            return replace(result, bound=progress.best_bound)
        values = np.array(self._point, np.float64)
        return replace(result, values=values, objective=self._objective, bound=progress.best_bound)
