"""The linear relaxation: a bound, and a solution where its optimum happens to be whole."""

import numpy as np

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.mip.types import Instance

from .common import handover

_WHOLE = 1e-9


def prepare(instance: Instance, parameters: Parameters, backend: str | None) -> None:
    handover.prepare(instance, instance.relaxation, backend)


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    options = milp.options_for(run, log=True, **handover.choices(instance))
    result = milp.solve(instance.relaxation, run.backend, options)
    if result.outcome is milp.Outcome.INFEASIBLE:
        run.report_infeasible()
    elif result.outcome is milp.Outcome.UNBOUNDED and instance.model.is_linear_program:
        run.report_unbounded()
    elif result.outcome is milp.Outcome.UNBOUNDED:
        run.report_doubt("the relaxation is unbounded, so the model is unbounded or infeasible")
    if result.bound is not None:
        run.report_bound(result.bound)
    if result.values is not None:
        integers = result.values[instance.model.integer]
        if (np.abs(integers - np.round(integers)) <= _WHOLE).all():
            run.report_solution(handover.decoded(instance, result.values))
    run.note(nodes=result.nodes, iterations=result.iterations, root_bound=result.bound)


ALGORITHM = Algorithm(
    solve, "the linear relaxation", "relaxation", uses_backend=True, prepare=prepare
)
