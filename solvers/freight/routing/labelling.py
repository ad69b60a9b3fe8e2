"""Best-first search for one cargo's cheapest route in the time-expanded network.

A label is a partial route. It dominates another with the same last transport if it costs no more,
has no more legs, left the origin no earlier and has seen no other guarded places. Places become
guarded only once a cheapest route has revisited them, which keeps dominance strong and exact.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.freight.types import Floats, Indices

from .costs import ending_cost, ride_cost
from .estimates import COST, DELIVERY, FARE, LEGS, Estimate
from .network import Shipment, Timetable, first_departure, stay_window
from .rounding import Tolls, share

OUT_OF_LABELS = -1
TIE_BREAK = 1e-9
"""The most that crowding adds to the price of a leg."""
LEG, PARENT, DEPTH, SIBLING, SEEN, STATE = range(6)
PRICE, START, PLAIN_COST = range(3)
_OPEN, _DOMINATED, _COMPLETE = range(3)
_SHARED_BIT = 1 << 62
"""Stands for all guarded places after the first 62; a label that has it dominates nothing."""


class Market(NamedTuple):
    """What transports cost and offer in one search."""

    room: Floats
    tolls: Tolls
    crowding: Floats
    """Of routes with one price, that on the less crowded transports wins."""
    scale: float
    """The criterion's factor in the price: 0 while only acceptance counts."""
    banned: NDArray[np.bool_]
    """An entry for each transport, for ending a route at each place, and for staying unsent."""


class Workspace(NamedTuple):
    links: Indices
    values: Floats
    heap: Floats
    """Rows of estimated price, tie-break and label."""
    newest: Indices
    """The last label of each transport."""
    guard: Indices
    """Each place's bit, or 0."""
    found: Indices
    """The labels of complete routes, cheapest first."""


@kernel
def _push(heap: Floats, size: int, key: float, tie: float, label: int) -> None:
    at = size
    while at > 0:
        above = (at - 1) // 2
        if heap[above, 0] < key or (heap[above, 0] == key and heap[above, 1] <= tie):
            break
        heap[at, 0], heap[at, 1], heap[at, 2] = heap[above, 0], heap[above, 1], heap[above, 2]
        at = above
    heap[at, 0], heap[at, 1], heap[at, 2] = key, tie, label


@kernel
def _pop(heap: Floats, size: int) -> int:
    """``size`` is that of the heap without its first entry."""
    label, at = int(heap[0, 2]), 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        if below + 1 < size and (
            heap[below + 1, 0] < heap[below, 0]
            or (heap[below + 1, 0] == heap[below, 0] and heap[below + 1, 1] < heap[below, 1])
        ):
            below += 1
        heap[at, 0], heap[at, 1], heap[at, 2] = heap[below, 0], heap[below, 1], heap[below, 2]
        at = below
    _push(heap, at, heap[size, 0], heap[size, 1], int(heap[size, 2]))
    return label


@kernel
def _has_entered(links: Indices, destination: Indices, label: int, place: int) -> bool:
    while label > 0 and destination[links[label, LEG]] != place:
        label = links[label, PARENT]
    return label > 0


@kernel
def _dominates(links: Indices, values: Floats, one: int, other: int) -> bool:
    return (
        values[one, PRICE] <= values[other, PRICE]
        and links[one, DEPTH] <= links[other, DEPTH]
        and values[one, START] >= values[other, START]
        and links[one, SEEN] & (~links[other, SEEN] | _SHARED_BIT) == 0
    )


