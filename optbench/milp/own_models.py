"""Solves a model that was built with gurobipy, PySCIPOpt or highspy as part of a run."""

import importlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import BaseModel

from optbench.algorithm import Run
from optbench.errors import InvalidSolutionError, UnavailableError
from optbench.milp import backends
from optbench.milp.model import Floats
from optbench.milp.options import NearMiss, Outcome, Result
from optbench.milp.progress import Progress
from optbench.milp.proofs import Guard, doubted
from optbench.milp.within_run import options_for, report_end

Value = Callable[[Any], Any]


def solve_native(
    run: Run,
    model: Any,
    decode: Callable[[Value], BaseModel | Mapping[str, Any]],
    *,
    callback: Callable[[Any, int], None] | None = None,
) -> Result:
    """For a solver's own model whose optimum is the instance's.

    It gets the run's time left, threads, seed and options, and a closed gap unless it has its own.
    ``decode(value)`` makes a solution: ``value(x)`` is a number for a variable, an array for a list
    or matrix of them, and a dict for a dict. ``callback`` is a gurobipy model's own.
    """
    backend = _backend_of(model, run)
    if callback and backend != "gurobi":
        raise TypeError("callback= is for gurobipy; attach handlers to other models themselves")
    own = importlib.import_module(f"{backends.__name__}.own_{backend}").OwnModel(model)
    run.note(variables=own.variable_count, constraints=own.row_count)
    options = options_for(run, log=True, imposed={backend: {**own.settings(), **run.options}})
    guard = Guard(backend, options, maximise=own.maximise)
    doubt = guard.doubt or own.doubt
    has_missed = False

    def report_solution(values: Floats) -> None:
        nonlocal has_missed
        try:
            run.report_solution(decode(lambda variables: _look_up(variables, values, own.position)))
            has_missed = False
        except (NearMiss, InvalidSolutionError):
            has_missed = True

    def report_bound(bound: float) -> None:
        if doubt is None:
            run.report_bound(guard.bound(bound))

    options = replace(options, on_solution=report_solution, on_bound=report_bound)
    progress = Progress(own, options)
    result = progress.watch(lambda: own.solve(options, progress, callback))
    if result.outcome in (Outcome.OPTIMAL, Outcome.LIMIT):
        if result.values is not None:
            progress.solution(result.values)
        if result.outcome is Outcome.OPTIMAL and result.bound is None:
            result = replace(result, bound=result.objective)
        result = progress.completed(result)
    else:
        result = Result(result.outcome, nodes=result.nodes, iterations=result.iterations)
    result = guard.judged(result)
    if reason := doubt or result.doubt or _remark(result, has_missed):
        run.report_doubt(reason, withdraw=result.doubt is not None)
        result = doubted(result, reason)
    report_end(run, result)
    return result


def _backend_of(model: Any, run: Run) -> str:
    packages = {kind.__module__.partition(".")[0] for kind in type(model).__mro__}
    backend = next((name for name, own in backends.PACKAGES.items() if own in packages), None)
    if backend is None:
        raise TypeError(
            f"solve_native takes a model of gurobipy, PySCIPOpt or highspy, not a "
            f"{type(model).__name__}; solve_and_report takes a milp.Model"
        )
    try:
        chosen = run.backend
    except RuntimeError:  # an algorithm without a choice of backend
        return backend
    if chosen != backend:
        raise UnavailableError(f"its model is written for {backend}; run it on that, not {chosen}")
    return backend


def _look_up(variables: Any, values: Floats, position: Callable[[Any], int | None]) -> Any:
    if (at := position(variables)) is not None:
        return float(values[at])
    if isinstance(variables, Mapping):
        return {key: _look_up(entry, values, position) for key, entry in variables.items()}
    if hasattr(variables, "tolist"):
        return _look_up(variables.tolist(), values, position)
    if isinstance(variables, Iterable) and not isinstance(variables, str):
        return np.array([_look_up(entry, values, position) for entry in variables])
    raise TypeError(f"value() takes variables, or lists and dicts of them, not {variables!r}")


def _remark(result: Result, has_missed: bool) -> str | None:
    if result.outcome is Outcome.INFEASIBLE_OR_UNBOUNDED:
        return "the solver says that the model is infeasible or unbounded, but not which"
    return "the solver's best point holds within its tolerances only" if has_missed else None
