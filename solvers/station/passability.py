"""The paper's admission rule: each request in turn takes its first compatible alternative."""

import time
from contextlib import suppress
from itertools import chain

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.station.passability import barred, initial_function, product, route_function
from optbench.problems.station.routes import alternatives
from optbench.problems.station.types import Instance, Route, solution_of


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    station = instance.station
    deadline = time.monotonic() + run.remaining
    active = initial_function(instance)
    routes: dict[str, Route] = {}
    with suppress(TimeoutError):
        for request in instance.requests:
            if any(rival in routes for rival in instance.rivals[request.id]):
                continue
            occupied = instance.occupied_for(request)
            given = product([active, barred(station, occupied)]) if occupied else active
            found = (alternatives(station, *ends, given, deadline) for ends in request.choices)
            if route := next(chain.from_iterable(found), None):
                routes[request.id] = route
                active = product([active, route_function(station, route)])
    run.report_solution(solution_of(routes))


ALGORITHM = Algorithm(
    solve, "the paper's product test, on the requests in the file's order", "heuristic"
)
