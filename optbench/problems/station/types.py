"""A station, the requests for routes through it, and the answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Literal, NamedTuple

from optbench.files.clock import Clock
from optbench.parameters import Parameters
from optbench.problem import SolutionModel

CENTRE, STRAIGHT, SIDE = 1, 2, 3
POSITION_NAMES = {STRAIGHT: "straight", SIDE: "side"}
NO_PORT = 0
_BLOCK_EXITS = {1: (2,), 2: (1,)}
_SWITCH_EXITS = {CENTRE: (STRAIGHT, SIDE), STRAIGHT: (CENTRE,), SIDE: (CENTRE,)}
_CROSSING_EXITS = {1: (2,), 2: (1,), 3: (4,), 4: (3,)}


class Port(NamedTuple):
    """An end of a block, or a leg of a switch or crossing. In a request, NO_PORT is either end."""

    element: str
    number: int = NO_PORT

    def __str__(self) -> str:
        return f"{self.element}.{self.number}" if self.number else self.element


class Passage(NamedTuple):
    """How a route uses one element: its first has no entry, its last no exit."""

    element: str
    entry: int
    exit: int


Route = tuple[Passage, ...]


@dataclass(frozen=True)
class Station:
    blocks: tuple[str, ...]
    switches: tuple[str, ...]
    links: tuple[tuple[Port, Port], ...]
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    crossings: tuple[str, ...] = ()
    """Diamonds: one track joins the ports 1 and 2, the other 3 and 4."""

    @property
    def elements(self) -> tuple[str, ...]:
        return self.blocks + self.switches + self.crossings

    @cached_property
    def across(self) -> dict[Port, Port]:
        """The port at the other end of each port's link."""
        return dict(self.links) | {second: first for first, second in self.links}

    @cached_property
    def _switch_set(self) -> frozenset[str]:
        return frozenset(self.switches)

    def is_switch(self, element: str) -> bool:
        return element in self._switch_set

    @cached_property
    def _crossing_set(self) -> frozenset[str]:
        return frozenset(self.crossings)

    def is_crossing(self, element: str) -> bool:
        return element in self._crossing_set

    def is_block(self, element: str) -> bool:
        return element not in self._switch_set and element not in self._crossing_set

    def beyond(self, port: Port) -> list[Port]:
        """The ports that a train can reach from this one by crossing its element."""
        exits = _SWITCH_EXITS if self.is_switch(port.element) else _BLOCK_EXITS
        if port.element in self._crossing_set:
            exits = _CROSSING_EXITS
        return [Port(port.element, number) for number in exits[port.number]]

    def ends(self, place: Port) -> list[Port]:
        """The linked ends of a block that a request's origin or destination allows."""
        numbers = (place.number,) if place.number else (1, 2)
        return [port for n in numbers if (port := Port(place.element, n)) in self.across]


@dataclass(frozen=True)
class Request:
    id: str
    origin: Port
    destination: Port
    weight: float = 1.0
    time: float = 0.0
    dwell: float = 0.0
    train: str | None = None
    other_origins: tuple[Port, ...] = ()
    other_destinations: tuple[Port, ...] = ()
    """Blocks that would do as well, in the order of preference."""
    standing: bool = False
    """Whether the train is on its origin from the start."""

    @property
    def origins(self) -> tuple[Port, ...]:
        return self.origin, *self.other_origins

    @property
    def destinations(self) -> tuple[Port, ...]:
        return self.destination, *self.other_destinations

    @property
    def choices(self) -> list[tuple[Port, Port]]:
        return list(product(self.origins, self.destinations))


@dataclass(frozen=True)
class Instance:
    station: Station
    requests: tuple[Request, ...]
    active: tuple[Route, ...] = ()
    """Routes that are set already and stay so; the paper's D(t)."""
    closed: tuple[str, ...] = ()
    clock: Clock = field(default_factory=Clock, compare=False)

    @cached_property
    def unavailable(self) -> frozenset[str]:
        return frozenset(self.closed).union(p.element for route in self.active for p in route)

    @cached_property
    def _occupied(self) -> frozenset[str]:
        return frozenset(request.origin.element for request in self.requests if request.standing)

    def occupied_for(self, request: Request) -> frozenset[str]:
        """The blocks on which trains stand at the start, but for the one that it sends off."""
        return self._occupied - {request.origin.element} if request.standing else self._occupied

    @cached_property
    def rivals(self) -> dict[str, list[str]]:
        """By request, its train's previous and next one, where a choice of blocks lies between.

        They cannot be served at once. Without a choice, the block that they share sees to that.
        """
        rivals: dict[str, list[str]] = {request.id: [] for request in self.requests}
        latest: dict[str, Request] = {}
        for request in self.requests:
            if request.train is not None:
                previous, latest[request.train] = latest.get(request.train), request
                if previous and (previous.other_destinations or request.other_origins):
                    rivals[previous.id].append(request.id)
                    rivals[request.id].append(previous.id)
        return rivals


class Settings(Parameters):
    objective: Literal["weight", "count"] = "weight"
    """Serve the heaviest set of requests, or the largest."""


class Movement(SolutionModel):
    route: list[str]
    locked: float
    arrived: float


class Solution(SolutionModel):
    routes: dict[str, list[str]]
    """For each served request, the ports that its train passes."""
    timeline: dict[str, Movement] | None = None
    """From a simulation: when each request held which route."""


def choice_text(places: tuple[Port, ...]) -> str:
    return " or ".join(map(str, places))


def port_names(route: Route) -> list[str]:
    return [f"{p.element}.{number}" for p in route for number in (p.entry, p.exit) if number]


def route_from(names: list[str]) -> Route:
    """The inverse of ``port_names``, for a route that the checker has accepted."""
    parts = [name.rpartition(".") for name in names]
    numbers = [NO_PORT, *(int(number) for _, _, number in parts), NO_PORT]
    elements = [element for element, _, _ in [parts[0], *parts[1::2]]]
    return tuple(map(Passage, elements, numbers[::2], numbers[1::2]))


def solution_of(routes: Mapping[str, Route]) -> Solution:
    return Solution(routes={request: port_names(route) for request, route in routes.items()})
