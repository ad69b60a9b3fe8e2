"""The partial plans of a sweep, and how one is extended by a route."""

from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel

from ..common.network import NONE, Floats, Integers
from .board import EAST, REQUEST, WEST, Bits, Board
from .frontier import (
    Scratch,
    add_route,
    add_useless,
    count_members,
    find_lowest_routes,
    has,
    price_left,
)

STORED, EXTENDED, HEAVIEST, WORK = range(4)
"""The entries of ``States.counters``. Work is about the number of words and elements looked at."""


class States(NamedTuple):
    """State 0 has no route. Any other adds the lowest route of a trip to its parent."""

    spent: Bits
    value: Floats
    estimate: Floats
    """No plan that goes on from the state weighs more."""
    parent: Integers
    trip: Integers
    next_of_size: Integers
    extended: Integers
    """The states that have been extended, in that order."""
    record: Floats
    """By place in ``extended``, the highest value up to there."""
    first_of_size: Integers
    """By the size of their spent set, the states form linked lists."""
    counters: Integers


_BY_STATE = States._fields[:-2]


def first_states(board: Board) -> States:
    """Only state 0, which waits as if nothing were spent."""
    first_of_size = np.full(64 * len(board.closed) + 1, NONE)
    first_of_size[0] = 0
    return States(
        spent=board.closed[None].copy(),
        value=np.zeros(1),
        estimate=np.full(1, np.inf),
        parent=np.full(1, NONE),
        trip=np.full(1, NONE),
        next_of_size=np.full(1, NONE),
        extended=np.full(1, NONE),
        record=np.zeros(1),
        first_of_size=first_of_size,
        counters=np.array([1, 0, 0, 0]),
    )


def bytes_per_state(states: States) -> int:
    return sum(getattr(states, name)[0].nbytes for name in _BY_STATE)


def enlarged(states: States, capacity: int) -> States:
    arrays = {}
    for name in _BY_STATE:
        old = getattr(states, name)
        arrays[name] = np.empty((capacity, *old.shape[1:]), old.dtype)
        arrays[name][: len(old)] = old
    return states._replace(**arrays)


@kernel
def linked_list(following: Integers, first: int) -> Integers:
    count, at = 0, first
    while at != NONE:
        count, at = count + 1, following[at]
    members = np.empty(count, np.int64)
    for at in range(count):
        members[at], first = first, following[first]
    return members


@kernel
def extend_some(
    board: Board,
    prices: Floats,
    states: States,
    scratch: Scratch,
    waiting: Integers,
    threshold: float,
    most_extended: int,
    most_work: int,
) -> int:
    """Extends or discards the waiting states in turn, and returns how many.

    Stops before an extension that would exceed ``most_extended``, or might find no room.
    """
    counters = states.counters
    for at in range(len(waiting)):
        if counters[WORK] > most_work or counters[STORED] + len(board.trips) > len(states.value):
            return at
        if not _is_dominated(states, waiting[at]):
            if counters[EXTENDED] == most_extended:
                return at
            _extend(board, prices, states, scratch, waiting[at], threshold)
    return len(waiting)


@kernel
def _is_dominated(states: States, state: int) -> bool:
    """Whether an extended state is worth as much and has spent nothing that this one has not."""
    spent, value, extended, record = states.spent, states.value, states.extended, states.record
    at, is_dominated = states.counters[EXTENDED] - 1, False
    while at >= 0 and record[at] >= value[state] and not is_dominated:
        other = extended[at]
        if value[other] >= value[state]:
            excess = np.uint64(0)
            for word in range(spent.shape[1]):
                excess |= spent[other, word] & ~spent[state, word]
            is_dominated = not excess
        at -= 1
    states.counters[WORK] += 4 * (states.counters[EXTENDED] - at)
    return is_dominated


@kernel
def _extend(
    board: Board, prices: Floats, states: States, scratch: Scratch, state: int, threshold: float
) -> None:
    """Stores each child whose estimate reaches the threshold."""
    trips, spent, counters = board.trips, states.spent[state], states.counters
    at, elements = counters[EXTENDED], len(board.onward)
    states.extended[at] = state
    states.record[at] = max(states.value[state], states.record[at - 1] if at else 0.0)
    counters[EXTENDED] += 1
    searched = NONE
    for trip in range(len(trips)):
        west, east, request = trips[trip, WEST], trips[trip, EAST], trips[trip, REQUEST]
        if has(spent, west) or has(spent, east) or has(spent, elements + request):
            continue
        if west != searched:
            find_lowest_routes(board.onward, board.is_passable, spent, west, scratch)
            searched = west
        if not has(scratch.seen, east):
            continue
        child, value = counters[STORED], states.value[state] + board.weight[request]
        grown = states.spent[child]
        add_route(board, scratch.arrival, trip, spent, grown)
        counters[WORK] += 32 * len(grown)
        if value + price_left(prices, grown) < threshold:
            continue
        add_useless(board, grown, scratch)
        counters[WORK] += 4 * (elements + len(trips))
        estimate = value + price_left(prices, grown)
        if estimate < threshold:
            continue
        size = count_members(grown)
        states.value[child], states.estimate[child] = value, estimate
        states.parent[child], states.trip[child] = state, trip
        states.next_of_size[child], states.first_of_size[size] = states.first_of_size[size], child
        counters[STORED] += 1
        if value > states.value[counters[HEAVIEST]]:
            counters[HEAVIEST] = child
