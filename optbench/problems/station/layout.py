"""Places the elements of a station whose file gives no positions."""

import math
from collections import defaultdict
from itertools import count

from optbench.problems.station.direction import eastward_links, west_to_east
from optbench.problems.station.types import SIDE, Port, Station


def layout(station: Station) -> dict[str, tuple[float, float]]:
    """Columns follow the direction of travel; each straight track gets the nearest free row."""
    links, _ = eastward_links(station)
    columns = _columns(station, links)
    tracks = _straight_tracks(station, links)
    rows: dict[str, int] = {}
    taken: dict[int, list[tuple[int, int]]] = defaultdict(list)
    between = [crossing for crossing in station.crossings if len(tracks[crossing]) == 1]
    for root in sorted(station.elements, key=lambda element: -len(tracks[element])):
        waiting = [(root, 0)]
        for element, near in waiting:
            if element in rows:
                continue
            ports = [Port(name, number) for name in tracks[element] for number in (1, 2, 3, 4)]
            neighbours = [station.across[port].element for port in ports if port in station.across]
            if element in between:
                rows[element] = near
                waiting += [(name, near) for name in neighbours]
                continue
            spanned = [columns[name] for name in tracks[element]]
            west, east = min(spanned), max(spanned)
            outwards = -1 if near < 0 else 1
            row = next(
                row
                for distance in count()
                for row in (near + outwards * distance, near - outwards * distance)
                if all(east < start - 1 or end + 1 < west for start, end in taken[row])
            )
            taken[row].append((west, east))
            rows |= dict.fromkeys(tracks[element], row)
            waiting += [(name, row) for name in neighbours]
    places: dict[str, tuple[float, float]] = {n: (columns[n], rows[n]) for n in station.elements}
    for crossing in between:
        linked = [station.across[Port(crossing, number)].element for number in (1, 2, 3, 4)]
        height = math.floor(sum(rows[name] for name in linked) / 4) + 0.5
        while (columns[crossing], height) in places.values():
            height += 1
        places[crossing] = columns[crossing], height
    return places


def _columns(station: Station, links: list[tuple[Port, Port]]) -> dict[str, int]:
    order = west_to_east(station, links)
    columns: dict[str, int] = {}
    eastern: dict[str, list[str]] = defaultdict(list)
    for element, western in order.items():
        columns[element] = 1 + max((columns[name] for name in western), default=0)
        for name in western:
            eastern[name].append(element)
    for element, western in order.items():
        if not western and eastern[element]:  # a dead end stands next to its switch
            columns[element] = min(columns[name] for name in eastern[element]) - 1
    return columns


def _straight_tracks(station: Station, links: list[tuple[Port, Port]]) -> dict[str, list[str]]:
    """For each element, those that it reaches without a side leg or a crossing's second track."""
    tracks = {element: [element] for element in station.elements}
    for first, second in links:
        if max(first.number, second.number) < SIDE:
            joined = tracks[first.element] + tracks[second.element]
            tracks |= dict.fromkeys(joined, joined)
    return tracks
