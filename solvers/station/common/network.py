"""The station as arrays for the kernels, and the cheapest way of a request through it."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.station.types import Instance, Port

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
NONE = -1
_MOST_CORRIDOR_WORK = 100_000_000
"""Requests times legs. Beyond it, every request searches the whole station."""


class Network(NamedTuple):
    """Elements are numbered as in ``Station.elements``, and legs as in ``Station.across``.

    A leg is a link in one direction. The lists of a request are slices of ``lists``.
    """

    tail: Integers
    head: Integers
    before: Integers
    """The two legs that can precede a leg, or NONE."""
    weight: Floats
    lists: NDArray[np.int32]
    slices: Integers
    """By request and kind of list, where it begins and ends."""
    element_count: int
    has_cycles: bool


STARTS, GOALS, RIVALS, CORRIDOR = range(4)
"""A request's first and last legs, its rivals, and the legs on its ways in the order of travel."""


def network_of(instance: Instance) -> Network:
    station, requests = instance.station, instance.requests
    elements = {name: at for at, name in enumerate(station.elements)}
    legs = {port: at for at, port in enumerate(station.across)}
    numbers = {request.id: at for at, request in enumerate(requests)}
    barred = instance.unavailable | {r.origin.element for r in requests if r.standing}
    before, after = np.full((2, len(legs), 2), NONE)
    for left, leg in legs.items():
        if left.element not in barred:
            entries = (station.across.get(port) for port in station.beyond(left))
            for at, entry in enumerate(filter(None, entries)):
                before[leg, at] = legs[entry]
                after[legs[station.across[left]], at] = legs[station.across[entry]]

    def ends(places: Sequence[Port], occupied: frozenset[str]) -> list[Port]:
        free = (
            p for p in places if not (p.element in instance.unavailable or p.element in occupied)
        )
        return [end for place in free for end in station.ends(place)]

    lists: list[Sequence[int]] = []
    for request in requests:
        occupied = instance.occupied_for(request)
        lists += [
            [legs[end] for end in ends(request.origins, occupied)],
            [legs[station.across[end]] for end in ends(request.destinations, occupied)],
            [numbers[rival] for rival in instance.rivals[request.id]],
            [],
        ]
    sizes = np.array([len(each) for each in lists], np.int64)
    slices = np.column_stack([sizes.cumsum() - sizes, sizes.cumsum()]).reshape(-1, 4, 2)
    order, has_cycles = _order_of_travel(before)
    flat = np.fromiter(chain.from_iterable(lists), np.int32)
    if len(requests) * len(legs) > _MOST_CORRIDOR_WORK:
        slices[:, CORRIDOR], corridors = (0, len(order)), order
    else:
        corridors = _corridors(order, before, after, flat, slices)
    slices[:, CORRIDOR] += len(flat)
    return Network(
        np.array([elements[port.element] for port in station.across], np.int64),
        np.array([elements[port.element] for port in station.across.values()], np.int64),
        before,
        np.array([request.weight for request in requests], np.float64),
        np.concatenate([flat, corridors]),
        slices,
        len(elements),
        has_cycles,
    )


def corridor_sizes(network: Network) -> Integers:
    """By request, the number of legs that a search for its way looks at."""
    return np.diff(network.slices[:, CORRIDOR]).ravel()


def _order_of_travel(before: Integers) -> tuple[NDArray[np.int32], bool]:
    """Each leg after those that precede it, as far as cycles allow, and whether there are any."""
    preceding = [[leg for leg in pair if leg != NONE] for pair in before.tolist()]
    is_done: dict[int, bool] = {}
    order, has_cycles = [], False
    for root in range(len(preceding)):
        stack = [] if root in is_done else [root]
        while stack:
            leg = stack[-1]
            is_done[leg] = not preceding[leg]
            if is_done[leg]:
                order.append(stack.pop())
            elif (earlier := preceding[leg].pop()) not in is_done:
                stack.append(earlier)
            elif not is_done[earlier]:
                has_cycles = True
    return np.array(order, np.int32), has_cycles


