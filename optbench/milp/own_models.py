"""Solves the model of a modelling library, or of a solver's package, as part of a run."""

import contextlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from optbench.algorithm import Answer, Run
from optbench.errors import InvalidSolutionError, UnavailableError
from optbench.milp import backends, layers
from optbench.milp.backends.contract import OwnModel
from optbench.milp.model import Floats
from optbench.milp.numerics.feasibility import StrictRules
from optbench.milp.numerics.proofs import Guard, doubted
from optbench.milp.numerics.strain import is_strained
from optbench.milp.options import NearMiss, Options, Outcome, Result
from optbench.milp.progress import Progress
from optbench.milp.repairing.repairs import Solve
from optbench.milp.repairing.second_opinion import ask_second_opinion
from optbench.milp.repairing.single_search import CANNOT_BE_CONFIRMED, MISSES
from optbench.milp.within_run import options_for, report_end, solve_and_report

Value = Callable[[Any], Any]

_RELATIVE_TOLERANCE = 1e-6
"""Of the rows of a model that cannot be mended: SCIP allows itself as much."""


def solve_native(
    run: Run,
    model: Any,
    decode: Callable[[Value], Answer],
    *,
    callback: Callable[[Any, int], None] | None = None,
) -> Result:
    """Solve a model whose optimum is the instance's, and report what is found.

    A linear model of Pyomo, PuLP, linopy or CVXPY goes to the run's backend, and one of gurobipy,
    PySCIPOpt, highspy or CP-SAT to its own solver.
    It gets the run's time left, threads, seed and options, and its gap unless it has its own.
    ``decode(value)`` makes a solution: ``value(x)`` is a number for a variable, an array for a list
    or matrix of them, and a dict for a dict. ``callback`` is for a solver that takes one
    with each solve.
    """
    if translate := layers.translator_of(model):
        if callback:
            raise TypeError("a modelling library's model takes no callback=")
        began = run.elapsed
        translation = translate(model)
        run.note(translation_seconds=round(run.elapsed - began, 6))
        return solve_and_report(
            run,
            translation.model,
            lambda values: decode(partial(look_up, translation.reader(values))),
            may_be_unbounded=True,
        )
    backend = _backend_of(model, run)
    adapt = backends.load(backend).own_model
    assert adapt is not None
    own = adapt(model, callback)
    run.note(variables=own.linear_part.variable_count, constraints=own.row_count)

    def decoded(values: Floats) -> Answer:
        return decode(partial(look_up, partial(own.value, values=values)))

    settings = own.settings(backends.BACKENDS[backend].proof_options)
    options = options_for(
        run,
        log=True,
        imposed={backend: settings | run.options},
        on_solution=lambda values: run.report_solution(decoded(values)),
        on_bound=run.report_bound,
    )
    if own.is_linear:
        result = Solve(own.linear_part, backend, options).run(own.solve)
        ask_second_opinion(run, backend, own.linear_part, result, decoded)
    else:
        result = solve_without_repairs(own, backend, options)
    report_end(run, result, backend, options)
    return result


def solve_without_repairs(own: OwnModel, backend: str, options: Options) -> Result:
    """For a model that only its solver knows in full. Points must pass its linear rows."""
    rules = StrictRules(own.linear_part, relative_tolerance=_RELATIVE_TOLERANCE)
    guard = Guard(backend, options, maximise=own.linear_part.maximise)
    may_mislead = not backends.BACKENDS[backend].is_exact and is_strained(rules.model)
    doubt = guard.doubt or own.doubt or (CANNOT_BE_CONFIRMED if may_mislead else None)
    on_solution, on_bound, on_doubt = options.on_solution, options.on_bound, options.on_doubt
    assert on_solution and on_bound and on_doubt
    has_missed = False

    def report_solution(values: Floats) -> None:
        nonlocal has_missed
        assessment, has_missed = rules.assess(values), True
        if assessment.holds:
            with contextlib.suppress(NearMiss, InvalidSolutionError):
                on_solution(assessment.point)
                has_missed = False

    def report_bound(bound: float) -> None:
        if doubt is None:
            on_bound(guard.bound(bound))

    options = replace(options, on_solution=report_solution, on_bound=report_bound)
    progress = Progress(own, options)
    result = progress.watch(lambda: own.solve(options, progress))
    if result.outcome in (Outcome.OPTIMAL, Outcome.LIMIT):
        if result.values is not None:
            progress.solution(result.values)
        result = progress.completed(result)
    else:
        result = Result(result.outcome, nodes=result.nodes, iterations=result.iterations)
    result = guard.judged(result)
    if reason := doubt or result.doubt or _remark(result, has_missed):
        on_doubt(reason, withdraw=result.doubt is not None)
        return doubted(result, reason)
    return result


def _backend_of(model: Any, run: Run) -> str:
    backend = backends.owner_of(model)
    if backend is None or backends.load(backend).own_model is None:
        raise TypeError(
            "solve_native takes a model of Pyomo, PuLP, linopy, CVXPY, gurobipy, PySCIPOpt, "
            f"highspy or CP-SAT, not a {type(model).__name__}; solve_and_report takes ours"
        )
    try:
        chosen = run.backend
    except RuntimeError:  # an algorithm without a choice of backend
        return backend
    if chosen != backend:
        raise UnavailableError(f"its model is written for {backend}; run it on that, not {chosen}")
    return backend


def look_up(read: Value, variables: Any) -> Any:
    if (found := read(variables)) is not None:
        return found
    if isinstance(variables, Mapping):
        return {key: look_up(read, entry) for key, entry in variables.items()}
    if hasattr(variables, "tolist"):
        return look_up(read, variables.tolist())
    if isinstance(variables, Iterable) and not isinstance(variables, str):
        return np.array([look_up(read, entry) for entry in variables])
    raise TypeError(f"value() takes variables, or lists and dicts of them, not {variables!r}")


def _remark(result: Result, has_missed: bool) -> str | None:
    if result.outcome is Outcome.INFEASIBLE_OR_UNBOUNDED:
        return "the solver says that the model is infeasible or unbounded, but not which"
    return MISSES if has_missed else None
