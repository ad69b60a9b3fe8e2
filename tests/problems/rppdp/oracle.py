"""Brute force from section 3 of the paper, with an arc paid once per route as in (2)."""

from collections import Counter
from itertools import combinations, pairwise, permutations, product

import numpy as np
from hypothesis import strategies as st

from optbench.problems.rppdp.types import NO_ARC, Instance

PARAMETERS = {"alns": {"restarts": 2, "cooling": 10, "patience": 5}}


def optimum(instance):
    cheapest = _cheapest_plans(instance)
    costs = [
        max(cheapest[used] for used in family)
        for family in combinations(cheapest, instance.plan_count)
        if all(one.isdisjoint(other) for one, other in combinations(family, 2))
    ]
    return min(costs, default=None)


def _cheapest_plans(instance):
    """The least cost of a plan, by the set of its vertices other than s and t."""
    hubs = instance.hubs.tolist()
    opening = dict(zip(hubs, instance.opening_costs.tolist(), strict=True))
    capacity = dict(zip(hubs, instance.capacities.tolist(), strict=True))
    ends = {int(instance.clusters[at][0]) for at in (instance.start, instance.finish)}
    cheapest = {}
    for chosen in product(*(cluster.tolist() for cluster in instance.clusters)):
        ways = [_routes(instance, chosen[tail], chosen[head]) for tail, head in instance.order]
        for routes in product(*ways):
            load = Counter(hub for passed, _ in routes for hub in passed)
            if all(count <= capacity[hub] for hub, count in load.items()):
                cost = sum(length for _, length in routes) + sum(opening[hub] for hub in load)
                used = frozenset([*chosen, *load]) - ends
                cheapest[used] = min(cost, cheapest.get(used, cost))
    return cheapest


def _routes(instance, tail, head):
    routes = []
    for count in range(len(instance.hubs) + 1):
        for passed in permutations(instance.hubs.tolist(), count):
            arcs = [float(instance.weights[arc]) for arc in pairwise([tail, *passed, head])]
            if NO_ARC not in arcs:
                routes.append((passed, sum(arcs)))
    return routes


def _instance(sizes, order, weights, opening_costs, capacities, plan_count):
    """Vertices count through s, the clusters, t and the hubs."""
    ends = np.cumsum([1, *sizes, 1])
    return Instance(
        weights=np.array(weights, dtype=float),
        clusters=tuple(np.split(np.arange(ends[-1]), ends[:-1])),
        cluster_ids=tuple(range(len(ends))),
        order=order,
        hubs=ends[-1] + np.arange(len(capacities)),
        opening_costs=np.array(opening_costs, dtype=float),
        capacities=np.array(capacities, dtype=np.int64),
        start=0,
        finish=len(ends) - 1,
        plan_count=plan_count,
    )


ORDERS = {
    1: [((0, 1), (1, 2))],
    2: [((0, 1), (1, 2), (2, 3)), ((0, 1), (0, 2), (1, 3), (2, 3))],
}


@st.composite
def instances(draw):
    def several(values, count):
        return draw(st.lists(st.sampled_from(values), min_size=count, max_size=count))

    plan_count = draw(st.sampled_from([2, 1]))
    sizes = several([2, 3, plan_count], draw(st.integers(1, 2)))
    hub_count = draw(st.sampled_from([2, 1, 0]))
    count = sum(sizes) + 2 + hub_count
    costs = draw(st.sampled_from([[7, 1, 0, NO_ARC], [0.5, 2.25, 0], [1, NO_ARC], [0]]))
    weights = np.reshape(several(costs, count**2), (count, count))
    order = draw(st.sampled_from(ORDERS[len(sizes)]))
    opening, capacities = several([0, 1, 0.5], hub_count), several([1, 2, 0], hub_count)
    return _instance(sizes, order, weights, opening, capacities, plan_count)


def cases():
    rng = np.random.default_rng(3)
    weights = rng.integers(20, 90, (11, 11))
    weights[8:], weights[:, 8:] = rng.integers(1, 25, (3, 11)), rng.integers(1, 25, (11, 3))
    return [_instance([3, 3], ORDERS[2][0], weights, [9, 4, 13], [2, 1, 3], 2)]
