"""Gurobi, through gurobipy."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from optbench.errors import UnavailableError
from optbench.milp.backends import UNLIMITED
from optbench.milp.model import Indices, Model
from optbench.milp.solving import Options, Outcome, Progress, Result

FREE_LICENCE_SIZE = 2000
_REMEDY = "point GRB_LICENSE_FILE at a full licence, or choose the backend highs or scip"
_LICENCE_ERRORS = (
    GRB.Error.NO_LICENSE,
    GRB.Error.NETWORK,
    GRB.Error.JOB_REJECTED,
    GRB.Error.CLOUD,
    GRB.Error.CSWORKER,
)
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
}


def version() -> str:
    return ".".join(map(str, gurobipy.gurobi.version()))


def capacity() -> str:
    with _translated_errors(), gurobipy.Model(env=_environment()) as probe:
        probe.addMVar(FREE_LICENCE_SIZE + 1)
        try:
            probe.optimize()
        except gurobipy.GurobiError as error:
            if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            return f"{UNLIMITED} up to {FREE_LICENCE_SIZE:,} variables and constraints"
    return UNLIMITED


def solve(model: Model, options: Options, progress: Progress) -> Result:
    with _translated_errors(model), gurobipy.Model(env=_environment()) as gurobi:
        variables = gurobi.addMVar(
            model.variable_count,
            lb=model.lower,
            ub=model.upper,
            obj=model.cost,
            vtype=np.where(model.integer, GRB.INTEGER, GRB.CONTINUOUS),
        )
        gurobi.ModelSense = GRB.MAXIMIZE if model.maximise else GRB.MINIMIZE
        gurobi.ObjCon = model.offset
        origins = _add_rows(gurobi, variables, model)
        if options.start is not None and not model.is_linear_program:
            variables.Start = options.start
        settings: dict[str, Any] = {
            "TimeLimit": progress.remaining,
            "Threads": options.threads,
            "Seed": options.seed,
            "MIPGap": options.relative_gap,
            "MIPGapAbs": options.absolute_gap,
            "OutputFlag": int(options.log),
            **({} if options.heuristics else {"Heuristics": 0.0}),
            **dict.fromkeys(
                ("FeasibilityTol", "IntFeasTol") if options.tolerance else (), options.tolerance
            ),
            **options.native.get("gurobi", {}),
        }
        for name, value in settings.items():
            gurobi.setParam(name, value)
        _optimise(gurobi, variables, options, progress)
        return _result(gurobi, variables, origins, model, options)


@cache
def _environment() -> gurobipy.Env:
    """One licence check per process."""
    return gurobipy.Env(params={"OutputFlag": 0})


@contextmanager
def _translated_errors(model: Model | None = None) -> Iterator[None]:
    try:
        yield
    except gurobipy.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED and model is not None:
            raise UnavailableError(
                f"the model ({model.variable_count:,} variables, {model.row_count:,} constraints) "
                f"is too large for this Gurobi licence; {_REMEDY}"
            ) from None
        if error.errno in _LICENCE_ERRORS:
            raise UnavailableError(f"Gurobi has no working licence ({error}); {_REMEDY}") from None
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise MemoryError("Gurobi ran out of memory") from None
        raise


def _add_rows(gurobi: gurobipy.Model, variables: gurobipy.MVar, model: Model) -> Indices:
    """Gurobi's rows have one side, so a range becomes two. Returns the origin of each."""
    is_equation = model.row_lower == model.row_upper
    origins = []
    for sense, chosen, sides in (
        (GRB.EQUAL, is_equation, model.row_lower),
        (GRB.GREATER_EQUAL, ~is_equation & np.isfinite(model.row_lower), model.row_lower),
        (GRB.LESS_EQUAL, ~is_equation & np.isfinite(model.row_upper), model.row_upper),
    ):
        rows = np.flatnonzero(chosen)
        origins.append(rows)
        if rows.size:
            gurobi.addMConstr(model.matrix[rows], variables, sense, sides[rows])
    return np.concatenate(origins)


def _optimise(
    gurobi: gurobipy.Model, variables: gurobipy.MVar, options: Options, progress: Progress
) -> None:
    def stream(where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            progress.solution(np.array(gurobi.cbGetSolution(variables)))
        elif where == GRB.Callback.MIP:
            progress.bound(gurobi.cbGet(GRB.Callback.MIP_OBJBND))
        if where in (GRB.Callback.MIP, GRB.Callback.MIPNODE):
            values = progress.proposal()
            if values is not None:
                gurobi.cbSetSolution(variables, values)
                gurobi.cbUseSolution()

    def callback(_: gurobipy.Model, where: int) -> None:
        if not progress.survives(lambda: stream(where)):
            gurobi.terminate()

    is_watched = options.on_solution or options.on_bound or options.propose
    gurobi.optimize(callback if is_watched else None)


def _result(
    gurobi: gurobipy.Model,
    variables: gurobipy.MVar,
    origins: Indices,
    model: Model,
    options: Options,
) -> Result:
    if gurobi.Status == GRB.INTERRUPTED:
        raise KeyboardInterrupt
    if gurobi.Status == GRB.MEM_LIMIT:
        raise MemoryError("Gurobi ran out of memory")
    if gurobi.Status not in _OUTCOMES:
        raise RuntimeError(f"Gurobi ended with status {gurobi.Status}")
    outcome = _OUTCOMES[gurobi.Status]
    if outcome not in (Outcome.OPTIMAL, Outcome.LIMIT):
        return Result(outcome)
    duals = None
    if options.duals and outcome is Outcome.OPTIMAL:
        duals = np.zeros(model.row_count)
        np.add.at(duals, origins, gurobi.getAttr("Pi", gurobi.getConstrs()))
    return Result(
        outcome,
        values=np.array(variables.X) if gurobi.SolCount else None,
        bound=None if model.is_linear_program else getattr(gurobi, "ObjBound", None),
        duals=duals,
        nodes=int(gurobi.NodeCount),
    )
