"""A station's run from west to east, and what follows from it: columns and the count of routes."""

from collections import Counter
from graphlib import CycleError, TopologicalSorter

from optbench.problems.station.types import Port, Station


def eastward_links(station: Station) -> tuple[list[tuple[Port, Port]], bool]:
    """Links from their west port to their east port, and whether that is all of them.

    Each ring and each reversing loop loses a link.
    """
    head_is_west: dict[Port, bool] = {}

    def is_west(port: Port) -> bool:
        head = _head(station, port)
        return (port == head) == head_is_west[head]

    roots = [Port(element, 1) for element in station.elements]
    for root in [*roots, *(Port(crossing, 3) for crossing in station.crossings)]:
        waiting = [] if root in head_is_west else [root]
        head_is_west.setdefault(root, True)
        for head in waiting:
            for port in (head, *station.beyond(head)):
                other = station.across.get(port)
                if other and (its_head := _head(station, other)) not in head_is_west:
                    head_is_west[its_head] = (other == its_head) != is_west(port)
                    waiting.append(its_head)
    west = set(filter(is_west, station.across))
    links = [(a, b) for a, b in station.across.items() if a not in west and b in west]
    while True:
        try:
            west_to_east(station, links)
        except CycleError as error:
            closing = tuple(error.args[1][:2])
            links = [(a, b) for a, b in links if (a.element, b.element) != closing]
        else:
            return links, len(links) == len(station.links)


def _head(station: Station, port: Port) -> Port:
    """The first port of its element; a crossing's second track has a direction of its own."""
    return Port(port.element, 3 if port.number > 2 and station.is_crossing(port.element) else 1)


def west_to_east(station: Station, links: list[tuple[Port, Port]]) -> dict[str, list[str]]:
    """The elements in an order that follows the links, each with its western neighbours."""
    neighbours: dict[str, list[str]] = {element: [] for element in station.elements}
    for first, second in links:
        neighbours[second.element].append(first.element)
    return {name: neighbours[name] for name in TopologicalSorter(neighbours).static_order()}


def count_routes(station: Station) -> int | None:
    """The number of routes without listing them; None with a ring or a reversing loop."""
    links, is_complete = eastward_links(station)
    if not is_complete:
        return None
    rank = {element: at for at, element in enumerate(west_to_east(station, links))}
    entering: Counter[Port] = Counter()
    for left, entered in sorted(links, key=lambda link: rank[link[0].element]):
        starting = station.is_block(left.element)
        entering[_head(station, entered)] += entering[_head(station, left)] + starting
    eastbound = sum(entering[Port(block, 1)] for block in station.blocks)
    return 2 * eastbound
