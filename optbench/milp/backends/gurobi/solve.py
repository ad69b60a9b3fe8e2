"""Solves a model on Gurobi."""

import signal
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from optbench.milp.backends.contract import NONCONVEX
from optbench.milp.backends.gurobi.extras import SENSES, add_extras
from optbench.milp.backends.gurobi.licence import environment, translated_errors
from optbench.milp.backends.rows import OneSidedRows, with_thresholds
from optbench.milp.model import Model
from optbench.milp.numerics.convexity import parts_of
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.progress import Progress
from optbench.system.measuring import clock

_OUTCOMES = {
    GRB.OPTIMAL: Outcome.OPTIMAL,
    GRB.INFEASIBLE: Outcome.INFEASIBLE,
    # Gurobi's "unbounded" says that a ray exists, not that a solution does.
    GRB.UNBOUNDED: Outcome.INFEASIBLE_OR_UNBOUNDED,
    GRB.INF_OR_UNBD: Outcome.INFEASIBLE_OR_UNBOUNDED,
    GRB.TIME_LIMIT: Outcome.LIMIT,
    GRB.NODE_LIMIT: Outcome.LIMIT,
    GRB.ITERATION_LIMIT: Outcome.LIMIT,
    GRB.SOLUTION_LIMIT: Outcome.LIMIT,
    GRB.WORK_LIMIT: Outcome.LIMIT,
    GRB.USER_OBJ_LIMIT: Outcome.LIMIT,
    GRB.CUTOFF: Outcome.LIMIT,
    GRB.INTERRUPTED: Outcome.LIMIT,
}


def version() -> str:
    return ".".join(map(str, gurobipy.gurobi.version()))


class Loaded:
    """A model inside Gurobi, for one solve."""

    def __init__(self, model: Model) -> None:
        self._model, (lower, is_semi) = model, with_thresholds(model)
        kinds = np.array([GRB.CONTINUOUS, GRB.INTEGER, GRB.SEMICONT, GRB.SEMIINT])
        with translated_errors(), ExitStack() as held:
            env = held.enter_context(environment())
            self._gurobi = gurobi = held.enter_context(gurobipy.Model(env=env))
            gurobi.Params.OutputFlag = 0
            self._variables = gurobi.addMVar(
                model.variable_count,
                lb=lower,
                ub=model.upper,
                obj=model.cost,
                vtype=kinds[model.integer + 2 * is_semi],
            )
            gurobi.ModelSense = GRB.MAXIMIZE if model.maximise else GRB.MINIMIZE
            gurobi.ObjCon = model.offset
            self._rows = _add_rows(gurobi, self._variables, model)
            if model.extras:
                add_extras(gurobi, self._variables.tolist(), model)
            gurobi.update()
            self._held = held.pop_all()

    def solve(self, options: Options, progress: Progress) -> Result:
        model, gurobi, variables = self._model, self._gurobi, self._variables
        size = f"{model.variable_count:,} variables, {model.row_count:,} constraints"
        with self._held, translated_errors(f"the model ({size})"):
            if options.start is not None and not model.is_continuous:
                variables.Start = options.start
            configure(gurobi, options, progress)
            _optimise(gurobi, variables, options, progress)
            result = final_state(gurobi, may_be_stopped=progress.must_stop and not progress.failure)
            if gurobi.SolCount:
                result = replace(result, values=np.array(variables.X))
            if model.is_linear_program and result.outcome is Outcome.OPTIMAL:
                duals = gurobi.getAttr("Pi", gurobi.getConstrs())
                result = replace(result, duals=self._rows.joined(duals))
            elif model.extras and model.is_continuous:
                is_exact = result.outcome is Outcome.OPTIMAL and not parts_of(model) & NONCONVEX
                bound = gurobi.ObjVal if is_exact else getattr(gurobi, "ObjBound", None)
                result = replace(result, bound=bound)
            return result

    def discard(self) -> None:
        self._held.close()


def solve(model: Model, options: Options, progress: Progress) -> Result:
    return Loaded(model).solve(options, progress)


