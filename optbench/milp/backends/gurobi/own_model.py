"""A user's gurobipy model, for ``solve_native``."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy import sparse

from optbench.milp.backends.gurobi.licence import translated_errors
from optbench.milp.backends.gurobi.solve import (
    configure,
    final_state,
    optimise_to_the_end,
    stream_bound,
)
from optbench.milp.model import Floats, Model
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.progress import Progress

Callback = Callable[[gurobipy.Model, int], None]
_SEMI = {GRB.SEMICONT, GRB.SEMIINT}


class OwnModel:
    def __init__(self, model: gurobipy.Model, callback: Callback | None) -> None:
        model.update()
        self._model, self._variables = model, model.getVars()
        self.row_count = model.NumConstrs
        self._callback, self.linear_part = callback, _linear_part(model)
        self.maximise = self.linear_part.maximise
        has_several = model.NumObj > 1 or model.NumScenarios > 0
        self.doubt = "the model has several objectives or scenarios" if has_several else None
        others = model.IsQP, model.IsQCP, model.NumSOS, model.NumGenConstrs, model.NumPWLObjVars
        is_semi = model.IsMIP and not _SEMI.isdisjoint(model.getAttr("VType", self._variables))
        self.is_linear = not (any(others) or is_semi or has_several or callback)
        self._reported = math.nan
        self._candidates: list[tuple[Floats, float]] = []

    def settings(self, names: Iterable[str]) -> dict[str, Any]:
        known = filter(None, map(self._model.getParamInfo, names))
        return {name: value for name, _, value, _, _, default in known if value != default}

    def value(self, thing: Any, values: Floats) -> float | None:
        return float(values[thing.index]) if isinstance(thing, gurobipy.Var) else None

    def objective(self, values: Floats) -> float:
        """Of the solution that is being reported: it may have quadratic or piecewise terms."""
        return self._reported

    def solve(self, options: Options, progress: Progress) -> Result:
        model, callback = self._model, self._callback

        def listen(_: gurobipy.Model, where: int) -> None:
            if not progress.survives(lambda: self._stream(where, progress, callback)):
                model.terminate()

        def optimise() -> None:
            if callback:  # which may stop the search on purpose
                model.optimize(listen)
            else:
                optimise_to_the_end(model, listen, options, progress)

        size = f"{len(self._variables):,} variables, {self.row_count:,} constraints"
        with translated_errors(f"the model ({size})"):
            configure(model, options, progress)
            optimise()
            if model.Status == GRB.INF_OR_UNBD:
                model.Params.DualReductions, model.Params.TimeLimit = 0, progress.wall_seconds
                optimise()
        is_overdue = progress.must_stop and not progress.failure
        result = final_state(model, may_be_stopped=callback is not None or is_overdue)
        if not model.SolCount:
            return result
        if model.Status == GRB.UNBOUNDED:
            return replace(result, outcome=Outcome.UNBOUNDED)
        values = np.array(model.getAttr("X", self._variables))
        self._reported = model.ObjVal
        if not model.IsMIP and result.outcome is Outcome.OPTIMAL:
            if self.is_linear:
                result = replace(result, duals=np.array(model.getAttr("Pi", model.getConstrs())))
            else:
                result = replace(result, bound=getattr(model, "ObjBound", None))
        return replace(result, values=values, objective=model.ObjVal)

    def _stream(self, where: int, progress: Progress, callback: Callback | None) -> None:
        model = self._model
        if callback:
            callback(model, where)
        if where == GRB.Callback.MIPSOL:
            values = np.array(model.cbGetSolution(self._variables))
            objective = model.cbGet(GRB.Callback.MIPSOL_OBJ)
            if callback:  # which may have cut it off by a lazy constraint
                self._candidates.append((values, objective))
            else:
                self._report(values, objective, progress)
        elif where == GRB.Callback.MIP:
            self._report_accepted(model.cbGet(GRB.Callback.MIP_OBJBST), progress)
            stream_bound(model, progress)

    def _report_accepted(self, best: float, progress: Progress) -> None:
        """Of two candidates as good as the incumbent, only the final state tells which it is."""
        matching = [found for found in self._candidates if math.isclose(found[1], best)]
        if len(matching) == 1:
            self._report(*matching[0], progress)
        self._candidates.clear()

    def _report(self, values: Floats, objective: float, progress: Progress) -> None:
        self._reported = objective
        progress.solution(values)


def _linear_part(model: gurobipy.Model) -> Model:
    variables, rows = model.getVars(), model.getConstrs()
    cost, lower, upper = (np.array(model.getAttr(key, variables)) for key in ("Obj", "LB", "UB"))
    kinds = np.array(model.getAttr("VType", variables), str)
    senses, sides = np.array(model.getAttr("Sense", rows), str), model.getAttr("RHS", rows)
    is_binary, is_semi = kinds == GRB.BINARY, np.isin(kinds, list(_SEMI))
    return Model(
        cost,
        np.select([is_binary, is_semi], [np.maximum(lower, 0), np.minimum(lower, 0)], lower),
        np.where(is_binary, np.minimum(upper, 1), upper),
        np.isin(kinds, [GRB.BINARY, GRB.INTEGER, GRB.SEMIINT]),
        sparse.csr_array(model.getA() if rows else (0, len(variables))),
        np.where(senses == GRB.LESS_EQUAL, -np.inf, sides),
        np.where(senses == GRB.GREATER_EQUAL, np.inf, sides),
        model.ObjCon,
        model.ModelSense == GRB.MAXIMIZE,
    )
