"""Solves a model on COPT."""

from dataclasses import replace
from typing import Any

import coptpy
import numpy as np
from coptpy import COPT
from scipy import sparse

from optbench.milp.backends.copt.licence import new_model, translated_errors
from optbench.milp.extras import Products
from optbench.milp.model import Floats, Model
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.progress import Progress

_OUTCOMES = {
    COPT.OPTIMAL: Outcome.OPTIMAL,
    COPT.INFEASIBLE: Outcome.INFEASIBLE,
    COPT.UNBOUNDED: Outcome.INFEASIBLE_OR_UNBOUNDED,  # which says only that a ray exists
    COPT.INF_OR_UNB: Outcome.INFEASIBLE_OR_UNBOUNDED,
    **dict.fromkeys(
        (COPT.TIMEOUT, COPT.NODELIMIT, COPT.ITERLIMIT, COPT.INTERRUPTED), Outcome.LIMIT
    ),
}
_LONGEST_TIME_LIMIT = 1e20


def version() -> str:
    return f"{COPT.VERSION_MAJOR}.{COPT.VERSION_MINOR}.{COPT.VERSION_TECHNICAL}"


def solve(model: Model, options: Options, progress: Progress) -> Result:
    return Loaded(model).solve(options, progress)


class Loaded:
    """A model inside COPT, for one solve."""

    def __init__(self, model: Model) -> None:
        self._model, self._copt = model, new_model()
        copt, matrix = self._copt, sparse.csc_matrix(model.matrix)
        matrix.sum_duplicates()
        limits = map(_finite, (model.row_lower, model.row_upper, model.lower, model.upper))
        kinds = np.where(model.integer, COPT.INTEGER, COPT.CONTINUOUS)
        kinds[[row.switch for row in model.extras.indicators]] = COPT.BINARY
        copt.loadMatrix(model.cost, matrix, *limits, kinds.tolist())
        copt.setObjConst(model.offset)
        copt.setObjSense(COPT.MAXIMIZE if model.maximise else COPT.MINIMIZE)
        if model.extras:
            _add_extras(copt, copt.getVars().getAll(), model)

    def solve(self, options: Options, progress: Progress) -> Result:
        model, copt = self._model, self._copt
        size = f"{model.variable_count:,} variables, {model.row_count:,} constraints"
        for name, value in (_settings(options, progress) | options.native_for("copt")).items():
            copt.setParam(name, value)
        if not model.is_continuous:
            if options.start is not None:
                copt.setMipStart(copt.getVars(), options.start.tolist())
                copt.loadMipStart()
            listener = _Listener(copt, progress)
            wanted = COPT.CBCONTEXT_INCUMBENT | COPT.CBCONTEXT_MIPNODE
            if (
                options.on_solution
                or options.on_bound
                or options.propose
                or progress.awaits_interrupt
            ):
                copt.setCallback(listener, wanted)
        with translated_errors(f"the model ({size})"):
            copt.solve()
        if copt.status == COPT.INTERRUPTED and not progress.must_stop:  # it takes Ctrl-C for itself
            raise KeyboardInterrupt
        return self._result()

    def discard(self) -> None:
        self._copt.clear()

    def _result(self) -> Result:
        model, copt, status = self._model, self._copt, self._copt.status
        outcome = _OUTCOMES.get(status, Outcome.LIMIT)
        has_point = outcome is Outcome.OPTIMAL or (copt.ismip and copt.hasmipsol)
        result = Result(
            outcome,
            values=np.array(copt.getValues()) if has_point else None,
            iterations=sum(map(copt.getAttr, ("SimplexIter", "BarrierIter", "PDLPIter"))),
            doubt=None if status in _OUTCOMES else f"COPT gave up, with status {status}",
        )
        if not model.is_continuous:
            return replace(result, bound=copt.bestbnd, nodes=copt.nodecnt)
        if outcome is not Outcome.OPTIMAL:
            return result
        if model.extras:
            return replace(result, bound=copt.objval)
        return replace(result, duals=np.array(copt.getDuals() if model.row_count else []))


class _Listener(coptpy.CallbackBase):
    def __init__(self, copt: coptpy.Model, progress: Progress) -> None:
        super().__init__()
        self._variables, self._progress = copt.getVars(), progress

    def callback(self) -> None:
        if not self._progress.survives(self._stream):
            self.interrupt()

    def _stream(self) -> None:
        progress = self._progress
        if self.where() == COPT.CBCONTEXT_INCUMBENT:
            progress.solution(np.array(self.getIncumbent(self._variables)))
        elif (values := progress.proposal()) is not None:
            self.setSolution(self._variables, values.tolist())
            self.loadSolution()
        progress.bound(self.getInfo(COPT.CbInfo.BestBnd))


def _settings(options: Options, progress: Progress) -> dict[str, Any]:
    settings: dict[str, Any] = {
        "Logging": int(options.log),
        "TimeLimit": min(progress.remaining, _LONGEST_TIME_LIMIT),
        "Threads": options.threads,
        "RandSeed": options.seed,
        "RelGap": options.relative_gap,
        "AbsGap": options.absolute_gap,
    }
    if not options.heuristics:
        settings["HeurLevel"] = 0
    if options.tolerance:
        settings |= {"FeasTol": options.tolerance, "IntTol": options.tolerance}
    return settings


def _add_extras(copt: coptpy.Model, variables: list[coptpy.Var], model: Model) -> None:
    def quadratic(products: Products) -> coptpy.QuadExpr:
        return coptpy.quicksum(c * variables[i] * variables[j] for i, j, c in products.listed())

    extras = model.extras
    if extras.quadratic_cost:
        sense = COPT.MAXIMIZE if model.maximise else COPT.MINIMIZE
        copt.setObjective(copt.getObjective() + quadratic(extras.quadratic_cost), sense)
    for row in extras.rows:
        terms = coptpy.LinExpr([variables[at] for at in row.variables], row.coefficients.tolist())
        if row.switch is None:
            copt.addQConstr(terms + quadratic(row.products), row.sense, row.side)
        else:
            copt.addGenConstrIndicator(
                variables[row.switch], row.holds_at, terms, row.sense, row.side
            )
    for width, members in extras.ordered_sets:
        weights = np.arange(1.0, len(members) + 1).tolist()
        copt.addSOS(width, [variables[at] for at in members], weights)


def _finite(limits: Floats) -> Floats:
    return np.clip(limits, -COPT.INFINITY, COPT.INFINITY)
