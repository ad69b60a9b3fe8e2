"""Routes as the terms of F(block end), expanded lazily from the output back to the inputs."""

import math
import time
from collections.abc import Callable, Iterator
from functools import cache

from optbench.problems.station.passability import Term, element_function
from optbench.problems.station.types import NO_PORT, POSITION_NAMES, Passage, Port, Route, Station

NOTHING_SET = Term()


def all_routes(station: Station, deadline: float = math.inf) -> Iterator[Route]:
    """Every route once. Their number can grow exponentially with the switches."""
    for block in station.blocks:
        yield from routes_into(station, Port(block), deadline)


def routes_into(station: Station, destination: Port, deadline: float = math.inf) -> Iterator[Route]:
    """The terms of the paper's F at a block's end, or at both."""
    return _expand(station, destination, lambda passage: True, deadline)


def alternatives(
    station: Station,
    origin: Port,
    destination: Port,
    active: Term = NOTHING_SET,
    deadline: float = math.inf,
) -> Iterator[Route]:
    """The routes between two blocks that the product of the active routes admits, in F's order.

    A factor that ``active`` or the origin rules out is never expanded, so the first route takes
    linear time unless the track lets a train come back to an element.
    """

    @cache
    def admitted(passage: Passage) -> bool:
        return active.admits(element_function(station, passage))

    departures = [Passage(origin.element, NO_PORT, end.number) for end in station.ends(origin)]
    waiting = list(filter(admitted, departures))
    reached = set(waiting)
    while waiting:
        element, _, number = waiting.pop()
        entered = station.across.get(Port(element, number))
        if entered is None or entered.element == origin.element:
            continue
        arrives = entered.element == destination.element
        for exit_ in [NO_PORT] if arrives else [port.number for port in station.beyond(entered)]:
            if (passage := Passage(*entered, exit_)) not in reached and admitted(passage):
                reached.add(passage)
                waiting.append(passage)
    return _expand(station, destination, reached.__contains__, deadline)


def _expand(
    station: Station, destination: Port, allowed: Callable[[Passage], bool], deadline: float
) -> Iterator[Route]:
    """Depth first, straight before side. Raises TimeoutError at the ``time.monotonic`` deadline."""
    tail: dict[str, Passage] = {}
    choices = [iter([Passage(*end, NO_PORT) for end in station.ends(destination)])]
    while choices:
        if time.monotonic() > deadline:
            raise TimeoutError
        passage = next(choices[-1], None)
        if passage is None:
            choices.pop()
            if tail:
                tail.popitem()
        elif passage.element not in tail and allowed(passage):
            if passage.entry == NO_PORT:
                yield (passage, *reversed(tail.values()))
            else:
                tail[passage.element] = passage
                choices.append(iter(_before(station, passage)))


def _before(station: Station, passage: Passage) -> list[Passage]:
    left = station.across.get(Port(passage.element, passage.entry))
    if left is None:
        return []
    entries = [port.number for port in station.beyond(left)]
    if station.is_block(left.element):
        entries.insert(0, NO_PORT)
    return [Passage(left.element, entry, left.number) for entry in entries]


def switch_positions(station: Station, route: Route) -> dict[str, str]:
    return {
        passage.element: POSITION_NAMES[max(passage.entry, passage.exit)]
        for passage in route
        if station.is_switch(passage.element)
    }


def route_text(station: Station, route: Route) -> str:
    """Such as ``b5 c3- c5+ b4``, with + for a straight switch and - for one set to the side."""
    positions = switch_positions(station, route)
    marks = {name: "+" if position == "straight" else "-" for name, position in positions.items()}
    return " ".join(passage.element + marks.get(passage.element, "") for passage in route)
