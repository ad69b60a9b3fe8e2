"""Checks routes against the track plan alone, without passability functions or searches."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import Any

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.station.types import (
    CENTRE,
    Instance,
    Movement,
    Request,
    Solution,
    Station,
    choice_text,
)


class TrackPlan:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._ports = {str(port): port for link in station.links for port in link}
        self._links = {frozenset(link) for link in station.links}

    def elements_of(self, label: str, names: list[str]) -> list[str]:
        """The elements along a route, or InvalidSolutionError if no train can run so."""

        def broken(constraint: str, detail: str) -> InvalidSolutionError:
            return InvalidSolutionError(constraint, f"{label}: {detail}")

        if not names or len(names) % 2:
            raise broken("route", "a route lists both ports of each of its links")
        for name in names:
            if name not in self._ports:
                raise broken("port", f"'{name}' is not a linked port of the station")
        ports = [self._ports[name] for name in names]
        for left, entered in zip(ports[::2], ports[1::2], strict=True):
            if frozenset((left, entered)) not in self._links:
                raise broken("link", f"no link joins {left} and {entered}")
        for entered, left in zip(ports[1:-1:2], ports[2::2], strict=True):
            numbers = entered.number, left.number
            is_track = numbers.count(CENTRE) == 1
            if self._station.is_crossing(entered.element):
                is_track = sorted(numbers) in ([1, 2], [3, 4])
            if entered.element != left.element or not is_track:
                raise broken("passage", f"a train cannot run from {entered} to {left}")
        elements = [port.element for port in (ports[0], *ports[1::2])]
        if not (self._station.is_block(elements[0]) and self._station.is_block(elements[-1])):
            raise broken("ends", "a route starts and ends on a block")
        if len(set(elements)) < len(elements):
            raise broken("simple route", f"it uses {max(elements, key=elements.count)} twice")
        return elements


def check(instance: Instance, solution: Solution) -> Evaluation:
    plan = TrackPlan(instance.station)
    requests = {request.id: request for request in instance.requests}

    def elements_of(name: str, route: list[str]) -> list[str]:
        if name not in requests:
            raise InvalidSolutionError("request", f"there is no request '{name}'")
        elements = plan.elements_of(name, route)
        wanted = requests[name].origins, requests[name].destinations
        for places, port in zip(wanted, (route[0], route[-1]), strict=True):
            if {port, port.rpartition(".")[0]}.isdisjoint(map(str, places)):
                detail = f"{name} asks for {choice_text(places)}, not {port}"
                raise InvalidSolutionError("ends", detail)
        if taken := instance.unavailable.intersection(elements):
            detail = f"{name} uses {min(taken)}, which is closed or on an active route"
            raise InvalidSolutionError("availability", detail)
        return elements

    holders: dict[str, str] = {}
    for name, route in solution.routes.items():
        elements = elements_of(name, route)
        if occupied := instance.occupied_for(requests[name]).intersection(elements):
            detail = f"{name} uses {min(occupied)}, where a train stands"
            raise InvalidSolutionError("standing train", detail)
        if rivals := solution.routes.keys() & instance.rivals[name]:
            detail = f"{name} and {min(rivals)} follow each other, so they cannot be served at once"
            raise InvalidSolutionError("train order", detail)
        for element in elements:
            if (holder := holders.setdefault(element, name)) != name:
                raise InvalidSolutionError("compatibility", f"{holder} and {name} share {element}")
    details: dict[str, Any] = {
        "served": len(solution.routes),
        "refused": [name for name in requests if name not in solution.routes],
    }
    if (timeline := solution.timeline) is not None:
        used = {name: elements_of(name, movement.route) for name, movement in timeline.items()}
        details["timeline"] = _check_timeline(instance, timeline, used)
    return Evaluation(math.fsum(requests[name].weight for name in solution.routes), details=details)


def _check_timeline(
    instance: Instance, timeline: dict[str, Movement], used: dict[str, list[str]]
) -> dict[str, Any]:
    holds: dict[str, list[tuple[float, float, str]]] = defaultdict(list)
    later: dict[str, Request] = {}
    waits = []
    for request in reversed(instance.requests):
        following = None
        if request.train is not None:
            following, later[request.train] = later.get(request.train), request
        movement = timeline.get(request.id)
        leaves = math.inf if movement is None else movement.arrived + request.dwell
        if following and following.id in timeline:
            if timeline[following.id].locked < leaves:
                detail = f"{following.id} is locked before its train has finished {request.id}"
                raise InvalidSolutionError("train order", detail)
            if (block := used[request.id][-1]) != used[following.id][0]:
                detail = (
                    f"{request.id} leaves its train on {block}; {following.id} starts elsewhere"
                )
                raise InvalidSolutionError("train order", detail)
            leaves = timeline[following.id].locked
        elif following:
            leaves = math.inf
        if request.standing:
            until = math.inf if movement is None else movement.locked
            holds[request.origin.element].append((-math.inf, until, request.id))
        if movement is None:
            continue
        if not request.time <= movement.locked < movement.arrived:
            detail = f"{request.id} must be asked for, then locked, then arrive"
            raise InvalidSolutionError("times", detail)
        waits.append(movement.locked - request.time)
        *passed, last = used[request.id]
        for element in passed:
            holds[element].append((movement.locked, movement.arrived, request.id))
        holds[last].append((movement.locked, leaves, request.id))
    for element, intervals in holds.items():
        for (_, end, first), (start, _, second) in pairwise(sorted(intervals)):
            if start < end:
                detail = f"{first} and {second} both hold {element} at time {start:g}"
                raise InvalidSolutionError("occupation", detail)
    return {
        "completed": len(waits),
        "mean_wait": sum(wait / len(waits) for wait in waits),
        "longest_wait": max(waits, default=0.0),
    }
