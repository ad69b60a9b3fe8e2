"""A discrete-event simulation that takes each request through the life cycle of a route."""

import heapq
import math
import random
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import count

from pydantic import Field

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.station.life_cycle import Controller, State
from optbench.problems.station.types import (
    Instance,
    Movement,
    Request,
    Route,
    port_names,
    solution_of,
)

Process = Iterator[float | None]
"""A train's life. It yields the time at which it goes on, or None to wait for free track."""


class LifecycleParameters(Parameters):
    setting_time: float = Field(10.0, ge=0, le=1e9)
    """Time to set the switches and signals of a route, in the unit of the requests' times."""
    element_time: float = Field(15.0, ge=1e-3, le=1e9)
    """Time for a train to reach the next element."""
    failure_rate: float = Field(0.0, ge=0, lt=1)
    """Probability that an element does not obey, so that the route is dismantled and set anew."""


class Simulation:
    def __init__(self, instance: Instance, parameters: LifecycleParameters, run: Run) -> None:
        self.timeline: dict[str, Movement] = {}
        self.busiest: dict[str, Route] = {}
        self.failures = 0
        self._instance, self._parameters = instance, parameters
        self._controller = Controller(instance)
        self._random = random.Random(run.seed)
        self._deadline = time.monotonic() + run.remaining
        self._now = 0.0
        self._track_was_freed = False
        self._moving: dict[Request, Route] = {}
        """Those that could also be served at the start, with the standing trains in place."""
        self._busiest_weight = 0.0

    def run(self) -> None:
        """Whenever track is freed the waiting trains try again, the longest wait first."""
        trains: dict[str | int, list[Request]] = {}
        for at, request in enumerate(self._instance.requests):
            trains.setdefault(request.train or at, []).append(request)
        for first, *_ in trains.values():
            if first.standing:
                self._controller.place(first.id, first.origin.element)
        order = count()
        events = [(0.0, next(order), self._train(requests)) for requests in trains.values()]
        waiting: list[Process] = []
        while events:
            self._now, _, process = heapq.heappop(events)
            due = [process]
            for process in due:
                if time.monotonic() > self._deadline:
                    raise TimeoutError
                moment = next(process, math.inf)
                if moment is None:
                    waiting.append(process)
                elif moment < math.inf:
                    heapq.heappush(events, (max(moment, self._now), next(order), process))
                if self._track_was_freed:
                    due += waiting
                    waiting, self._track_was_freed = [], False

    def _train(self, requests: list[Request]) -> Process:
        controller, name = self._controller, requests[0].id
        for request in requests:
            yield request.time
            locked = yield from self._set_route(name, request)
            route = controller.trains[name].route
            if self._instance.occupied_for(request).isdisjoint(p.element for p in route):
                self._moving[request] = route
            weight = math.fsum(moving.weight for moving in self._moving)
            if weight > self._busiest_weight:
                self._busiest_weight = weight
                self.busiest = {moving.id: held for moving, held in self._moving.items()}
            controller.permit(name)
            while controller.trains[name].state is State.MOVING:
                yield self._now + self._parameters.element_time
                controller.advance(name)
            self._dismantle(name)
            self._moving.pop(request, None)
            self.timeline[request.id] = Movement(
                route=port_names(route), locked=locked, arrived=self._now
            )
            yield self._now + request.dwell
        controller.leave(name)
        self._track_was_freed = True

    def _set_route(self, name: str, request: Request) -> Generator[float | None, None, float]:
        """States 1 to 4, as often as it takes. Returns the time at which the route was locked."""
        controller = self._controller
        while True:
            for ends in request.choices:  # refused once a route is locked, or from another block
                if controller.request(name, *ends):
                    controller.search(name, self._deadline)
            train, locked = controller.trains[name], self._now
            if train.state is State.IDLE:
                yield None
                continue
            yield self._now + self._parameters.setting_time
            if self._random.random() < self._parameters.failure_rate:
                controller.faulty.add(self._random.choice(train.route[1:]).element)
            controller.assemble(name)
            controller.faulty.clear()
            if train.state is State.READY:
                return locked
            self.failures += 1
            self._dismantle(name)

    def _dismantle(self, name: str) -> None:
        self._controller.dismantle(name)
        self._track_was_freed = True


def solve(instance: Instance, parameters: LifecycleParameters, run: Run) -> None:
    simulation = Simulation(instance, parameters, run)
    finished = False
    with suppress(TimeoutError):
        simulation.run()
        finished = True
    solution = solution_of(simulation.busiest)
    solution.timeline = simulation.timeline
    run.report_solution(solution)
    run.note(finished=finished, failed_settings=simulation.failures)


ALGORITHM = Algorithm(
    solve,
    "the paper's life cycle of routes, simulated over the requests' times",
    "heuristic",
    LifecycleParameters,
)
