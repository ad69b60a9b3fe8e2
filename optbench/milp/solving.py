"""Solving a model, the same way on every backend."""

from dataclasses import replace

from optbench.milp.model import Model
from optbench.milp.numerics.scaling import Scaling
from optbench.milp.options import Options, Result
from optbench.milp.repairing.attempt import attempt
from optbench.milp.repairing.repairs import Solve
from optbench.milp.repairing.single_search import search_once


def solve(model: Model, backend: str, options: Options | None = None) -> Result:
    """Solve a model, mending the solver's points where they fail.

    Raises UnavailableError if the solver or its licence cannot take the model.
    """
    options = options or Options()
    if options.duals and not model.is_linear_program:
        raise ValueError("duals exist for linear programs only; solve model.relaxed()")
    if model.extras or not options.mend:
        result = search_once(model, backend, options)
    elif options.scale or options.rules:
        result = Solve(model, backend, options).run()
    else:
        result = attempt(model, backend, options, Scaling.none(model))
        if result.doubt and options.on_doubt:
            options.on_doubt(result.doubt, withdraw=True)
    if result.duals is not None:
        result = replace(result, reduced_costs=model.cost - result.duals @ model.matrix)
    return result
