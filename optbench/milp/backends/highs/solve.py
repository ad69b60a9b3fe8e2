"""Solves a model on HiGHS."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from optbench.errors import UnavailableError
from optbench.milp.backends.rows import with_thresholds
from optbench.milp.model import Floats, Model
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.progress import Progress

_Status = highspy.HighsModelStatus
_OUTCOMES = {
    _Status.kOptimal: Outcome.OPTIMAL,
    _Status.kInfeasible: Outcome.INFEASIBLE,
    _Status.kUnbounded: Outcome.UNBOUNDED,
    _Status.kUnboundedOrInfeasible: Outcome.INFEASIBLE_OR_UNBOUNDED,
    _Status.kTimeLimit: Outcome.LIMIT,
    _Status.kIterationLimit: Outcome.LIMIT,
    _Status.kSolutionLimit: Outcome.LIMIT,
    _Status.kObjectiveBound: Outcome.LIMIT,
    _Status.kObjectiveTarget: Outcome.LIMIT,
    _Status.kInterrupt: Outcome.LIMIT,
}
_WITHOUT_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
"""HiGHS has no switch for the rounding that it tries at the root."""
_LARGEST_SEMI_CONTINUOUS = 1e5
"""HiGHS lowers a larger bound to this, and so solves another model."""
_QP_REGULARISATION = 1e-10
"""Its default shifts the duals too far for them to prove the optimum."""
_searches: list[highspy.Highs] = []


def version() -> str:
    return highspy.Highs().version()


class Loaded:
    """A model inside HiGHS, for one solve."""

    def __init__(self, model: Model, log: bool = False) -> None:
        self._model, self._highs = model, _load(model, log)

    def solve(self, options: Options, progress: Progress) -> Result:
        model, highs = self._model, self._highs
        highs.setOptionValue("output_flag", options.log)
        if options.start is not None and not model.is_continuous:
            _set_start(highs, model, options.start)
        return search(highs, options, progress, is_linear_program=model.is_continuous)

    def discard(self) -> None:
        self._highs.clear()


def solve(model: Model, options: Options, progress: Progress) -> Result:
    return Loaded(model, options.log).solve(options, progress)


def free_thread_pool() -> None:
    """HiGHS keeps one thread pool per process and refuses another size until it is reset."""
    if not _searches:  # a solve from within a callback shares the pool of the outer one
        highspy.Highs.resetGlobalScheduler(True)


def _set_start(highs: highspy.Highs, model: Model, start: Floats) -> None:
    """HiGHS completes a fractional start by a smaller search, and calls back with its bounds."""
    whole = np.clip(np.round(start), np.ceil(model.lower), np.floor(model.upper))
    values = np.where(model.integer, whole, start)
    if np.isfinite(values).all():
        highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)


def search(
    highs: highspy.Highs, options: Options, progress: Progress, *, is_linear_program: bool
) -> Result:
    free_thread_pool()
    settings: dict[str, Any] = {
        # Only the search for whole values starts the clock anew.
        "time_limit": progress.wall_seconds + (highs.getRunTime() if is_linear_program else 0),
        "threads": options.threads,
        "random_seed": options.seed,
        "mip_rel_gap": options.relative_gap,
        "mip_abs_gap": options.absolute_gap,
    }
    for name, value in () if options.heuristics else _WITHOUT_HEURISTICS.items():
        highs.setOptionValue(name, value)  # an older release lacks some of them
    if options.tolerance:
        settings["mip_feasibility_tolerance"] = options.tolerance
        settings["primal_feasibility_tolerance"] = min(options.tolerance, 1e-7)
    for name, value in (settings | options.native_for("highs")).items():
        _require(highs.setOptionValue(name, value), f"the option {name}={value}")
    listeners = _listeners(highs, options, progress)
    for channel, listener in listeners:
        channel.subscribe(listener)
    _searches.append(highs)
    try:
        highs.run()
    finally:
        _searches.remove(highs)
        for channel, listener in listeners:  # a user's model may be solved again
            channel.unsubscribe(listener)
    return _result(highs, is_linear_program)


def _listeners(highs: highspy.Highs, options: Options, progress: Progress) -> list[tuple[Any, Any]]:
    count = highs.getNumCol()

    def on_solution(event: Any) -> None:
        progress.survives(lambda: progress.solution(_point(event.data_out.mip_solution, count)))

    def on_poll(event: Any) -> None:
        bound, at_root = event.data_out.mip_dual_bound, event.data_out.mip_node_count == 0
        if not progress.survives(lambda: progress.bound(bound, at_root=at_root)):
            event.interrupt()

    def hand_over(event: Any) -> None:
        # HiGHS does not announce a solution that it was given; its primal bound shows it.
        progress.incumbent(event.data_out.mip_primal_bound)
        values = progress.proposal()
        if values is not None:
            event.data_in.setSolution(values)

    def on_request(event: Any) -> None:
        progress.survives(lambda: hand_over(event))

    listeners: list[tuple[Any, Any]] = []
    if options.on_solution or options.on_bound or options.propose:
        listeners += [(highs.cbMipImprovingSolution, on_solution), (highs.cbMipInterrupt, on_poll)]
    if options.propose and hasattr(highs, "cbMipUserSolution"):  # since 1.11
        listeners.append((highs.cbMipUserSolution, on_request))
    if progress.awaits_interrupt:
        for poll in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
            listeners.append((poll, lambda event: progress.must_stop and event.interrupt()))
    return listeners


def _point(given: Any, count: int) -> Floats:
    """The model's variables alone: HiGHS adds one for each that is semi-continuous."""
    if isinstance(given, np.ndarray):
        return given[:count].copy()
    return np.array([given[at] for at in range(count)])  # a bare pointer, before 1.11


