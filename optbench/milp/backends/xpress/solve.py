"""Solves a model on Xpress."""

from dataclasses import replace
from typing import Any

import numpy as np
import xpress
from xpress import SolStatus, SolveStatus, StopType

from optbench.milp.backends.rows import OneSidedRows, with_thresholds
from optbench.milp.backends.xpress.licence import new_problem, translated_errors
from optbench.milp.model import Model
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.progress import Progress

_OUTCOMES = {
    SolStatus.OPTIMAL: Outcome.OPTIMAL,
    SolStatus.INFEASIBLE: Outcome.INFEASIBLE,
    SolStatus.UNBOUNDED: Outcome.INFEASIBLE_OR_UNBOUNDED,  # which says only that a ray exists
}
_SHORTEST_TIME_LIMIT, _LONGEST_TIME_LIMIT = 1e-6, 1e20


def version() -> str:
    return xpress.__version__


def solve(model: Model, options: Options, progress: Progress) -> Result:
    return Loaded(model).solve(options, progress)


class Loaded:
    """A model inside Xpress, for one solve."""

    def __init__(self, model: Model) -> None:
        self._model, self._rows, self._problem = model, OneSidedRows.of(model), new_problem()
        self._name = f"the model ({model.variable_count:,} variables, {model.row_count:,} rows)"
        with translated_errors(self._name):
            self._load()
            _add_extras(self._problem, model)

    def solve(self, options: Options, progress: Progress) -> Result:
        problem = self._problem
        with translated_errors(self._name):
            problem.setOutputEnabled(options.log)
            problem.setControl(_settings(self._model, options, progress))
            if not self._model.is_continuous:
                self._listen(options, progress)
                if options.start is not None:
                    problem.addMipSol(options.start)
            if progress.awaits_interrupt:
                problem.addCheckTimeCallback(
                    lambda own, _: own.interrupt() if progress.must_stop else None
                )
            result = self._result(*problem.optimize())
        self.discard()
        return result

    def discard(self) -> None:
        self._problem.reset()

    def _load(self) -> None:
        model, problem, rows = self._model, self._problem, self._rows
        matrix = model.matrix[rows.origins].tocsc()
        matrix.sum_duplicates()
        lower, upper = (
            np.clip(end, -xpress.infinity, xpress.infinity) for end in (model.lower, model.upper)
        )
        # Xpress takes the integers only with whole bounds.
        lower = np.where(model.integer, np.ceil(lower - 1e-9), lower)
        upper = np.where(model.integer, np.floor(upper + 1e-9), upper)
        thresholds, is_semi = with_thresholds(model)
        discrete = np.flatnonzero(model.integer | is_semi)
        problem.loadMIP(
            "model",
            rows.senses.tolist(),
            rows.sides,
            objcoef=model.cost,
            start=matrix.indptr,
            rowind=matrix.indices,
            rowcoef=matrix.data,
            lb=lower,
            ub=upper,
            coltype=np.array([*"CISR"])[model.integer + 2 * is_semi][discrete].tolist(),
            entind=discrete,
            limit=np.where(is_semi, thresholds, 0)[discrete],
        )
        problem.chgObj([-1], [-model.offset])
        problem.chgObjSense(
            xpress.ObjSense.MAXIMIZE if model.maximise else xpress.ObjSense.MINIMIZE
        )

    def _listen(self, options: Options, progress: Progress) -> None:
        def on_solution(problem: xpress.problem, _: Any) -> None:
            if not progress.survives(
                lambda: progress.solution(np.array(problem.getCallbackSolution()))
            ):
                problem.interrupt()

        def poll(problem: xpress.problem) -> None:
            progress.bound(problem.attributes.bestbound, at_root=problem.attributes.nodes <= 1)
            if (values := progress.proposal()) is not None:
                problem.addMipSol(values)

        def on_node(problem: xpress.problem, _: Any) -> None:
            if not progress.survives(lambda: poll(problem)):
                problem.interrupt()

        if options.on_solution or options.on_bound or options.propose:
            self._problem.addIntsolCallback(on_solution)
            self._problem.addOptnodeCallback(on_node)

    def _result(self, ending: SolveStatus, status: SolStatus) -> Result:
        model, problem = self._model, self._problem
        facts = problem.attributes
        if facts.stopstatus == StopType.CTRLC:
            raise KeyboardInterrupt
        if facts.stopstatus == StopType.MEMORYERROR:
            raise MemoryError("Xpress ran out of memory")
        has_point = status in (SolStatus.OPTIMAL, SolStatus.FEASIBLE)
        has_failed = ending == SolveStatus.FAILED
        result = Result(
            _OUTCOMES.get(status, Outcome.LIMIT),
            values=np.array(problem.getSolution()) if has_point else None,
            iterations=facts.simplexiter + facts.bariter,
            doubt=f"Xpress gave up, with {StopType(facts.stopstatus).name}" if has_failed else None,
        )
        if not model.is_continuous:
            has_bound = facts.mipstatus > xpress.MIPStatus.LP_NOT_OPTIMAL
            return replace(result, bound=facts.bestbound if has_bound else None, nodes=facts.nodes)
        if result.outcome is not Outcome.OPTIMAL:
            return result
        if model.extras:
            return replace(result, bound=facts.bardualobj if facts.bariter else facts.objval)
        return replace(result, duals=self._rows.joined(problem.getDuals() if facts.rows else []))


def _settings(model: Model, options: Options, progress: Progress) -> dict[str, Any]:
    settings: dict[str, Any] = {
        "timelimit": float(
            np.clip(progress.wall_seconds, _SHORTEST_TIME_LIMIT, _LONGEST_TIME_LIMIT)
        ),
        "threads": options.threads,
        "randomseed": options.seed,
        "miprelstop": options.relative_gap,
        "mipabsstop": options.absolute_gap,
        # By default it prunes whatever beats the incumbent by less than 1e-4 of it, or by 1e-5.
        "miprelcutoff": 0.0,
        "mipaddcutoff": -model.sign * min(options.absolute_gap, 1e-9),
    }
    if model.extras.is_quadratic:  # its barrier method would stop 1e-5 short of the optimum
        settings["bargapstop"] = 1e-9
    if not options.heuristics:
        settings["heuremphasis"] = 0
    if options.tolerance:
        settings |= {"feastol": options.tolerance, "miptol": options.tolerance}
    return settings | options.native_for("xpress")


def _add_extras(problem: xpress.problem, model: Model) -> None:
    extras = model.extras
    if cost := extras.quadratic_cost:
        problem.chgMQObj(
            cost.first, cost.second, cost.coefficients * (1 + (cost.first == cost.second))
        )
    for at, row in enumerate(extras.rows, problem.attributes.rows):
        span = [0, len(row.variables)]
        problem.addRows([row.sense], [row.side], None, span, row.variables, row.coefficients)
        if row.switch is None:
            first, second, coefficients = (
                row.products.first,
                row.products.second,
                row.products.coefficients,
            )
            problem.addQMatrix(at, first, second, coefficients / (1 + (first != second)))
        else:
            problem.setIndicators([at], [row.switch], [1 if row.holds_at else -1])
    for width, members in extras.ordered_sets:
        problem.addSets([str(width)], [0, len(members)], members, np.arange(1.0, len(members) + 1))
