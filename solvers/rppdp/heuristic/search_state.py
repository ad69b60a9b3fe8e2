"""An instance and a family of plans as arrays for the heuristic's kernels."""

import math
from typing import NamedTuple

import numpy as np

from optbench.problems.rppdp.types import Instance, Plan, Solution

from ..model.route_arcs import Floats, Indices, RouteArcs, arc_costs, hub_distances, min_plus

NONE = -1
LOAD, OWNER, PLAN_COST = range(3)
"""The first rows of ``Family.table``: two by hub and one by plan."""
_JOURNAL_LENGTH = 1 << 16
Paths = list[list[list[int]]]
"""By plan and route, the vertices passed."""


class Network(NamedTuple):
    """Costs are whole multiples of ``unit``, so that adding and removing them never drifts."""

    cost: Indices
    least_cost: Indices
    """Of any route between two vertices of consecutive clusters."""
    missing: int
    """The cost of an arc that does not exist; more than any feasible plan."""
    unit: float
    ends: Indices
    """The two clusters of each route."""
    members: Indices
    """By cluster, its vertices. Here and below, a row is its length and then its items."""
    incident: Indices
    """By cluster, its routes."""
    route_hubs: Indices
    """By route, the hubs that can shorten it."""
    hub_routes: Indices
    production: Indices
    hubs: Indices
    opening: Indices
    capacity: Indices
    start: int
    finish: int
    plans: int


class Family(NamedTuple):
    """The plans lie in one table, so that one journal can undo any change."""

    table: Indices
    vertex: int
    """Row ``vertex + plan`` has the plan's vertex in each cluster."""
    route_cost: int
    first_hub: int
    next_hub: int
    """Row ``next_hub + hub`` has, for each route through that hub, the hub after it."""
    journal: Indices
    """Row, column and former value of each change."""
    counters: Indices
    focus: Indices
    """The clusters around the latest changes, where local search looks."""
    scratch: Indices
    gains: Floats


def build_network(instance: Instance, arcs: RouteArcs) -> Network:
    costs, hubs, routes = arc_costs(instance), instance.hubs, len(instance.order)
    amounts = np.append(costs[arcs.tail, arcs.head], instance.opening_costs)
    dearest = float(amounts.max(initial=0.0)) or 1.0
    missing = 2 * dearest * (routes + 1) * (len(hubs) + 1)
    unit = 2.0 ** (math.ceil(math.log2(missing * (routes + 2) * instance.plan_count)) - 61)

    def whole(values: Floats) -> Indices:
        return np.rint(np.minimum(values, missing) / unit).astype(np.int64)

    to_hub = min_plus(costs[:, hubs], hub_distances(costs, hubs))
    least = np.zeros(costs.shape, np.int64)
    for before, after in instance.order:
        firsts, lasts = instance.clusters[before], instance.clusters[after]
        detour = min_plus(to_hub[firsts], costs[np.ix_(hubs, lasts)])
        least[np.ix_(firsts, lasts)] = whole(np.minimum(costs[np.ix_(firsts, lasts)], detour))
    passes = np.zeros((routes, instance.vertex_count), bool)
    passes[arcs.route, arcs.head] = True
    ends = np.array(instance.order, np.int64)
    return Network(
        cost=whole(costs),
        least_cost=least,
        missing=int(whole(np.array(missing))),
        unit=unit,
        ends=ends,
        members=_rows(list(instance.clusters)),
        incident=_rows([np.nonzero(ends == at)[0] for at in range(len(instance.clusters))]),
        route_hubs=_rows([np.flatnonzero(row) for row in passes[:, hubs]]),
        hub_routes=_rows([np.flatnonzero(row) for row in passes[:, hubs].T]),
        production=np.array(instance.production_clusters, np.int64),
        hubs=np.array(hubs, np.int64),
        opening=whole(instance.opening_costs),
        capacity=np.array(instance.capacities, np.int64),
        start=instance.start,
        finish=instance.finish,
        plans=instance.plan_count,
    )


def empty_family(network: Network) -> Family:
    plans, hubs = network.plans, len(network.hubs)
    width = max(len(network.ends), len(network.members), hubs, plans)
    vertex, route_cost, first_hub, next_hub = (PLAN_COST + 1 + at * plans for at in range(4))
    return Family(
        np.zeros((next_hub + hubs, width), np.int64),
        vertex,
        route_cost,
        first_hub,
        next_hub,
        journal=np.zeros((_JOURNAL_LENGTH, 3), np.int64),
        counters=np.zeros(3, np.int64),
        focus=np.zeros((2, width), np.int64),
        scratch=np.zeros((12, 2 * width), np.int64),
        gains=np.zeros(width),
    )


def lay(network: Network, family: Family, paths: Paths) -> None:
    """Replace the family by these paths."""
    table, position = family.table, {hub: at for at, hub in enumerate(network.hubs.tolist())}
    table[:], table[LOAD], table[PLAN_COST] = NONE, 0, 0
    for plan, routes in enumerate(paths):
        ends = np.array([(path[0], path[-1]) for path in routes])
        table[family.vertex + plan, network.ends] = ends
        costs = table[family.route_cost + plan, : len(routes)]
        costs[:] = network.cost[ends[:, 0], ends[:, 1]]
        for route, path in enumerate(routes):
            if len(path) > 2:
                hubs = [position[vertex] for vertex in path[1:-1]]
                costs[route] = min(network.cost[path[:-1], path[1:]].sum(), network.missing)
                before = [family.first_hub + plan, *(family.next_hub + hub for hub in hubs[:-1])]
                table[before, route] = hubs
                table[OWNER, hubs] = plan
                table[LOAD, hubs] += 1
        opened = table[OWNER, : len(position)] == plan
        table[PLAN_COST, plan] = costs.sum() + network.opening[opened].sum()


def cost_of(network: Network, table: Indices) -> float:
    """Infinite if a route uses a missing arc."""
    dearest = int(table[PLAN_COST, : network.plans].max())
    return dearest * network.unit if dearest < network.missing else math.inf


def solution_of(network: Network, family: Family, table: Indices) -> Solution:
    """``table`` is the family's own or a copy of it."""
    plans = []
    for plan in range(network.plans):
        routes = []
        for route, (first, last) in enumerate(table[family.vertex + plan, network.ends].tolist()):
            path, hub = [first], table[family.first_hub + plan, route]
            while hub != NONE:
                path.append(int(network.hubs[hub]))
                hub = table[family.next_hub + hub, route]
            routes.append([*path, last])
        plans.append(Plan(routes=routes))
    return Solution(plans=plans)


def _rows(lists: list[Indices]) -> Indices:
    rows = np.zeros((len(lists), 1 + max(map(len, lists), default=0)), np.int64)
    for row, items in zip(rows, lists, strict=True):
        row[: len(items) + 1] = [len(items), *items]
    return rows
