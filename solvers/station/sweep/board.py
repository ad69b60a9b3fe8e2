"""A station without flyovers as the sweep sees it: eastbound trips, and what lies below a link."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.problems.station.direction import eastward_links, west_to_east
from optbench.problems.station.types import Instance, Port

from ..common.network import NONE, Floats, Integers
from .columns import columns_of
from .embedding import Embedding, embed

Bits = NDArray[np.uint64]
"""A set in words of 64 bits: first the elements, then the requests."""
WEST, EAST, REQUEST, IS_EASTBOUND = range(4)
_MOST_BITS = 20_000


class Board(NamedTuple):
    """Elements are numbered from west to east. Exit 0 of an element lies below its exit 1."""

    onward: Integers
    """By element and exit, the next element or NONE."""
    shadow: Bits
    """By element and exit, the elements at the ends of that link and straight below it."""
    is_passable: NDArray[np.bool_]
    trips: Integers
    """Each way to serve a request, as WEST and EAST block, REQUEST and IS_EASTBOUND; sorted."""
    excluded: Bits
    """By request, itself and its rivals."""
    weight: Floats
    closed: Bits


class Layout(NamedTuple):
    """A board, and what its numbers stand for."""

    board: Board
    elements: list[str]
    links: dict[int, tuple[Port, Port]]
    """By twice the element plus the exit, the link's west and east port."""

    def exits(self, trip: Integers, arrival: Integers) -> list[Port]:
        """The ports by which the trip's train leaves its elements."""
        links, element = [], trip[EAST]
        while element != trip[WEST]:
            links.append(self.links[arrival[element]])
            element = arrival[element] // 2
        if trip[IS_EASTBOUND]:
            return [west for west, _ in reversed(links)]
        return [east for _, east in links]


def layout_of(instance: Instance, columns: Mapping[str, int] | None = None) -> Layout | None:
    """None if trains can turn round, or no flat drawing is found in these or the usual columns."""
    station, requests = instance.station, instance.requests
    size = len(station.elements) + len(requests)
    if size > _MOST_BITS:
        return None
    port_pairs, is_complete = eastward_links(station)
    if not is_complete:
        return None
    neighbours = west_to_east(station, port_pairs)
    numbers = {name: at for at, name in enumerate(neighbours)}
    links = [(numbers[west.element], numbers[east.element]) for west, east in port_pairs]
    eastern: list[list[int]] = [[] for _ in numbers]
    for west, east in links:
        eastern[west].append(east)
    western = [[numbers[name] for name in names] for names in neighbours.values()]
    if columns is None:
        places = columns_of(western, eastern, list(map(station.is_block, numbers)))
    else:
        places = [columns[name] for name in numbers]
    embedding = embed(places, links) if all(places[w] < places[e] for w, e in links) else None
    if embedding is None:
        return None

    onward = np.full((len(numbers), 2), NONE)
    shadows, below = [0] * onward.size, _shadows(embedding, links)
    ports = {}
    for element, exits in enumerate(embedding.exits):
        for side, link in enumerate(exits):
            onward[element, side] = links[link - len(numbers)][1]
            shadows[2 * element + side] = below[link - len(numbers)]
            ports[2 * element + side] = port_pairs[link - len(numbers)]
    standing = {request.origin.element for request in requests if request.standing}
    trips = _trips(instance, numbers, {west for west, _ in port_pairs})
    bits = {request.id: 1 << at for at, request in enumerate(requests, start=len(numbers))}
    excluded = (sum(bits[name] for name in {own, *instance.rivals[own]}) for own in bits)
    board = Board(
        onward,
        _as_words(shadows, size).reshape(len(numbers), 2, -1),
        np.array([name not in standing for name in numbers]),
        np.array(sorted(trips), np.int64).reshape(-1, 4),
        _as_words(excluded, size),
        np.array([request.weight for request in requests], np.float64),
        _as_words([sum(1 << numbers[name] for name in instance.unavailable)], size)[0],
    )
    return Layout(board, list(numbers), ports)


def _shadows(embedding: Embedding, links: list[tuple[int, int]]) -> list[int]:
    count = len(embedding.exits)
    below = [0] * (count + len(links))
    for items in embedding.order:
        so_far = 0
        for item in items:
            if item < count:
                so_far |= 1 << item
            below[item] |= so_far
    return [below[count + at] | below[west] | below[east] for at, (west, east) in enumerate(links)]


def _trips(
    instance: Instance, numbers: dict[str, int], facing_east: set[Port]
) -> Iterator[tuple[int, int, int, bool]]:
    """A westbound route holds the same elements as its eastbound reverse."""
    ends = instance.station.ends
    for at, request in enumerate(instance.requests):
        occupied = instance.occupied_for(request)
        for origin, destination in request.choices:
            if origin.element in occupied or destination.element in occupied:
                continue
            for start, goal in product(ends(origin), ends(destination)):
                west, east = (start, goal) if start in facing_east else (goal, start)
                first, last = numbers[west.element], numbers[east.element]
                if west in facing_east and east not in facing_east and first < last:
                    yield first, last, at, west == start


def _as_words(sets: Iterable[int], size: int) -> Bits:
    words = size // 64 + 1
    data = b"".join(bits.to_bytes(8 * words, "little") for bits in sets)
    return np.frombuffer(data, "<u8").astype(np.uint64).reshape(-1, words)
