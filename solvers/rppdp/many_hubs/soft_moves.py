"""Annealing in which a hub may be overfull, or shared between plans, at a penalty.

Where all good hubs are full, no single change of a feasible family gains. With a price on each
place in a hub, routes move one at a time and the chain of displacements closes later.
"""

import math
from typing import NamedTuple

import numpy as np

from optbench.kernels import borrowing, inner, kernel

from ..model.route_arcs import Floats, Indices
from .graph import NONE, Graph
from .ways import DIRECT, Ways

_HOPELESS = 12
"""A loss of so many temperatures is refused without a draw."""


class Draft(NamedTuple):
    """Plans that may break the hubs' rules. A sweep derives the rest from the first two arrays."""

    place: Indices
    """By plan and cluster, of its vertex."""
    way: Indices
    """By plan and route."""
    load: Indices
    """By hub and plan."""
    owner: Indices
    """By hub, the plan with most routes in it; NONE if it is idle."""
    charge: Floats
    """By hub, its part of the energy."""
    rent: Floats
    """By hub, what its owner pays for opening it, less the prices of its rightful routes."""
    cost: Floats
    """By plan, with prices and rents: breaking a rule must not make a dear plan look cheap."""
    traded: Indices
    """The routes of a move that may be undone."""


class Climate(NamedTuple):
    temperature: float
    penalty: float
    """For a route too many in a hub, beyond its price; at most that for an empty place."""
    balance: float
    """The weight of the dearest plan's excess over the mean."""
    prices: Floats


