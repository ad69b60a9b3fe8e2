"""Changes to a family that keep its loads and costs current, and can be undone."""

import numpy as np

from optbench.kernels import inlined, inner, kernel

from ..model.route_arcs import Indices
from .search_state import LOAD, NONE, OWNER, PLAN_COST, Family, Network

# Places in Family.counters, and rows of Family.scratch.
CHANGES, FOCUSED, WORK = range(3)
_TOLL, _DISTANCE, _PREVIOUS, _OPEN, _CUT, _MOVING, _NEW_END, _NEW_VERTEX = range(8)
CHOSEN, QUEUE, HANDED = range(8, 11)
# Typed as plain integers: numba would compile a kernel anew for each literal argument.
NO_HUB, NO_CHANGES, _LOAD, _OWNER, _PLAN_COST = np.array(
    [NONE, 0, LOAD, OWNER, PLAN_COST], np.int64
)


@inlined
@kernel
def items(rows: Indices, at: int) -> Indices:
    return rows[at, 1 : rows[at, 0] + 1]


@inner
@kernel
def draw(count: int) -> int:
    return int(np.random.random() * count)


@inner
@kernel
def put(family: Family, row: int, column: int, value: int) -> None:
    at = family.counters[CHANGES]
    if at < len(family.journal):
        family.journal[at, 0] = row
        family.journal[at, 1] = column
        family.journal[at, 2] = family.table[row, column]
    family.counters[CHANGES] = at + 1
    family.table[row, column] = value


@inner
@kernel
def undo(family: Family, mark: int) -> None:
    """Return to when there were ``mark`` changes. Once the journal overflows, moves stand."""
    if family.counters[CHANGES] <= len(family.journal):
        for at in range(family.counters[CHANGES] - 1, mark - 1, -1):
            family.table[family.journal[at, 0], family.journal[at, 1]] = family.journal[at, 2]
        family.counters[CHANGES] = mark


@inner
@kernel
def charge(family: Family, plan: int, amount: int) -> None:
    put(family, _PLAN_COST, plan, family.table[PLAN_COST, plan] + amount)


@inner
@kernel
def release(network: Network, family: Family, plan: int, route: int) -> None:
    """Take a route out, and close the hubs that it leaves idle."""
    table = family.table
    refund, hub = table[family.route_cost + plan, route], table[family.first_hub + plan, route]
    if hub != NONE:
        put(family, family.first_hub + plan, route, NO_HUB)
    while hub != NONE:
        put(family, _LOAD, hub, table[LOAD, hub] - 1)
        if table[LOAD, hub] == 0:
            put(family, _OWNER, hub, NO_HUB)
            refund += network.opening[hub]
        hub = table[family.next_hub + hub, route]
    charge(family, plan, -refund)


@inner
@kernel
def connect(
    network: Network, family: Family, plan: int, route: int, favoured: int, barred: int
) -> None:
    """Lay a released route the cheapest way, as if ``favoured`` were open and ``barred`` full."""
    table, cost, hubs, scratch = family.table, network.cost, network.hubs, family.scratch
    first = table[family.vertex + plan, network.ends[route, 0]]
    last = table[family.vertex + plan, network.ends[route, 1]]
    best, last_hub, count = cost[first, last], NONE, 0
    family.counters[WORK] += 1
    if network.least_cost[first, last] < best:
        for hub in items(network.route_hubs, route):
            is_own = table[OWNER, hub] == plan and table[LOAD, hub] < network.capacity[hub]
            if hub != barred and (is_own or table[OWNER, hub] == NONE):
                scratch[_TOLL, hub] = 0 if is_own or hub == favoured else network.opening[hub]
                scratch[_DISTANCE, hub] = cost[first, hubs[hub]] + scratch[_TOLL, hub]
                scratch[_PREVIOUS, hub] = NONE
                scratch[_OPEN, count] = hub
                count += 1
    while count:  # Dijkstra's algorithm
        nearest = 0
        for at in range(1, count):
            if scratch[_DISTANCE, scratch[_OPEN, at]] < scratch[_DISTANCE, scratch[_OPEN, nearest]]:
                nearest = at
        hub = scratch[_OPEN, nearest]
        reached = scratch[_DISTANCE, hub]
        if reached >= best:
            break
        count -= 1
        scratch[_OPEN, nearest] = scratch[_OPEN, count]
        if reached + cost[hubs[hub], last] < best:
            best, last_hub = reached + cost[hubs[hub], last], hub
        for other in scratch[_OPEN, :count]:
            distance = reached + cost[hubs[hub], hubs[other]] + scratch[_TOLL, other]
            if distance < scratch[_DISTANCE, other]:
                scratch[_DISTANCE, other], scratch[_PREVIOUS, other] = distance, hub
    hub, following, opening = last_hub, NO_HUB, 0
    while hub != NONE:
        best -= scratch[_TOLL, hub]
        if table[LOAD, hub] == 0:
            put(family, _OWNER, hub, plan)
            opening += network.opening[hub]
        put(family, _LOAD, hub, table[LOAD, hub] + 1)
        put(family, family.next_hub + hub, route, following)
        following, hub = hub, scratch[_PREVIOUS, hub]
    if following != NONE:
        put(family, family.first_hub + plan, route, following)
    put(family, family.route_cost + plan, route, best)
    charge(family, plan, best + opening)


