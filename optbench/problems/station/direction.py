"""A station's run from west to east, and what follows from it: columns and the count of routes."""

from graphlib import CycleError, TopologicalSorter

from optbench.problems.station.types import Port, Station


def eastward_links(station: Station) -> tuple[list[tuple[Port, Port]], bool]:
    """Links from their west port to their east port, and whether that is all of them.

    Each ring and each reversing loop loses a link.
    """
    port_one_is_west: dict[str, bool] = {}
    for root in station.elements:
        waiting = [] if root in port_one_is_west else [root]
        port_one_is_west.setdefault(root, True)
        for element in waiting:
            for number in (1, 2, 3):
                other = station.across.get(Port(element, number))
                if other and other.element not in port_one_is_west:
                    is_west = (number == 1) == port_one_is_west[element]
                    port_one_is_west[other.element] = (other.number == 1) != is_west
                    waiting.append(other.element)
    west = {p for p in station.across if (p.number == 1) == port_one_is_west[p.element]}
    links = [(a, b) for a, b in station.across.items() if a not in west and b in west]
    while True:
        try:
            west_to_east(station, links)
        except CycleError as error:
            closing = tuple(error.args[1][:2])
            links = [(a, b) for a, b in links if (a.element, b.element) != closing]
        else:
            return links, len(links) == len(station.links)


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
    leaving: dict[str, int] = {}
    eastbound = 0
    for element, neighbours in west_to_east(station, links).items():
        leaving[element] = sum(leaving[neighbour] for neighbour in neighbours)
        if not station.is_switch(element):
            eastbound += leaving[element]
            leaving[element] += 1
    return 2 * eastbound