@borrowing
@kernel
def sweep(graph: Graph, ways: Ways, draft: Draft, climate: Climate, times: int) -> None:
    """Try moves on each route, cluster and hub in turn."""
    _recount(graph, ways, draft, climate)
    for _ in range(times):
        for route in range(len(graph.ends)):
            for plan in range(graph.plans):
                _try_way(graph, ways, draft, climate, plan, route)
            _try_trade(graph, ways, draft, climate, route)
        for cluster in range(len(graph.sizes)):
            _try_vertex(graph, ways, draft, climate, cluster)
        for _ in range((len(graph.hubs) + 3) // 4):
            _try_handover(graph, ways, draft, climate, _draw(len(graph.hubs)))


@inner
@kernel
def _try_way(
    graph: Graph, ways: Ways, draft: Draft, climate: Climate, plan: int, route: int
) -> None:
    old, new = draft.way[plan, route], int(np.random.random() ** 2 * ways.counts[route])
    if new != old:
        before = _imbalance(draft, climate)
        loss = _lay(graph, ways, draft, climate, plan, route, new)
        if not _accepts(draft, climate, loss - before):
            _lay(graph, ways, draft, climate, plan, route, old)


@inner
@kernel
def _try_trade(graph: Graph, ways: Ways, draft: Draft, climate: Climate, route: int) -> None:
    """Two plans trade their ways."""
    one = _draw(graph.plans)
    other = _other_plan(graph, one)
    if draft.way[one, route] != draft.way[other, route]:
        before = _imbalance(draft, climate)
        loss = _trade(graph, ways, draft, climate, one, other, route)
        if not _accepts(draft, climate, loss - before):
            _trade(graph, ways, draft, climate, one, other, route)


@inner
@kernel
def _try_handover(graph: Graph, ways: Ways, draft: Draft, climate: Climate, hub: int) -> None:
    """The hub's owner trades all its ways through the hub with another plan."""
    one = draft.owner[hub]
    if one == NONE or graph.plans == 1:
        return
    other, loss, count, at = _other_plan(graph, one), -_imbalance(draft, climate), 0, 0
    while draft.load[hub, one] and ways.users[hub, at] != NONE:
        route, step = ways.users[hub, at], 0
        way = draft.way[one, route]
        while ways.hubs[route, way, step] != NONE and ways.hubs[route, way, step] != hub:
            step += 1
        if ways.hubs[route, way, step] == hub:
            loss += _trade(graph, ways, draft, climate, one, other, route)
            draft.traded[count] = route
            count += 1
        at += 1
    if not _accepts(draft, climate, loss):
        for at in range(count):
            _trade(graph, ways, draft, climate, one, other, draft.traded[at])


@inner
@kernel
def _try_vertex(graph: Graph, ways: Ways, draft: Draft, climate: Climate, cluster: int) -> None:
    """A plan takes another vertex; a plan that holds it gets this plan's in return."""
    if graph.sizes[cluster] == 1:
        return
    plan, holder = _draw(graph.plans), NONE
    old = draft.place[plan, cluster]
    new = (old + 1 + _draw(graph.sizes[cluster] - 1)) % graph.sizes[cluster]
    for other in range(graph.plans):
        if draft.place[other, cluster] == new:
            holder = other
    loss = -_imbalance(draft, climate)
    own_loss, holder_loss = _settle(graph, ways, draft, plan, cluster, new), 0.0
    if holder != NONE:
        holder_loss = _settle(graph, ways, draft, holder, cluster, old)
    if not _accepts(draft, climate, loss + own_loss + holder_loss):
        draft.place[plan, cluster] = old
        draft.cost[plan] -= own_loss
        if holder != NONE:
            draft.place[holder, cluster] = new
            draft.cost[holder] -= holder_loss


@inner
@kernel
def _accepts(draft: Draft, climate: Climate, loss: float) -> bool:
    """The Metropolis rule. ``loss`` lacks the imbalance after the move."""
    loss += _imbalance(draft, climate)
    if loss >= _HOPELESS * climate.temperature:
        return False
    return loss <= 0 or np.random.random() < math.exp(-loss / climate.temperature)


@inner
@kernel
def _settle(graph: Graph, ways: Ways, draft: Draft, plan: int, cluster: int, place: int) -> float:
    loss = 0.0
    for at in range(1, graph.incident[cluster, 0] + 1):
        loss -= _length(graph, ways, draft, plan, graph.incident[cluster, at])
    draft.place[plan, cluster] = place
    for at in range(1, graph.incident[cluster, 0] + 1):
        loss += _length(graph, ways, draft, plan, graph.incident[cluster, at])
    draft.cost[plan] += loss
    return loss


@inner
@kernel
def _trade(
    graph: Graph, ways: Ways, draft: Draft, climate: Climate, one: int, other: int, route: int
) -> float:
    given = draft.way[one, route]
    loss = _lay(graph, ways, draft, climate, one, route, draft.way[other, route])
    return loss + _lay(graph, ways, draft, climate, other, route, given)


@inner
@kernel
def _lay(
    graph: Graph, ways: Ways, draft: Draft, climate: Climate, plan: int, route: int, way: int
) -> float:
    """Returns the rise of the energy, without the imbalance."""
    old, before = draft.way[plan, route], _length(graph, ways, draft, plan, route)
    draft.way[plan, route] = way
    loss = _length(graph, ways, draft, plan, route) - before
    draft.cost[plan] += loss
    for passed, change in ((old, -1), (way, 1)):
        step = 0
        while ways.hubs[route, passed, step] != NONE:
            hub = ways.hubs[route, passed, step]
            draft.load[hub, plan] += change
            draft.cost[plan] += change * climate.prices[hub]
            loss += _recharge(graph, draft, climate, hub)
            step += 1
    return loss


@inner
@kernel
def _recharge(graph: Graph, draft: Draft, climate: Climate, hub: int) -> float:
    """At a high penalty, a hub that keeps the rules is charged just its opening."""
    total, most, owner = 0, 0, NONE
    for plan in range(graph.plans):
        load = draft.load[hub, plan]
        total += load
        owner, most = (plan if load > most else owner), max(most, load)
    price, rightful = climate.prices[hub], min(most, graph.capacity[hub])
    refund = max(price - climate.penalty, 0.0) * (graph.capacity[hub] - rightful)
    charge = graph.opening[hub] - refund + (price + climate.penalty) * (total - rightful)
    if draft.owner[hub] != NONE:
        draft.cost[draft.owner[hub]] -= draft.rent[hub]
    draft.owner[hub], draft.rent[hub] = owner, graph.opening[hub] - refund - price * rightful
    if owner == NONE:
        charge = min(charge, 0.0)
    else:
        draft.cost[owner] += draft.rent[hub]
    rise, draft.charge[hub] = charge - draft.charge[hub], charge
    return float(rise)


@inner
@kernel
def _recount(graph: Graph, ways: Ways, draft: Draft, climate: Climate) -> None:
    for plan in range(graph.plans):
        draft.cost[plan] = 0.0
        for hub in range(len(graph.hubs)):
            draft.load[hub, plan] = 0
        for route in range(len(graph.ends)):
            draft.cost[plan] += _length(graph, ways, draft, plan, route)
            for step in range(ways.hubs.shape[2]):
                hub = ways.hubs[route, draft.way[plan, route], step]
                if hub != NONE:
                    draft.load[hub, plan] += 1
                    draft.cost[plan] += climate.prices[hub]
    for hub in range(len(graph.hubs)):
        draft.owner[hub] = NONE
        _recharge(graph, draft, climate, hub)


@inner
@kernel
def _length(graph: Graph, ways: Ways, draft: Draft, plan: int, route: int) -> float:
    before, after, way = graph.ends[route, 0], graph.ends[route, 1], draft.way[plan, route]
    first, last = draft.place[plan, before], draft.place[plan, after]
    if way == DIRECT:
        cost = graph.cost[graph.members[before, first], graph.members[after, last]]
        return float(cost) if cost < np.inf else ways.missing
    return float(ways.ends[route, way, 0, first] + ways.ends[route, way, 1, last])


@inner
@kernel
def _imbalance(draft: Draft, climate: Climate) -> float:
    total = dearest = 0.0
    for plan in range(len(draft.cost)):
        total += draft.cost[plan]
        dearest = max(dearest, draft.cost[plan])
    return climate.balance * (len(draft.cost) * dearest - total)


@inner
@kernel
def _other_plan(graph: Graph, plan: int) -> int:
    other = plan + 1 + _draw(graph.plans - 1)
    return other if other < graph.plans else other - graph.plans


@inner
@kernel
def _draw(count: int) -> int:
    return int(np.random.random() * count)