def configure(gurobi: gurobipy.Model, options: Options, progress: Progress) -> None:
    settings: dict[str, Any] = {
        "OutputFlag": int(options.log),
        "TimeLimit": progress.wall_seconds,
        "Threads": options.threads,
        "Seed": options.seed,
        "MIPGap": options.relative_gap,
        "MIPGapAbs": options.absolute_gap,
    }
    if not options.heuristics:
        settings["Heuristics"] = 0.0
    if options.tolerance:
        settings |= {"FeasibilityTol": options.tolerance, "IntFeasTol": options.tolerance}
    for name, value in [*settings.items(), *options.native_for("gurobi").items()]:
        gurobi.setParam(name, value)


def _add_rows(gurobi: gurobipy.Model, variables: gurobipy.MVar, model: Model) -> OneSidedRows:
    rows = OneSidedRows.of(model)
    for ours, theirs in SENSES.items():
        if (chosen := rows.senses == ours).any():
            matrix = model.matrix[rows.origins[chosen]]
            gurobi.addMConstr(matrix, variables, theirs, rows.sides[chosen])
    return rows


def stream_bound(gurobi: gurobipy.Model, progress: Progress) -> None:
    at_root = gurobi.cbGet(GRB.Callback.MIP_NODCNT) == 0
    progress.bound(gurobi.cbGet(GRB.Callback.MIP_OBJBND), at_root=at_root)


def _optimise(
    gurobi: gurobipy.Model, variables: gurobipy.MVar, options: Options, progress: Progress
) -> None:
    def stream(where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            progress.solution(np.array(gurobi.cbGetSolution(variables)))
        elif where == GRB.Callback.MIP:
            stream_bound(gurobi, progress)
        if where in (GRB.Callback.MIP, GRB.Callback.MIPNODE):
            values = progress.proposal()
            if values is not None:
                gurobi.cbSetSolution(variables, values)
                gurobi.cbUseSolution()

    def callback(_: gurobipy.Model, where: int) -> None:
        if not progress.survives(lambda: stream(where)):
            gurobi.terminate()

    optimise_to_the_end(gurobi, callback, options, progress)


def optimise_to_the_end(
    gurobi: gurobipy.Model, callback: Any, options: Options, progress: Progress
) -> None:
    """Gurobi takes Ctrl-C for itself. Pass it on, and resume if this process ignores it."""
    wheres = _wheres(options)
    listening = {"callback": callback, "wheres": wheres} if wheres else {}
    gurobi.optimize(**listening)
    while gurobi.Status == GRB.INTERRUPTED and not progress.must_stop:
        signal.raise_signal(signal.SIGINT)
        if not progress.must_stop:
            gurobi.Params.TimeLimit = progress.wall_seconds
            gurobi.optimize(**listening)


def _wheres(options: Options) -> list[int]:
    """The callbacks that we use. Each of the others would cost a call into Python."""
    where, wanted = GRB.Callback, set()
    if options.on_solution or options.on_bound or options.propose:
        wanted |= {where.MIPSOL, where.MIP}
    if options.propose:
        wanted.add(where.MIPNODE)
    if clock.is_processor_time():
        wanted |= {where.PRESOLVE, where.SIMPLEX, where.BARRIER, where.MIP}
    return sorted(wanted)


def final_state(gurobi: gurobipy.Model, *, may_be_stopped: bool = False) -> Result:
    """All but the values and duals. Unless a user's callback may stop it, only Ctrl-C does."""
    status = gurobi.Status
    if status == GRB.INTERRUPTED and not may_be_stopped:
        raise KeyboardInterrupt
    if status == GRB.MEM_LIMIT:
        raise MemoryError("Gurobi ran out of memory")
    has_bound = gurobi.IsMIP and status != GRB.CUTOFF
    return Result(
        _OUTCOMES.get(status, Outcome.LIMIT),
        bound=getattr(gurobi, "ObjBound", None) if has_bound else None,
        nodes=int(gurobi.NodeCount),
        iterations=int(gurobi.IterCount + gurobi.BarIterCount),
        doubt=None if status in _OUTCOMES else f"Gurobi gave up, with status {status}",
    )
