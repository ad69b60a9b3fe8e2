"""HiGHS, through highspy."""

from pathlib import Path
from typing import Any

import highspy
import numpy as np

from optbench.milp.backends import UNLIMITED
from optbench.milp.model import Model
from optbench.milp.solving import Options, Outcome, Progress, Result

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
}
_WITHOUT_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
"""HiGHS has no switch for the rounding that it tries at the root."""


def version() -> str:
    return highspy.Highs().version()


def capacity() -> str:
    return UNLIMITED


def write(model: Model, path: Path) -> None:
    if _load(model, log=False).writeModel(str(path)) == highspy.HighsStatus.kError:
        raise OSError(f"HiGHS could not write {path}")


def solve(model: Model, options: Options, progress: Progress) -> Result:
    highs = _load(model, options.log)
    # HiGHS keeps one thread pool per process and refuses another size until it is reset.
    highspy.Highs.resetGlobalScheduler(True)
    settings: dict[str, Any] = {
        "time_limit": progress.remaining,
        "threads": options.threads,
        "random_seed": options.seed,
        "mip_rel_gap": options.relative_gap,
        "mip_abs_gap": options.absolute_gap,
        **({} if options.heuristics else _WITHOUT_HEURISTICS),
        **({"mip_feasibility_tolerance": options.tolerance} if options.tolerance else {}),
        **options.native.get("highs", {}),
    }
    for name, value in settings.items():
        _require(highs.setOptionValue(name, value), f"the option {name}={value}")
    if options.start is not None and not model.is_linear_program:
        everything = np.arange(model.variable_count, dtype=np.int32)
        highs.setSolution(model.variable_count, everything, options.start)
    if options.on_solution or options.on_bound or options.propose:
        _stream(highs, progress)
    if options.propose:
        _take_proposals(highs, progress)
    if progress.awaits_interrupt:
        for poll in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
            poll.subscribe(lambda event: progress.failure and event.interrupt())
    highs.run()
    return _result(highs, model, options)


def _stream(highs: highspy.Highs, progress: Progress) -> None:
    def on_solution(event: Any) -> None:
        progress.survives(lambda: progress.solution(np.array(event.data_out.mip_solution)))

    def on_poll(event: Any) -> None:
        if not progress.survives(lambda: progress.bound(event.data_out.mip_dual_bound)):
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_poll)


def _take_proposals(highs: highspy.Highs, progress: Progress) -> None:
    def hand_over(event: Any) -> None:
        # HiGHS does not announce a solution that it was given; its primal bound shows it.
        progress.incumbent(event.data_out.mip_primal_bound)
        values = progress.proposal()
        if values is not None:
            event.data_in.setSolution(values)

    highs.cbMipUserSolution.subscribe(lambda event: progress.survives(lambda: hand_over(event)))


def _load(model: Model, log: bool) -> highspy.Highs:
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
        model.lower,
        model.upper,
        model.row_lower,
        model.row_upper,
        model.matrix.indptr.astype(np.int32),
        model.matrix.indices.astype(np.int32),
        model.matrix.data,
        model.integer.astype(np.int32),
    )
    _require(status, "the model")
    return highs


def _require(status: highspy.HighsStatus, subject: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS refused {subject}")


def _result(highs: highspy.Highs, model: Model, options: Options) -> Result:
    status = highs.getModelStatus()
    if status == _Status.kMemoryLimit:
        raise MemoryError("HiGHS ran out of memory")
    if status not in _OUTCOMES:
        raise RuntimeError(f"HiGHS ended with '{highs.modelStatusToString(status)}'")
    outcome = _OUTCOMES[status]
    info, solution = highs.getInfo(), highs.getSolution()
    feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    has_duals = options.duals and outcome is Outcome.OPTIMAL
    return Result(
        outcome,
        values=np.array(solution.col_value) if feasible or outcome is Outcome.OPTIMAL else None,
        bound=None if model.is_linear_program else info.mip_dual_bound,
        duals=np.array(solution.row_dual) if has_duals else None,
        nodes=max(info.mip_node_count, 0),
    )
