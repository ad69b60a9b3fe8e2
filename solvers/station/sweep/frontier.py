"""The set of elements and requests that the routes so far rule out, and how it grows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

from ..common.network import NONE, Floats, Integers
from .board import EAST, REQUEST, WEST, Bits, Board

_ONE, _BYTE = np.uint64(1), np.uint64(255)


class Scratch(NamedTuple):
    """Working memory, by element."""

    arrival: Integers
    """Twice the element before it on its lowest route, plus the exit taken there."""
    stack: Integers
    seen: Bits
    sources: Bits
    wanted: Bits
    marks: Bits
    """By trip."""
    useful: Bits
    """A set, like ``seen``."""


def scratch_for(board: Board) -> Scratch:
    count = len(board.onward)
    sources, wanted = np.zeros((2, count + 1), np.uint64)  # NONE finds the spare entry
    seen, useful = np.zeros((2, len(board.closed)), np.uint64)
    marks = np.zeros(len(board.trips), np.uint64)
    arrival, stack = np.full(count, NONE), np.full(2 * count, NONE)
    return Scratch(arrival, stack, seen, sources, wanted, marks, useful)


@kernel
def has(bits: Bits, at: int) -> bool:
    return bool(bits[at >> 6] >> np.uint64(at & 63) & _ONE)


@kernel
def find_lowest_routes(
    onward: Integers, is_passable: NDArray[np.bool_], spent: Bits, west: int, scratch: Scratch
) -> None:
    """A depth-first search that takes the lower exit first. Adds all it reaches to ``seen``."""
    arrival, stack, seen = scratch.arrival, scratch.stack, scratch.seen
    for word in range(len(spent)):
        seen[word] = spent[word]
    stack[0], stack[1], size = 2 * west + 1, 2 * west, 2
    while size:
        size -= 1
        way = stack[size]
        element = onward[way >> 1, way & 1]
        while element != NONE and not has(seen, element):
            seen[element >> 6] |= _ONE << np.uint64(element & 63)
            arrival[element] = way
            if not is_passable[element]:
                break
            way = 2 * element
            stack[size] = way + 1
            size += onward[element, 1] != NONE
            element = onward[element, 0]


@kernel
def add_route(board: Board, arrival: Integers, trip: int, spent: Bits, grown: Bits) -> None:
    """Makes ``grown`` the frontier after the trip's lowest route."""
    shadow, trips, excluded = board.shadow, board.trips, board.excluded
    for word in range(len(spent)):
        grown[word] = spent[word] | excluded[trips[trip, REQUEST], word]
    element = trips[trip, EAST]
    while element != trips[trip, WEST]:
        element, side = arrival[element] >> 1, arrival[element] & 1
        for word in range(len(grown)):
            grown[word] |= shadow[element, side, word]


@kernel
def add_useless(board: Board, spent: Bits, scratch: Scratch) -> None:
    """Adds what lies on no free route of any trip, so that more frontiers can be compared.

    Each west block has one of 64 marks. Marks flow east from their blocks, and west from the east
    blocks of their trips; an element is of use where a mark comes from both sides.
    """
    onward, trips, count = board.onward, board.trips, len(board.onward)
    sources, wanted, useful = scratch.sources, scratch.wanted, scratch.useful
    for element in range(count):
        sources[element] = wanted[element] = 0
    for word in range(len(spent)):
        useful[word] = 0
    mark = _ONE
    for trip in range(len(trips)):
        west, east, request = trips[trip, WEST], trips[trip, EAST], count + trips[trip, REQUEST]
        scratch.marks[trip] = 0
        if not (has(spent, west) or has(spent, east) or has(spent, request)):
            if not sources[west]:
                sources[west] = mark = mark << _ONE | mark >> np.uint64(63)
            wanted[east] |= mark
            scratch.marks[trip] = mark
    size, free = 0, scratch.stack
    for element in range(count):
        free[size] = element
        size += not has(spent, element)
    for at in range(size - 1, -1, -1):
        element = free[at]
        wanted[element] |= wanted[onward[element, 0]] | wanted[onward[element, 1]]
    for at in range(size):
        element = free[at]
        marks = sources[element] & wanted[element]
        sources[onward[element, 0]] |= marks
        sources[onward[element, 1]] |= marks
        useful[element >> 6] |= np.uint64(marks != 0) << np.uint64(element & 63)
    for trip in range(len(trips)):
        request = count + trips[trip, REQUEST]
        if sources[trips[trip, EAST]] & scratch.marks[trip]:
            useful[request >> 6] |= _ONE << np.uint64(request & 63)
    for word in range(len(spent)):
        spent[word] |= ~useful[word]


def price_table(prices: Floats, words: int) -> Floats:
    """By byte of a set and its value, the price of those eight members."""
    padded = np.pad(prices, (0, 64 * words - len(prices))).reshape(-1, 8)
    members = np.arange(256) >> np.arange(8)[:, None] & 1
    return (padded[:, :, None] * members).sum(axis=1)


@kernel
def price_left(table: Floats, spent: Bits) -> float:
    total = 0.0
    for word in range(len(spent)):
        left = ~spent[word]
        for byte in range(8):
            total += table[8 * word + byte, left & _BYTE]
            left >>= np.uint64(8)
    return total


@kernel
def count_members(bits: Bits) -> int:
    count = 0
    for word in bits:
        while word:
            word &= word - _ONE
            count += 1
    return count
