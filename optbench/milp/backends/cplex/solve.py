"""Solves a model on CPLEX."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import Any

import cplex
import numpy as np
from cplex.callbacks import Context
from cplex.exceptions import CplexSolverError, error_codes

from optbench.errors import UnavailableError
from optbench.milp.backends.contract import UNLIMITED, Part
from optbench.milp.backends.cplex.options import parameter
from optbench.milp.backends.rows import OneSidedRows, with_thresholds
from optbench.milp.model import Model
from optbench.milp.numerics.convexity import parts_of
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.progress import Progress
from optbench.system.measuring import clock

_FREE_LICENCE_SIZE = 1000
_LONGEST_TIME_LIMIT = 1e75
_PROCESSOR_CLOCK, _GLOBAL_OPTIMUM = 1, 3
_OUTCOMES = {
    "optimal": Outcome.OPTIMAL,
    "optimal_tolerance": Outcome.OPTIMAL,
    "infeasible": Outcome.INFEASIBLE,
    "unbounded": Outcome.INFEASIBLE_OR_UNBOUNDED,  # which says only that a ray exists
    "infeasible_or_unbounded": Outcome.INFEASIBLE_OR_UNBOUNDED,
}
_INTERRUPTED = ("abort_user", "abort_feasible", "abort_infeasible")


def version() -> str:
    return cplex.__version__


def capacity() -> str:
    with cplex.Cplex() as probe:
        _direct_log(probe, is_shown=False)
        probe.variables.add(obj=[1.0] * (_FREE_LICENCE_SIZE + 1))
        try:
            with _translated_errors():
                probe.solve()
        except UnavailableError:
            return f"{UNLIMITED} up to {_FREE_LICENCE_SIZE:,} variables and constraints"
    return UNLIMITED


def solve(model: Model, options: Options, progress: Progress) -> Result:
    return Loaded(model).solve(options, progress)


class Loaded:
    """A model inside CPLEX, for one solve."""

    def __init__(self, model: Model) -> None:
        self._model, self._rows, self._problem = model, OneSidedRows.of(model), cplex.Cplex()
        problem, (lower, is_semi) = self._problem, with_thresholds(model)
        _direct_log(problem, is_shown=False)
        sense = problem.objective.sense
        problem.objective.set_sense(sense.maximize if model.maximise else sense.minimize)
        problem.objective.set_offset(model.offset)
        kinds = np.array([*"CISN"])[model.integer + 2 * is_semi]
        problem.variables.add(
            model.cost.tolist(),
            *(
                np.clip(end, -cplex.infinity, cplex.infinity).tolist()
                for end in (lower, model.upper)
            ),
            types="" if model.is_continuous else "".join(kinds),
        )
        matrix = model.matrix[self._rows.origins]
        matrix.sum_duplicates()
        problem.linear_constraints.add(
            _pairs(matrix), "".join(self._rows.senses), self._rows.sides.tolist()
        )
        _add_extras(problem, model)

    def solve(self, options: Options, progress: Progress) -> Result:
        model, problem = self._model, self._problem
        size = f"{model.variable_count:,} variables, {model.row_count:,} constraints"
        with problem, _translated_errors(f"the model ({size})"):
            self._configure(options, progress)
            if options.start is not None and not model.is_continuous:
                start = [list(range(model.variable_count)), options.start.tolist()]
                problem.MIP_starts.add(start, problem.MIP_starts.effort_level.check_feasibility)
            if not model.is_continuous:
                wanted = Context.id.global_progress
                wanted |= Context.id.relaxation if options.propose else 0
                problem.set_callback(_Listener(progress), wanted)
            problem.solve()
            return self._result(progress)

    def discard(self) -> None:
        self._problem.end()

    def _configure(self, options: Options, progress: Progress) -> None:
        _direct_log(self._problem, is_shown=options.log)
        settings: dict[str, Any] = {
            "timelimit": min(progress.remaining, _LONGEST_TIME_LIMIT),
            "threads": options.threads,
            "randomseed": options.seed,
            "mip.tolerances.mipgap": options.relative_gap,
            "mip.tolerances.absmipgap": options.absolute_gap,
        }
        if clock.is_processor_time():
            settings["clocktype"] = _PROCESSOR_CLOCK
        if not options.heuristics:
            settings["mip.strategy.heuristiceffort"] = 0.0
        if options.tolerance:
            settings["simplex.tolerances.feasibility"] = options.tolerance
            settings["mip.tolerances.integrality"] = options.tolerance
        if Part.NONCONVEX_OBJECTIVE in parts_of(self._model):
            settings["optimalitytarget"] = _GLOBAL_OPTIMUM
        for name, value in (settings | options.native_for("cplex")).items():
            parameter(self._problem, name).set(value)

    def _result(self, progress: Progress) -> Result:
        model, solution = self._model, self._problem.solution
        status = solution.status[solution.get_status()].removeprefix("MIP_")
        if status in _INTERRUPTED and not progress.must_stop:  # CPLEX takes Ctrl-C for itself
            raise KeyboardInterrupt
        if status.startswith("mem_limit"):
            raise MemoryError("CPLEX ran out of memory")
        is_known = status in _OUTCOMES or "limit" in status or status.startswith("abort")
        result = Result(
            _OUTCOMES.get(status, Outcome.LIMIT),
            values=np.array(solution.get_values()) if solution.is_primal_feasible() else None,
            iterations=solution.progress.get_num_iterations(),
            doubt=None if is_known else f"CPLEX gave up, with '{solution.get_status_string()}'",
        )
        if solution.get_method() == solution.method.MIP or not model.is_continuous:
            bound = solution.MIP.get_best_objective()
            return replace(result, bound=bound, nodes=solution.progress.get_num_nodes_processed())
        if result.outcome is not Outcome.OPTIMAL:
            return result
        if model.extras:
            return replace(result, bound=solution.get_objective_value())
        duals = solution.get_dual_values() if len(self._rows.origins) else []
        return replace(result, duals=self._rows.joined(duals))


class _Listener:
    """CPLEX calls it from all its threads."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._turn, self._objective = progress, threading.Lock(), np.nan

    def invoke(self, context: Context) -> None:
        with self._turn:
            if not self._progress.survives(lambda: self._stream(context)):
                context.abort()

    def _stream(self, context: Context) -> None:
        progress = self._progress
        if context.in_relaxation():
            if (values := progress.proposal()) is not None:
                point = [list(range(len(values))), values.tolist()]
                strategy = context.solution_strategy.check_feasible
                context.post_heuristic_solution(point, progress.objective(values), strategy)
            return
        is_feasible = context.get_int_info(Context.info.feasible)
        if is_feasible and (objective := context.get_incumbent_objective()) != self._objective:
            self._objective = objective
            progress.solution(np.array(context.get_incumbent()))
        at_root = context.get_long_info(Context.info.node_count) == 0
        progress.bound(context.get_double_info(Context.info.best_bound), at_root=at_root)


