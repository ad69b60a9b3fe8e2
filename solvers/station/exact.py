"""A flow model of polynomial size, started from a greedy choice of short routes."""

from collections import defaultdict

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.station.types import Instance, Port, Request, Route, solution_of

from .common.flow_model import FlowModel
from .common.reach import short_route

_MOST_UNITS = 1e9
"""Above this, a solver's noise could round a bound to the wrong whole number."""


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    run.report_solution(solution_of({}))
    run.report_bound(sum(request.weight for request in instance.requests))
    start = _heaviest_first(instance, run)
    run.report_solution(solution_of(start))

    model = FlowModel(instance)
    for origin, requests in _by_origin(instance).items():
        if not run.remaining:
            return
        model.add_origin(origin, requests)
    bound = model.simple_bound()
    run.report_bound(bound)
    if bound <= sum(request.weight for request in instance.requests if request.id in start):
        return
    result = milp.solve_and_report(
        run,
        model.build(),
        model.decode,
        whole_objective=bound < _MOST_UNITS and all(r.weight % 1 == 0 for r in instance.requests),
        start=model.encode(start),
    )
    if result.values is not None:
        run.report_solution(solution_of(_shortened(instance, model.routes(result.values), run)))


def whole_model(instance: Instance, parameters: Parameters) -> milp.Model:
    model = FlowModel(instance)
    for origin, requests in _by_origin(instance).items():
        model.add_origin(origin, requests)
    return model.build()


def _by_origin(instance: Instance) -> dict[Port, list[Request]]:
    groups = defaultdict(list)
    for request in instance.requests:
        for origin in request.origins:
            groups[origin].append(request)
    return groups


def _heaviest_first(instance: Instance, run: Run) -> dict[str, Route]:
    routes: dict[str, Route] = {}
    taken = set(instance.unavailable)
    for request in sorted(instance.requests, key=lambda request: -request.weight):
        if not run.remaining or any(rival in routes for rival in instance.rivals[request.id]):
            continue
        if route := short_route(instance.station, request, taken | instance.occupied_for(request)):
            routes[request.id] = route
            taken.update(passage.element for passage in route)
    return routes


def _shortened(instance: Instance, routes: dict[str, Route], run: Run) -> dict[str, Route]:
    """The model is blind to length, but a planner wants no needless detour."""
    taken = set(instance.unavailable).union(p.element for route in routes.values() for p in route)
    served = [request for request in instance.requests if request.id in routes]
    improved = True
    while improved and run.remaining:
        improved = False
        for request in served:
            taken -= {passage.element for passage in routes[request.id]}
            route = short_route(instance.station, request, taken | instance.occupied_for(request))
            if route and len(route) < len(routes[request.id]):
                routes[request.id], improved = route, True
            taken |= {passage.element for passage in routes[request.id]}
    return routes


ALGORITHM = Algorithm(
    solve, "one flow per origin; lists no routes", "exact", uses_backend=True, model=whole_model
)
