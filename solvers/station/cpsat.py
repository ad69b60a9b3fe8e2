"""The flow model in CP-SAT."""

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp.backends.cpsat.constraint_models import load
from optbench.parameters import Parameters
from optbench.problems.station.types import Instance

from .common.incumbent import Incumbent
from .milp import flow_model


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    best = Incumbent(instance, run)
    best.prove(sum(request.weight for request in instance.requests))
    model = flow_model(instance)
    best.prove(model.simple_bound())
    if best.is_open:
        options = milp.options_for(
            run,
            on_solution=lambda values: best.offer(model.routes(values)),
            on_bound=best.prove,
        )
        if milp.solve(model.build(), "cpsat", options).outcome is milp.Outcome.OPTIMAL:
            best.prove(best.value)
    best.shorten()


ALGORITHM = Algorithm(solve, "one flow per origin, in CP-SAT", "exact", warm_up=load)