def _load(model: Model, log: bool) -> highspy.Highs:
    lower, is_semi = with_thresholds(model)
    if (model.upper[is_semi] > _LARGEST_SEMI_CONTINUOUS).any():
        limit = f"only with an upper bound of at most {_LARGEST_SEMI_CONTINUOUS:,.0f}"
        raise UnavailableError(f"HiGHS takes a semi-continuous variable {limit}; choose scip")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", log)
    sense = highspy.ObjSense.kMaximize if model.maximise else highspy.ObjSense.kMinimize
    status = highs.passModel(
        model.variable_count,
        model.row_count,
        model.matrix.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(sense),
        model.offset,
        model.cost,
        lower,
        model.upper,
        model.row_lower,
        model.row_upper,
        model.matrix.indptr.astype(np.int32),
        model.matrix.indices.astype(np.int32),
        model.matrix.data,
        (model.integer + 2 * is_semi).astype(np.int32),
    )
    _require(status, "the model")
    if squares := model.extras.quadratic_cost:
        half = sparse.tril(squares.hessian(model.variable_count), format="csc")
        entries = half.indptr.astype(np.int32), half.indices.astype(np.int32), half.data
        triangular = int(highspy.HessianFormat.kTriangular)
        _require(highs.passHessian(half.shape[0], half.nnz, triangular, *entries), "the objective")
        highs.setOptionValue("qp_regularization_value", _QP_REGULARISATION)
    return highs


def _require(status: highspy.HighsStatus, subject: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS refused {subject}")


def _result(highs: highspy.Highs, is_linear_program: bool) -> Result:
    status = highs.getModelStatus()
    if status == _Status.kMemoryLimit:
        raise MemoryError("HiGHS ran out of memory")
    outcome = _OUTCOMES.get(status, Outcome.LIMIT)
    doubt = f"HiGHS gave up, with '{highs.modelStatusToString(status)}'"
    info, solution = highs.getInfo(), highs.getSolution()
    feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    has_duals = is_linear_program and outcome is Outcome.OPTIMAL and solution.dual_valid
    # Its figures are zeros until the search for whole values has begun.
    has_bound = not is_linear_program and info.valid and info.mip_node_count >= 0
    counts = info.simplex_iteration_count, info.ipm_iteration_count, info.pdlp_iteration_count
    return Result(
        outcome,
        values=np.array(solution.col_value) if feasible or outcome is Outcome.OPTIMAL else None,
        bound=info.mip_dual_bound if has_bound else None,
        duals=np.array(solution.row_dual) if has_duals else None,
        nodes=max(info.mip_node_count, 0),
        iterations=sum(max(count, 0) for count in counts),
        doubt=None if status in _OUTCOMES else doubt,
    )