def _add_extras(problem: cplex.Cplex, model: Model) -> None:
    extras = model.extras
    if extras.quadratic_cost:
        problem.objective.set_quadratic(_pairs(extras.quadratic_cost.hessian(model.variable_count)))
    for row in extras.rows:
        terms = [row.variables.tolist(), row.coefficients.tolist()]
        if row.switch is None:
            products = [*map(list, zip(*row.products.listed(), strict=True))]
            problem.quadratic_constraints.add(terms, products, row.sense, row.side)
        else:
            problem.indicator_constraints.add(
                terms, row.sense, row.side, row.switch, 1 - row.holds_at
            )
    for width, members in extras.ordered_sets:
        problem.SOS.add(str(width), [members.tolist(), np.arange(1.0, len(members) + 1).tolist()])


def _pairs(matrix: Any) -> list[list[list[Any]]]:
    """The positions and coefficients of each line of a compressed matrix."""
    indices, data = matrix.indices.tolist(), matrix.data.tolist()
    return [
        [indices[start:end], data[start:end]] for start, end in pairwise(matrix.indptr.tolist())
    ]


def _direct_log(problem: cplex.Cplex, *, is_shown: bool) -> None:
    stream = sys.stdout if is_shown else None
    problem.set_log_stream(stream)
    problem.set_results_stream(stream)
    problem.set_warning_stream(stream)
    problem.set_error_stream(stream)


@contextmanager
def _translated_errors(model: str = "the model") -> Iterator[None]:
    try:
        yield
    except CplexSolverError as error:
        if error.args[2] == error_codes.CPXERR_RESTRICTED_VERSION:
            remedy = "install the full edition's package, or choose the backend highs or scip"
            raise UnavailableError(
                f"{model} is too large for this CPLEX licence; {remedy}"
            ) from None
        if error.args[2] == error_codes.CPXERR_NO_MEMORY:
            raise MemoryError("CPLEX ran out of memory") from None
        raise
