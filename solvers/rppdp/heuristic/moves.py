"""The five shakes of section 6.2, and the five local searches over the same neighbourhoods."""

from optbench.kernels import borrowing, inner, kernel

from .editing import (
    CHANGES,
    CHOSEN,
    FOCUSED,
    HANDED,
    NO_CHANGES,
    NO_HUB,
    QUEUE,
    WORK,
    close_hub,
    draw,
    exchange_clusters,
    holder,
    items,
    open_hub,
    take_vertex,
    undo,
)
from .search_state import NONE, OWNER, PLAN_COST, Family, Network

MOVES = ("hub insertion", "hub exchange", "vertex reassignment", "vertex exchange", "path exchange")
HUB_INSERTION, HUB_EXCHANGE, VERTEX_REASSIGNMENT, VERTEX_EXCHANGE, PATH_EXCHANGE = range(5)
_SHAKE_NOISE = 0.7
_SAMPLES = 2
"""Hubs or paths that one pass of local search tries."""


@inner
@kernel
def energy(network: Network, family: Family, balance: float) -> float:
    """Between the mean cost of the plans and the dearest, which alone is blind to most moves."""
    total = dearest = 0
    for cost in family.table[PLAN_COST, : network.plans]:
        total += cost
        dearest = max(dearest, cost)
    return balance * dearest + (1 - balance) * total / network.plans


@borrowing
@kernel
def shake(network: Network, family: Family, move: int) -> None:
    """Starts a new journal, and puts the focus on what it changes."""
    for cluster in family.focus[0, : family.counters[FOCUSED]]:
        family.focus[1, cluster] = 0
    family.counters[CHANGES] = family.counters[FOCUSED] = 0
    plan = draw(network.plans)
    other = _other_plan(network, plan)
    if move == HUB_INSERTION and len(network.hubs):
        for _ in range(1 + draw(2)):
            hub = _idle_hub(network, family)
            close_hub(network, family, hub)
            open_hub(network, family, draw(network.plans), hub, _SHAKE_NOISE)
    elif move == HUB_EXCHANGE:
        _exchange_hubs(network, family, plan, other, _SHAKE_NOISE)
    elif move >= VERTEX_REASSIGNMENT and len(network.production):
        cluster = network.production[draw(len(network.production))]
        if move == VERTEX_REASSIGNMENT:
            vertices = items(network.members, cluster)
            vertex = vertices[draw(len(vertices) - 1)]
            if vertex == family.table[family.vertex + plan, cluster]:
                vertex = vertices[-1]
            if len(vertices) > 1:
                take_vertex(network, family, plan, cluster, vertex, NO_HUB)
        elif move == VERTEX_EXCHANGE and other != plan:
            vertex = family.table[family.vertex + other, cluster]
            take_vertex(network, family, plan, cluster, vertex, NO_HUB)
        elif other != plan:
            _choose_path(network, family, cluster)
            exchange_clusters(network, family, plan, other)
    _focus_on_changes(network, family, NO_CHANGES)


@borrowing
@kernel
def improve(network: Network, family: Family, move: int, balance: float) -> bool:
    """One pass of local search, which keeps each change that lowers the energy."""
    initial = current = energy(network, family, balance)
    if move in (VERTEX_REASSIGNMENT, VERTEX_EXCHANGE):
        for cluster in family.focus[0, : family.counters[FOCUSED]]:
            for vertex in items(network.members, cluster):
                held_by = holder(network, family, cluster, vertex)
                if move == VERTEX_REASSIGNMENT and held_by != NONE:
                    continue
                for plan in range(network.plans if move == VERTEX_REASSIGNMENT else held_by):
                    saving = _most_saved(network, family, plan, cluster, vertex)
                    if held_by != NONE:
                        own = family.table[family.vertex + plan, cluster]
                        saving += _most_saved(network, family, held_by, cluster, own)
                    if saving > 0:
                        mark = family.counters[CHANGES]
                        take_vertex(network, family, plan, cluster, vertex, NO_HUB)
                        current = _keep_if_better(network, family, mark, current, balance)
                        if holder(network, family, cluster, vertex) == plan:
                            break
        return current < initial
    for _ in range(_SAMPLES):
        mark, plan = family.counters[CHANGES], draw(network.plans)
        other = _other_plan(network, plan)
        if move == HUB_INSERTION and len(network.hubs):
            hub = _hub_in_focus(network, family)
            close_hub(network, family, hub)
            current = min(current, energy(network, family, balance))
            if current == energy(network, family, balance):
                mark = family.counters[CHANGES]
            open_hub(network, family, plan, hub, 0.0)
        elif move == HUB_EXCHANGE:
            _exchange_hubs(network, family, plan, other, 0.0)
        elif move == PATH_EXCHANGE and other != plan and len(network.production):
            _choose_path(network, family, network.production[draw(len(network.production))])
            exchange_clusters(network, family, plan, other)
        current = _keep_if_better(network, family, mark, current, balance)
    return current < initial