@kernel
def _corridors(
    order: NDArray[np.int32],
    before: Integers,
    after: Integers,
    lists: NDArray[np.int32],
    slices: Integers,
) -> NDArray[np.int32]:
    """All corridors in a row. Enters in ``slices`` where each lies."""
    corridors = np.empty(len(slices) * len(order), np.int32)  # only the pages written take memory
    size = 0
    for request in range(len(slices)):
        own = slices[request]
        ahead = _reached(after, lists[own[STARTS, 0] : own[STARTS, 1]])
        behind = _reached(before, lists[own[GOALS, 0] : own[GOALS, 1]])
        own[CORRIDOR, 0] = size
        for leg in order:
            if ahead[leg] and behind[leg]:
                corridors[size] = leg
                size += 1
        own[CORRIDOR, 1] = size
    return corridors[:size]


@kernel
def _reached(neighbours: Integers, roots: NDArray[np.int32]) -> NDArray[np.bool_]:
    is_reached = np.zeros(len(neighbours), np.bool_)
    stack = np.empty(len(neighbours) + len(roots), np.int64)
    size = len(roots)
    for at in range(size):
        is_reached[roots[at]], stack[at] = True, roots[at]
    while size:
        size -= 1
        leg = stack[size]
        for side in range(2):
            other = neighbours[leg, side]
            if other != NONE and not is_reached[other]:
                is_reached[other], stack[size] = True, other
                size += 1
    return is_reached


class Labels(NamedTuple):
    """The working memory of ``cheapest_way``, by leg."""

    cost: Floats
    """Infinite between searches. A spare last entry, which NONE finds, stays so."""
    previous: Integers


def labels_for(network: Network) -> Labels:
    return Labels(np.full(len(network.tail) + 1, np.inf), np.full(len(network.tail), NONE))


@kernel
def cheapest_way(
    network: Network, request: int, prices: Floats, extras: Floats, labels: Labels
) -> tuple[float, int]:
    """The least sum of the elements' prices and extras, and the last leg or NONE.

    ``labels.previous`` leads back from there. Round a reversing loop, the way may cross itself.
    """
    head, before, lists, slices = network.head, network.before, network.lists, network.slices
    cost, previous = labels
    least, last = np.inf, NONE
    can_start = can_end = False
    for at in range(slices[request, GOALS, 0], slices[request, GOALS, 1]):
        can_end |= prices[head[lists[at]]] < np.inf
    if not can_end:
        return least, last
    for at in range(slices[request, STARTS, 0], slices[request, STARTS, 1]):
        leg = lists[at]
        first, second = network.tail[leg], head[leg]
        cost[leg] = prices[first] + extras[first] + prices[second] + extras[second]
        previous[leg] = NONE
        can_start |= cost[leg] < np.inf
    if not can_start:
        return least, last
    begin, end = slices[request, CORRIDOR, 0], slices[request, CORRIDOR, 1]
    is_settled = False
    while not is_settled:
        is_settled = True
        for at in range(begin, end):
            leg = lists[at]
            one, other = before[leg, 0], before[leg, 1]
            offer = min(cost[one], cost[other]) + (prices[head[leg]] + extras[head[leg]])
            if offer < cost[leg]:
                previous[leg] = one if cost[one] <= cost[other] else other
                cost[leg] = offer
                is_settled = not network.has_cycles
    for at in range(slices[request, GOALS, 0], slices[request, GOALS, 1]):
        if cost[lists[at]] < least:
            least, last = cost[lists[at]], lists[at]
    for at in range(begin, end):
        cost[lists[at]] = np.inf
    for at in range(slices[request, STARTS, 0], slices[request, STARTS, 1]):
        cost[lists[at]] = np.inf
    return least, last