@kernel
def search(
    timetable: Timetable,
    shipment: Shipment,
    estimate: Estimate,
    market: Market,
    space: Workspace,
    limit: float,
    lists_all: bool,
) -> int:
    """Finds the cheapest route priced below ``limit``, or all such; returns their number.

    Only guarded places are safe from revisits. The empty route is the caller's business.
    """
    links, values, heap, newest, guard, found = space
    room, tolls, crowding, scale, banned = market
    head, following, kind, step, capacity, toll = tolls
    first, _, destination, departs, arrives, _, horizon, max_legs, weights = timetable
    slot, rest, weight = estimate.slot, estimate.rest, shipment.weight
    extra_weight = weights[3] * (weight - estimate.lightest)
    links[0, LEG], links[0, DEPTH], links[0, SEEN], links[0, STATE] = -1, 0, 0, _OPEN
    values[0, PRICE] = values[0, PLAIN_COST] = heap[0, 0] = heap[0, 1] = heap[0, 2] = 0.0
    labels, size, routes = 1, 1, 0
    while size > 0 and routes != OUT_OF_LABELS:
        size -= 1
        label = _pop(heap, size)
        if links[label, STATE] == _DOMINATED:
            continue
        if links[label, STATE] == _COMPLETE:
            found[routes] = label
            routes += 1
            if lists_all:
                continue
            break
        last, depth = links[label, LEG], links[label, DEPTH]
        place = destination[last] if label else shipment.origin
        since = arrives[last] if label else shipment.ready
        earliest, latest = stay_window(timetable, shipment, last)
        if labels + first[place + 1] - first[place] + 1 >= len(links):
            routes = OUT_OF_LABELS
            break

        is_there = place == shipment.destination
        if label and (is_there or latest >= horizon) and not banned[len(departs) + place]:
            travel = shipment.travel[place]
            delivery = since if is_there else max(since, horizon) + travel
            if delivery - values[label, START] <= shipment.max_transit:
                cost = ending_cost(timetable, since, is_there, travel)
                price = values[label, PRICE] + scale * cost
                if price < limit:
                    links[labels, LEG], links[labels, PARENT] = -1, label
                    links[labels, STATE], values[labels, PRICE] = _COMPLETE, price
                    values[labels, PLAIN_COST] = values[label, PLAIN_COST] + cost
                    _push(heap, size, price, -1.0, labels)
                    labels, size = labels + 1, size + 1
                    limit = limit if lists_all else price
        if is_there or (label and place == shipment.origin):
            continue

        standing = weights[1] if label else weights[2]
        for leg in range(first_departure(timetable, place, earliest), first[place + 1]):
            if departs[leg] > latest:
                break
            row = slot[leg]
            start = values[label, START] if label else departs[leg]
            if depth + rest[row, LEGS] >= max_legs:
                continue
            if rest[row, DELIVERY] - start > shipment.max_transit:
                continue
            cost = standing * (departs[leg] - since) + ride_cost(timetable, leg, weight)
            to_go = rest[row, COST] + extra_weight * rest[row, FARE]
            price = values[label, PRICE] + scale * cost
            if price + scale * to_go >= limit or room[leg] < weight or banned[leg]:
                continue
            at = head[leg]
            while at >= 0:
                price += toll[at] * share(kind[at], step[at], weight, capacity[at])
                at = following[at]
            price += TIE_BREAK * crowding[leg] / (1 + crowding[leg])
            bit = guard[destination[leg]]
            if price + scale * to_go >= limit or (
                bit & links[label, SEEN]
                and _has_entered(links, destination, label, destination[leg])
            ):
                continue
            links[labels, DEPTH], links[labels, SEEN] = depth + 1, links[label, SEEN] | bit
            values[labels, PRICE], values[labels, START] = price, start
            rival = -1 if lists_all else newest[leg]
            while rival >= 0 and not _dominates(links, values, rival, labels):
                if _dominates(links, values, labels, rival):
                    links[rival, STATE] = _DOMINATED
                rival = links[rival, SIBLING]
            if rival >= 0:
                continue
            links[labels, LEG], links[labels, PARENT], links[labels, STATE] = leg, label, _OPEN
            links[labels, SIBLING], newest[leg] = newest[leg], labels
            values[labels, PLAIN_COST] = values[label, PLAIN_COST] + cost
            _push(heap, size, price + scale * to_go, to_go, labels)
            labels, size = labels + 1, size + 1
    for label in range(labels):
        if links[label, LEG] >= 0:
            newest[links[label, LEG]] = -1
    return routes


@kernel
def trace(links: Indices, complete: int, route: Indices) -> int:
    """Stores the legs of a complete label in ``route`` and returns their number."""
    label = links[complete, PARENT]
    length = links[label, DEPTH]
    for position in range(length - 1, -1, -1):
        route[position] = links[label, LEG]
        label = links[label, PARENT]
    return length