@inner
@kernel
def holder(network: Network, family: Family, cluster: int, vertex: int) -> int:
    for plan in range(network.plans):
        if family.table[family.vertex + plan, cluster] == vertex:
            return plan
    return NONE


@inner
@kernel
def take_vertex(
    network: Network, family: Family, plan: int, cluster: int, vertex: int, favoured: int
) -> None:
    """A plan that holds the vertex gets this plan's in return."""
    other = holder(network, family, cluster, vertex)
    for route in items(network.incident, cluster):
        release(network, family, plan, route)
        if other != NONE:
            release(network, family, other, route)
    if other != NONE:
        put(family, family.vertex + other, cluster, family.table[family.vertex + plan, cluster])
    put(family, family.vertex + plan, cluster, vertex)
    for route in items(network.incident, cluster):
        connect(network, family, plan, route, favoured, NO_HUB)
        if other != NONE:
            connect(network, family, other, route, NO_HUB, NO_HUB)


@inner
@kernel
def close_hub(network: Network, family: Family, hub: int) -> None:
    plan = family.table[OWNER, hub]
    for route in items(network.hub_routes, hub):
        if family.table[LOAD, hub] == 0:
            break
        passed = family.table[family.first_hub + plan, route]
        while passed != NONE and passed != hub:
            passed = family.table[family.next_hub + passed, route]
        if passed == hub:
            release(network, family, plan, route)
            connect(network, family, plan, route, NO_HUB, hub)


@inner
@kernel
def open_hub(network: Network, family: Family, plan: int, hub: int, noise: float) -> None:
    """Fill a closed hub with the routes that gain most, if need be from another end vertex."""
    table, routes = family.table, items(network.hub_routes, hub)
    for route in routes:
        gain = _gain_through(network, family, plan, route, hub)
        family.gains[route] = gain * (1 - noise * np.random.random()) if gain > 0 else 0.0
    family.counters[WORK] += len(routes)
    while len(routes) and table[LOAD, hub] < network.capacity[hub]:
        route = routes[0]
        for other in routes:
            if family.gains[other] > family.gains[route]:
                route = other
        if family.gains[route] <= 0:
            break
        family.gains[route] = 0
        mark = family.counters[CHANGES]
        before = table[PLAN_COST, plan] - network.opening[hub] * (table[LOAD, hub] > 0)
        cluster, vertex = family.scratch[_NEW_END, route], family.scratch[_NEW_VERTEX, route]
        if cluster != NONE and holder(network, family, cluster, vertex) == NONE:
            take_vertex(network, family, plan, cluster, vertex, hub)
        else:
            release(network, family, plan, route)
            connect(network, family, plan, route, hub, NO_HUB)
        if table[PLAN_COST, plan] - network.opening[hub] * (table[LOAD, hub] > 0) >= before:
            undo(family, mark)


