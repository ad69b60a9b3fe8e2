"""Solves a model under a run's limits and reports what it finds as it goes."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from optbench.algorithm import Answer, Run
from optbench.milp.backends import BACKENDS
from optbench.milp.model import Floats, Model
from optbench.milp.numerics.proofs import doubted, reaches_its_gap
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.repairing.second_opinion import ask_second_opinion
from optbench.milp.solving import solve

_WHOLE_GAP = 0.98
_MOST_STEPS_IN_A_COST, _MOST_STEPS_IN_A_BOUND = 1e9, 1e11
_TOO_FINE = "the objective is too large for a solver to tell whole values apart; use coarser units"


def options_for(run: Run, *, whole_objective: bool = False, **choices: Any) -> Options:
    """The run's time left, threads, seed and native options, with further ``Options`` fields.

    With ``whole_objective`` a solver stops once no whole number is left in its gap.
    A ``time_limit`` can only shorten the time left. A solve with ``on_bound`` gets the run's gap.
    """
    if whole_objective:
        choices["absolute_gap"] = _WHOLE_GAP
    choices["time_limit"] = max(0.0, min(choices.get("time_limit", math.inf), run.remaining))
    choices.setdefault("on_doubt", run.report_doubt)
    choices.setdefault("imposed", {run.backend: run.options} if run.options else {})
    if run.gap > choices.get("relative_gap", 0.0) and choices.get("on_bound"):
        # As a native option, so that no algorithm takes a stop at that gap for a proof.
        choices["imposed"] = {
            name: {backend.relative_gap: run.gap, **choices["imposed"].get(name, {})}
            for name, backend in BACKENDS.items()
        }
    choices.setdefault("memory_limit", run.memory_limit)
    return Options(threads=run.threads, seed=run.seed, **choices)


def solve_and_report(
    run: Run,
    model: Model,
    decode: Callable[[Floats], Answer],
    *,
    whole_objective: bool = False,
    may_be_unbounded: bool = False,
    cutoff: float | None = None,
    **choices: Any,
) -> Result:
    """For a model whose optimum is the instance's: its bounds and infeasibility are proofs.

    With ``whole_objective`` the optimum is known to be a whole number, so bounds are rounded.
    ``decode`` may raise ``NearMiss``. An unbounded model is an error unless it may be so.
    With a ``cutoff`` the model may lack the solutions that are no better than that.
    """
    reach = _reach_of_whole_bounds(model) if whole_objective else math.inf

    def is_in_reach(bound: float) -> bool:
        return abs(bound - model.offset) < reach

    def report_bound(bound: float) -> None:
        if is_in_reach(bound):
            bound = round_bound(bound, model.maximise) if whole_objective else bound
            weaker = max if model.maximise else min
            run.report_bound(bound if cutoff is None else weaker(bound, cutoff))

    run.note(variables=model.variable_count, constraints=model.row_count)
    options = options_for(
        run,
        whole_objective=whole_objective,
        on_solution=lambda values: run.report_solution(decode(values)),
        on_bound=report_bound,
        **{"log": True, **choices},
    )
    # The algorithm's own cutoff or tolerance must not become a claim about the instance either.
    options = replace(options, native={}, imposed={run.backend: options.native_for(run.backend)})
    result = solve(model, run.backend, options)
    if result.bound is not None and not is_in_reach(result.bound):
        run.report_doubt(_TOO_FINE)
        result = doubted(result, _TOO_FINE)
    if result.outcome is Outcome.UNBOUNDED and not may_be_unbounded:
        raise RuntimeError("the model is unbounded")
    if cutoff is not None and result.outcome is Outcome.INFEASIBLE:
        report_bound(cutoff)
        run.note(nodes=result.nodes, iterations=result.iterations)
    else:
        report_end(run, result, run.backend, options)
    if (options.scale or options.rules) and not options.relative_gap:
        ask_second_opinion(run, run.backend, model, result, decode)
    return result


def report_end(run: Run, result: Result, backend: str, options: Options) -> None:
    if result.outcome is Outcome.INFEASIBLE:
        run.report_infeasible()
    if result.outcome is Outcome.UNBOUNDED:
        run.report_unbounded()
    is_limited = result.outcome is Outcome.LIMIT and result.doubt is None
    has_gap = reaches_its_gap(result, backend, options)
    run.report_stop("gap" if has_gap else "solver_limit" if is_limited else None)
    run.note(nodes=result.nodes, iterations=result.iterations, repairs=result.repairs)
    if result.root_bound is not None:
        run.note(root_bound=result.root_bound)


def round_bound(bound: float, maximise: bool = False) -> int:
    """The whole number that a bound proves, allowing for the solver's rounding noise."""
    noise = min(1e-5 + 1e-7 * abs(bound), 0.01)
    return math.floor(bound + noise) if maximise else math.ceil(bound - noise)


def _reach_of_whole_bounds(model: Model) -> float:
    """The size up to which a solver tells neighbouring values of the objective apart."""
    costs = np.abs(model.cost[model.cost != 0])
    is_whole = model.integer[model.cost != 0].all() and (costs % 1 == 0).all()
    step = math.gcd(*map(int, np.unique(costs))) if is_whole and costs.size else 1
    is_too_fine = costs.max(initial=0) > step * _MOST_STEPS_IN_A_COST
    return 0.0 if is_too_fine else step * _MOST_STEPS_IN_A_BOUND
