"""The greedy start and the inner loop of Algorithm 1."""

import math

import numpy as np

from optbench.kernels import borrowing, inner, kernel

from ..model.route_arcs import Floats, Indices
from .editing import CHANGES, NO_CHANGES, NO_HUB, WORK, connect, holder, items, undo
from .moves import energy, improve, shake
from .search_state import NONE, OWNER, PLAN_COST, Family, Network

CALLS, IMPROVEMENTS, GAIN, EFFORT = range(4)
"""The last axis of a tally, which is indexed first by bank (shakes, searches) and move."""
_MOST_PASSES = 5


@kernel
def seed_kernels(seed: int) -> None:
    np.random.seed(seed)


@borrowing
@kernel
def build_greedily(network: Network, family: Family, sequence: Indices) -> None:
    """Lay the routes in the sequence of ``plan * routes + route``, each the cheapest way."""
    table = family.table
    for row in range(len(table)):
        is_amount = row < family.vertex and row != OWNER
        for column in range(table.shape[1]):
            table[row, column] = 0 if is_amount else NONE
    for plan in range(network.plans):
        for cluster in (network.start, network.finish):
            table[family.vertex + plan, cluster] = network.members[cluster, 1]
    for step in sequence:
        plan, route = divmod(step, len(network.ends))
        vertices = table[family.vertex + plan]
        before, after = network.ends[route, 0], network.ends[route, 1]
        least, first, last = network.missing + 1, NONE, NONE
        for tail in items(network.members, before):
            if _may_use(network, family, plan, before, tail):
                for head in items(network.members, after):
                    cost = network.cost[tail, head]
                    if cost < least and _may_use(network, family, plan, after, head):
                        least, first, last = cost, tail, head
        vertices[before], vertices[after] = first, last
        connect(network, family, plan, route, NO_HUB, NO_HUB)


@borrowing
@kernel
def anneal(
    network: Network,
    family: Family,
    best: Indices,
    weights: Floats,
    tally: Floats,
    iterations: int,
    temperature: float,
    balance: float,
) -> None:
    """Lines 5 to 17 at one temperature. ``best`` is the table of the cheapest family met."""
    current, least = energy(network, family, balance), _dearest(network, best)
    for _ in range(iterations):
        shaking, searching = _spin(weights[0]), _spin(weights[1])
        if _shake(network, family, shaking):
            _descend(network, family, searching, balance)
        least = _keep_if_best(network, family, best, least)
        gain = current - energy(network, family, balance)
        _accept_or_undo(family, gain, temperature)
        current = energy(network, family, balance)
        _record_gain(tally, shaking, searching, gain * network.unit, family.counters[WORK])


@inner
@kernel
def _shake(network: Network, family: Family, move: int) -> bool:
    """Whether the move changed anything. The iteration's work is counted from here."""
    family.counters[WORK] = 1
    shake(network, family, move)
    return bool(family.counters[CHANGES])


@inner
@kernel
def _descend(network: Network, family: Family, move: int, balance: float) -> None:
    for _ in range(_MOST_PASSES):
        if not improve(network, family, move, balance):
            break


@inner
@kernel
def _keep_if_best(network: Network, family: Family, best: Indices, least: int) -> int:
    """``least`` is the cost of ``best``; returns what it is afterwards."""
    cost = _dearest(network, family.table)
    if cost >= least:
        return least
    for row in range(len(best)):
        for column in range(best.shape[1]):
            best[row, column] = family.table[row, column]
    return cost


@inner
@kernel
def _accept_or_undo(family: Family, gain: float, temperature: float) -> None:
    """The Metropolis rule: a loss stays with the probability exp(gain / temperature)."""
    if gain < temperature * math.log(1 - np.random.random()):
        undo(family, NO_CHANGES)


@inner
@kernel
def _record_gain(tally: Floats, shaking: int, searching: int, gain: float, work: int) -> None:
    for bank, move in ((0, shaking), (1, searching)):
        tally[bank, move, CALLS] += 1
        tally[bank, move, EFFORT] += work
        if gain > 0:
            tally[bank, move, IMPROVEMENTS] += 1
            tally[bank, move, GAIN] += gain


@inner
@kernel
def _may_use(network: Network, family: Family, plan: int, cluster: int, vertex: int) -> bool:
    own = family.table[family.vertex + plan, cluster]
    return own == vertex or (own == NONE and holder(network, family, cluster, vertex) == NONE)


@inner
@kernel
def _dearest(network: Network, table: Indices) -> int:
    dearest = 0
    for cost in table[PLAN_COST, : network.plans]:
        dearest = max(dearest, cost)
    return dearest


@inner
@kernel
def _spin(probabilities: Floats) -> int:
    left = np.random.random()
    for at in range(len(probabilities) - 1):
        left -= probabilities[at]
        if left < 0:
            return at
    return len(probabilities) - 1
