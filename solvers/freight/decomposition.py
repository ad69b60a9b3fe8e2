"""The paper's algorithm: a MILP for each group of cargo and each period, in turn."""

from itertools import pairwise
from typing import Any, Literal

import numpy as np
from pydantic import Field

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.freight.types import Floats, Instance

from .routing.network import Network, Route, Routes
from .routing.reporting import Reporter
from .routing.warming import warm_up_stage_model
from .stages.candidates import Mask
from .stages.stage_model import StageModel


class DecompositionParameters(Parameters):
    split: Literal["latest", "earliest", "pairs"] = "latest"
    """Step 2: one cargo at a time, latest or earliest ready time first, or together all cargo
    with the same origin and destination."""
    periods: int = Field(6, ge=1, le=10_000)
    """P, the number of equal parts of the horizon."""
    acceleration: float = Field(1.0, ge=0)
    """A: a period drops the transports from places farther than its length over A; 0 drops none."""


def solve(instance: Instance, parameters: DecompositionParameters, run: Run) -> None:
    network = Network(instance)
    reporter, planner = Reporter(network, run), _Planner(network, parameters, run)
    routes: Routes = {}
    room = network.capacity.copy()
    groups = split_cargo(instance, parameters.split)
    done = 0
    try:
        for group in groups:
            for item, route in planner.plan(group, room).items():
                routes[item] = route
                room[list(route)] -= network.weight[item]
            done += 1
            reporter.report_draft(routes)
    except TimeoutError:
        pass  # the cargo not yet planned stays refused
    run.note(subproblems=planner.subproblems, variables=planner.variables)
    run.note(nodes=planner.nodes, iterations=planner.iterations)
    run.note(finished=done == len(groups))
    reporter.report(routes)


def split_cargo(instance: Instance, split: str) -> list[list[int]]:
    cargo = instance.cargo
    if split != "pairs":
        order = np.argsort(cargo.ready if split == "earliest" else -cargo.ready, kind="stable")
        return [[item] for item in order.tolist()]
    groups: dict[tuple[int, int], list[int]] = {}
    for item, ends in enumerate(zip(cargo.origin, cargo.destination, strict=True)):
        groups.setdefault(ends, []).append(item)
    return list(groups.values())


class _Planner:
    """Steps 6 to 11."""

    def __init__(self, network: Network, parameters: DecompositionParameters, run: Run) -> None:
        self.network, self.parameters, self.run = network, parameters, run
        self.subproblems = self.variables = self.nodes = self.iterations = 0

    def plan(self, group: list[int], room: Floats) -> Routes:
        """The group's routes; none if it is refused."""
        timetable = self.network.timetable
        borders = np.linspace(0, timetable.horizon, self.parameters.periods + 1)
        routes: Routes = dict.fromkeys(group, ())
        has_transports = False
        for start, end in pairwise(borders):
            usable = self._transports(routes, start, end)
            has_transports |= bool(usable.any())
            if has_transports:
                routes = self._extend(StageModel(self.network, routes, usable, room, end))
                if all(self._has_arrived(item, route) for item, route in routes.items()):
                    break  # refused, or all delivered: such cargo moves no further, by (14)
        return routes if has_transports else {}

    def _has_arrived(self, item: int, route: Route) -> bool:
        destination = self.network.shipments[item].destination
        return bool(route) and self.network.timetable.destination[route[-1]] == destination

    def _transports(self, routes: Routes, start: float, end: float) -> Mask:
        """Steps 7 and 8."""
        timetable, shipments = self.network.timetable, self.network.shipments
        usable = (start <= timetable.departs) & (timetable.departs < end)
        if self.parameters.acceleration == 0:
            return usable
        places = [
            timetable.destination[route[-1]] if route else shipments[item].origin
            for item, route in routes.items()
        ]
        nearest = self.network.instance.travel[places].min(axis=0)
        is_near = nearest <= (end - start) / self.parameters.acceleration + 1e-9
        ready = min(shipments[item].earliest for item in routes)
        return usable & is_near[timetable.origin] & (ready <= timetable.departs)

    def _extend(self, stages: StageModel) -> Routes:
        if not self.run.remaining:
            raise TimeoutError
        model = stages.builder.build()
        self.subproblems += 1
        self.variables += model.variable_count
        try:
            return self._solve(stages, model)
        except milp.NearMiss:  # with a check of each point, the solver is held to the limits
            return self._solve(stages, model, on_solution=stages.routes)

    def _solve(self, stages: StageModel, model: milp.Model, **choices: Any) -> Routes:
        result = milp.solve(model, self.run.backend, milp.options_for(self.run, **choices))
        if result.outcome is milp.Outcome.LIMIT and not (result.doubt and self.run.remaining):
            raise TimeoutError
        self.nodes += result.nodes
        self.iterations += result.iterations
        return {} if result.values is None else stages.routes(result.values)


ALGORITHM = Algorithm(
    solve,
    "The paper's decomposition by cargo and by periods",
    "heuristic",
    DecompositionParameters,
    uses_backend=True,
    warm_up=warm_up_stage_model,
)
