"""Where a train can get to, in time linear in the size of the station."""

from collections.abc import Iterable, Set

from optbench.problems.station.types import NO_PORT, Passage, Port, Request, Route, Station


def reach(station: Station, starts: Iterable[Port], avoided: Set[str]) -> dict[Port, Port | None]:
    """The ports by which a train can leave an element, each with the one before, nearest first.

    The way there may cross an element twice, round a reversing loop.
    """
    previous: dict[Port, Port | None] = dict.fromkeys(starts)
    waiting = list(previous)
    for left in waiting:
        entered = station.across[left]
        if entered.element not in avoided:
            for port in station.beyond(entered):
                if port not in previous and port in station.across:
                    previous[port] = left
                    waiting.append(port)
    return previous


def route_leaving(station: Station, exits: list[Port]) -> Route:
    """The route that leaves its elements by these ports."""
    entries = [Port(exits[0].element), *(station.across[port] for port in exits)]
    numbers = [*(port.number for port in exits), NO_PORT]
    return tuple(Passage(*entry, number) for entry, number in zip(entries, numbers, strict=True))


def short_route(station: Station, request: Request, taken: Set[str]) -> Route | None:
    """A route with the fewest elements; None also if the shortest way crosses itself."""
    routes = (_short_route(station, *ends, taken) for ends in request.choices)
    return min(filter(None, routes), key=len, default=None)


def _short_route(
    station: Station, origin: Port, destination: Port, taken: Set[str]
) -> Route | None:
    ends = {origin.element, destination.element}
    if not ends.isdisjoint(taken):
        return None
    previous = reach(station, station.ends(origin), taken | ends)
    arrivals = {station.across[end] for end in station.ends(destination)}
    port = next((port for port in previous if port in arrivals), None)
    exits = []
    while port is not None:
        exits.append(port)
        port = previous[port]
    if not exits or len({port.element for port in exits}) < len(exits):
        return None
    return route_leaving(station, exits[::-1])