@inner
@kernel
def _keep_if_better(
    network: Network, family: Family, mark: int, current: float, balance: float
) -> float:
    changed = energy(network, family, balance)
    if changed < current:
        _focus_on_changes(network, family, mark)
        return changed
    undo(family, mark)
    return current


@inner
@kernel
def _focus_on_changes(network: Network, family: Family, mark: int) -> None:
    for at in range(mark, min(family.counters[CHANGES], len(family.journal))):
        if family.route_cost <= family.journal[at, 0] < family.first_hub:
            for cluster in network.ends[family.journal[at, 1]]:
                is_shared = cluster == network.start or cluster == network.finish
                if not is_shared and not family.focus[1, cluster]:
                    family.focus[1, cluster] = 1
                    family.focus[0, family.counters[FOCUSED]] = cluster
                    family.counters[FOCUSED] += 1


@inner
@kernel
def _most_saved(network: Network, family: Family, plan: int, cluster: int, vertex: int) -> int:
    """A quick filter: what moving to the vertex would save if every hub were free."""
    vertices, saving = family.table[family.vertex + plan], 0
    for route in items(network.incident, cluster):
        before, after = network.ends[route, 0], network.ends[route, 1]
        tail = vertex if before == cluster else vertices[before]
        head = vertex if after == cluster else vertices[after]
        saving += family.table[family.route_cost + plan, route] - network.least_cost[tail, head]
    family.counters[WORK] += 1
    return saving


@inner
@kernel
def _other_plan(network: Network, plan: int) -> int:
    return (plan + 1 + draw(network.plans - 1)) % network.plans


@inner
@kernel
def _idle_hub(network: Network, family: Family) -> int:
    """Prefers a hub that no plan uses."""
    hub = draw(len(network.hubs))
    return hub if family.table[OWNER, hub] == NONE else draw(len(network.hubs))


@inner
@kernel
def _hub_in_focus(network: Network, family: Family) -> int:
    if family.counters[FOCUSED]:
        routes = items(network.incident, family.focus[0, draw(family.counters[FOCUSED])])
        hubs = items(network.route_hubs, routes[draw(len(routes))])
        if len(hubs):
            return hubs[draw(len(hubs))]
    return draw(len(network.hubs))


@inner
@kernel
def _exchange_hubs(network: Network, family: Family, one: int, other: int, noise: float) -> None:
    """Two plans hand each other a random set of their hubs, about two in all."""
    owners, handed = family.table[OWNER, : len(network.hubs)], family.scratch[HANDED]
    owned = count = 0
    for owner in owners:
        owned += owner in (one, other)
    for hub in range(len(owners)):
        if (owners[hub] == one or owners[hub] == other) and draw(owned) < 2:
            handed[2 * count], handed[2 * count + 1] = hub, one + other - owners[hub]
            count += 1
    for at in range(count):
        close_hub(network, family, handed[2 * at])
    for at in range(count):
        close_hub(network, family, handed[2 * at])  # a displaced route may have reopened it
        open_hub(network, family, handed[2 * at + 1], handed[2 * at], noise)


@inner
@kernel
def _choose_path(network: Network, family: Family, through: int) -> None:
    """Mark a random s-t path of the order; every other time, with clusters that hang on it."""
    chosen, queue = family.scratch[CHOSEN], family.scratch[QUEUE]
    for cluster in range(len(network.members)):
        chosen[cluster] = 0
    chosen[network.start] = chosen[network.finish] = chosen[through] = 1
    queue[0], count = through, 1
    for side in range(2):
        cluster = through
        while True:
            onward, seen = NONE, 0
            for route in items(network.incident, cluster):
                if network.ends[route, 1 - side] == cluster:
                    seen += 1
                    if draw(seen) == 0:
                        onward = network.ends[route, side]
            if onward == NONE or chosen[onward]:
                break
            cluster = queue[count] = onward
            chosen[cluster] = 1
            count += 1
    at, most = 0, draw(2) * draw(len(network.members))
    while at < count < most:
        for route in items(network.incident, queue[at]):
            for cluster in network.ends[route]:
                if not chosen[cluster]:
                    chosen[cluster], queue[count] = 1, cluster
                    count += 1
        at += 1
    chosen[network.start] = chosen[network.finish] = 0
