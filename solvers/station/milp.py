"""The flow model alone, on a backend: a check on `exact` that shares none of its searches."""

from collections import defaultdict

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.station.types import Instance, Port, Request

from .common.flow_model import FlowModel
from .common.incumbent import MOST_UNITS, Incumbent


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    best = Incumbent(instance, run)
    best.prove(sum(request.weight for request in instance.requests))
    if best.is_open:
        solve_flow_model(best)
    best.shorten()


def solve_flow_model(best: Incumbent) -> None:
    instance, run = best.instance, best.run
    model = FlowModel(instance)
    for origin, requests in _by_origin(instance).items():
        if not run.remaining:
            return
        model.add_origin(origin, requests)
    bound = model.simple_bound()
    best.prove(bound)
    if not best.is_open:
        return
    result = milp.solve_and_report(
        run,
        model.build(),
        model.decode,
        whole_objective=bound < MOST_UNITS and all(r.weight % 1 == 0 for r in instance.requests),
        start=model.encode(best.routes),
    )
    if result.values is not None:
        best.offer(model.routes(result.values))


def whole_model(instance: Instance, parameters: Parameters) -> milp.Model:
    return flow_model(instance).build()


def flow_model(instance: Instance) -> FlowModel:
    model = FlowModel(instance)
    for origin, requests in _by_origin(instance).items():
        model.add_origin(origin, requests)
    return model


def _by_origin(instance: Instance) -> dict[Port, list[Request]]:
    groups = defaultdict(list)
    for request in instance.requests:
        for origin in request.origins:
            groups[origin].append(request)
    return groups


ALGORITHM = Algorithm(
    solve, "one flow per origin, without a start", "exact", uses_backend=True, model=whole_model
)