@inner
@kernel
def _gain_through(network: Network, family: Family, plan: int, route: int, hub: int) -> int:
    """An estimate. The end vertex that it would change, if any, is left in the scratch rows."""
    table, cost, via = family.table, network.cost, network.hubs[hub]
    vertices, paid = table[family.vertex + plan], table[family.route_cost + plan]
    first, last = vertices[network.ends[route, 0]], vertices[network.ends[route, 1]]
    best = paid[route] - cost[first, via] - cost[via, last]
    tail, passed = first, table[family.first_hub + plan, route]
    while passed != NONE:
        head = network.hubs[passed]
        best = max(best, cost[tail, head] - cost[tail, via] - cost[via, head])
        tail, passed = head, table[family.next_hub + passed, route]
    best = max(best, cost[tail, last] - cost[tail, via] - cost[via, last])
    family.scratch[_NEW_END, route] = NONE
    for side in range(2):
        cluster = network.ends[route, side]
        for vertex in items(network.members, cluster):
            gain = paid[route] - cost[first if side else vertex, via]
            gain -= cost[via, vertex if side else last]
            if gain <= max(best, 0) or holder(network, family, cluster, vertex) != NONE:
                continue
            for other in items(network.incident, cluster):
                if other != route:
                    before, after = network.ends[other, 0], network.ends[other, 1]
                    tail = vertex if before == cluster else vertices[before]
                    gain += (
                        paid[other] - cost[tail, vertex if after == cluster else vertices[after]]
                    )
            if gain > best:
                best = gain
                family.scratch[_NEW_END, route] = cluster
                family.scratch[_NEW_VERTEX, route] = vertex
    return best


@inner
@kernel
def exchange_clusters(network: Network, family: Family, one: int, other: int) -> None:
    """Two plans trade their vertices in the clusters marked in the row CHOSEN.

    The routes among those clusters go along, and so does a hub that mostly serves them.
    """
    table, scratch = family.table, family.scratch
    routes = len(network.ends)
    for hub in range(len(network.hubs)):
        scratch[_MOVING, hub] = 0
    for route in range(routes):
        if _chosen_ends(network, family, route) == 2:
            for plan in (one, other):
                hub = table[family.first_hub + plan, route]
                while hub != NONE:
                    scratch[_MOVING, hub] += 1
                    hub = table[family.next_hub + hub, route]
    for hub in range(len(network.hubs)):
        scratch[_MOVING, hub] = 2 * scratch[_MOVING, hub] > table[LOAD, hub]
    cut = 0
    for route in range(routes):
        chosen = _chosen_ends(network, family, route)
        is_cut = chosen == 1
        for plan in (one, other):
            hub = table[family.first_hub + plan, route]
            while hub != NONE:
                is_cut |= 2 * scratch[_MOVING, hub] != chosen
                hub = table[family.next_hub + hub, route]
        if is_cut:
            release(network, family, one, route)
            release(network, family, other, route)
            scratch[_CUT, cut] = route
            cut += 1
        elif chosen == 2:
            shift = table[family.route_cost + other, route] - table[family.route_cost + one, route]
            charge(family, one, shift)
            charge(family, other, -shift)
            _swap(family, family.route_cost + one, family.route_cost + other, route)
            _swap(family, family.first_hub + one, family.first_hub + other, route)
    for hub in range(len(network.hubs)):
        owner = table[OWNER, hub]
        if scratch[_MOVING, hub] and owner != NONE:
            charge(family, owner, -network.opening[hub])
            charge(family, one + other - owner, network.opening[hub])
            put(family, _OWNER, hub, one + other - owner)
    for cluster in network.production:
        if scratch[CHOSEN, cluster]:
            _swap(family, family.vertex + one, family.vertex + other, cluster)
    for route in scratch[_CUT, :cut]:
        connect(network, family, one, route, NO_HUB, NO_HUB)
        connect(network, family, other, route, NO_HUB, NO_HUB)
    family.counters[WORK] += routes // 4


@inner
@kernel
def _chosen_ends(network: Network, family: Family, route: int) -> int:
    """s and t, which all plans share, count as the route's other end does."""
    before, after = network.ends[route, 0], network.ends[route, 1]
    count = family.scratch[CHOSEN, before] + family.scratch[CHOSEN, after]
    return 2 * count if before == network.start or after == network.finish else count


@inner
@kernel
def _swap(family: Family, one: int, other: int, column: int) -> None:
    kept = family.table[one, column]
    put(family, one, column, family.table[other, column])
    put(family, other, column, kept)
