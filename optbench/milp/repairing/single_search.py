"""One search with checked points, for a solve that cannot be split into parts or must not be.

That is a model with parts beside its matrix, or a method that is judged on its own tolerances.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from optbench.milp.model import Floats, Model
from optbench.milp.numerics.extra_rules import ExtraRules
from optbench.milp.numerics.feasibility import StrictRules
from optbench.milp.numerics.proofs import doubted, reaches_its_gap
from optbench.milp.numerics.scaling import Scaling, objective_factor, scaling_for
from optbench.milp.numerics.strain import is_strained
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.repairing.attempt import attempt
from optbench.milp.repairing.findings import CONTRADICTED, Findings, with_integers_kept
from optbench.system.measuring import clock

_LEAST_TOLERANCE, _LEAST_MENDING_SECONDS = 1e-9, 0.1
MISSES = "the solver's best point holds within its tolerances only"
CANNOT_BE_CONFIRMED = (
    "its numbers may mislead a solver, and only a linear model without callbacks can be handed to "
    "another for confirmation; use a smaller big M, tighter bounds or coarser units"
)


def search_once(model: Model, backend: str, options: Options) -> Result:
    deadline = clock.now() + options.time_limit
    scaling, doubt = _units(model, options)
    rules = options.rules or (ExtraRules(model) if model.extras else StrictRules(model))
    found = Findings(model, options, rules, partial(_mended, model, backend, options, deadline))
    on_bound: Callable[[float], None] | None = None
    if options.on_bound and not doubt:
        on_bound = lambda bound: found.raise_floor(model.sign * bound)  # noqa: E731
    watched = replace(options, on_solution=options.on_solution and found.offer, on_bound=on_bound)
    costs = model.extras.quadratic_cost.times(scaling.objective)
    scaled = replace(model, extras=replace(model.extras, quadratic_cost=costs))
    result = attempt(model if scaling.objective == 1 else scaled, backend, watched, scaling)
    if result.values is not None:
        found.offer(result.values)
    doubt = doubt or result.doubt or (CONTRADICTED if found.contradicts(result, model) else None)
    if not doubt and result.bound is not None:
        found.raise_floor(model.sign * result.bound)
    is_finished = result.outcome is Outcome.OPTIMAL or reaches_its_gap(result, backend, options)
    result = replace(
        result,
        values=found.best,
        objective=found.objective,
        repairs=found.repairs if options.mend else 0,
        last_point=found.latest,
        is_converged=result.is_converged or is_finished,
    )
    if doubt:
        if options.on_doubt:
            options.on_doubt(doubt, withdraw=True)
        return doubted(result, doubt)
    if result.outcome is Outcome.OPTIMAL and not found.meets(found.floor):
        result = replace(result, outcome=Outcome.LIMIT)
    if found.has_missed and result.outcome is Outcome.LIMIT and options.on_doubt:
        options.on_doubt(MISSES)
    return result


def _units(model: Model, options: Options) -> tuple[Scaling, str | None]:
    """How to scale the model, and why no proof counts, if that is so."""
    if not model.extras:
        return scaling_for(model) if options.scale else Scaling.none(model), None
    rows = ExtraRules(model).with_every_row()
    squares = [row.products.coefficients for row in model.extras.rows]
    factor = objective_factor(np.append(model.cost, model.extras.quadratic_cost.coefficients))
    rows = replace(rows, cost=np.concatenate([factor * rows.cost, *squares]))
    is_tiny = (scaling_for(model).columns < 1).all() and not model.integer.all()
    doubt = CANNOT_BE_CONFIRMED if is_strained(rows) or is_tiny else None
    return replace(Scaling.none(model), objective=factor), doubt


def _mended(
    model: Model, backend: str, options: Options, deadline: float, values: Floats
) -> Floats | None:
    """The best point that makes the same choices, if the rest is a linear program."""
    if model.extras.is_quadratic or not options.mend:
        return None

    def solve_lp(rest: Model) -> Floats | None:
        seconds = max(deadline - clock.now(), _LEAST_MENDING_SECONDS)
        plain = Options(seconds, options.threads, options.seed, tolerance=_LEAST_TOLERANCE)
        return attempt(rest, backend, plain, scaling_for(rest)).values

    return with_integers_kept(ExtraRules(model).decided(values), values, solve_lp)
