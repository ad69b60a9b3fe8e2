"""Solves a model under a run's limits and reports what it finds as it goes."""

import math
from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

from optbench.algorithm import Run
from optbench.milp.model import Floats, Model
from optbench.milp.solving import Options, Outcome, Result, solve

_WHOLE_GAP = 0.98


def options_for(run: Run, *, whole_objective: bool = False, **choices: Any) -> Options:
    """The run's time left, threads and seed, with further ``Options`` fields.

    With ``whole_objective`` a solver stops once no whole number is left in its gap.
    """
    if whole_objective:
        choices["absolute_gap"] = _WHOLE_GAP
    return Options(time_limit=run.remaining, threads=run.threads, seed=run.seed, **choices)


def solve_and_report(
    run: Run,
    model: Model,
    decode: Callable[[Floats], BaseModel],
    *,
    whole_objective: bool = False,
    **choices: Any,
) -> Result:
    """For a model whose optimum is the instance's: its bounds and infeasibility are proofs.

    With ``whole_objective`` the optimum is known to be a whole number, so bounds are rounded.
    """

    def report_bound(bound: float) -> None:
        run.report_bound(round_bound(bound, model.maximise) if whole_objective else bound)

    run.note(variables=model.variable_count, constraints=model.row_count)
    options = options_for(
        run,
        whole_objective=whole_objective,
        log=True,
        on_solution=lambda values: run.report_solution(decode(values)),
        on_bound=report_bound,
        **choices,
    )
    result = solve(model, run.backend, options)
    if result.outcome is Outcome.UNBOUNDED:
        raise RuntimeError("the model is unbounded")
    if result.outcome is Outcome.INFEASIBLE:
        run.report_infeasible()
    run.note(nodes=result.nodes)
    return result


def round_bound(bound: float, maximise: bool = False) -> int:
    """The whole number that a bound proves, allowing for the solver's rounding noise."""
    noise = min(1e-5 + 1e-7 * abs(bound), 0.01)
    return math.floor(bound + noise) if maximise else math.ceil(bound - noise)
