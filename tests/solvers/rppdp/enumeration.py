"""The optimum of a tiny instance by trying everything; it shares no code with the models."""

import math
from functools import cache
from itertools import pairwise, permutations, product


def optimum(instance):
    """None if there is no solution."""
    hubs = instance.hubs.tolist()
    plans = range(instance.plan_count)

    def length(path):
        steps = [instance.weights[arc] for arc in pairwise(path)]
        return math.inf if -1 in steps else sum(steps)

    @cache
    def cheapest_plan(vertices, opened):
        by_loads = {(0,) * len(opened): sum(instance.opening_costs[at] for at in opened)}
        detours = [way for size in range(len(opened) + 1) for way in permutations(opened, size)]
        for before, after in instance.order:
            extended = {}
            for way in detours:
                step = length([vertices[before], *(hubs[at] for at in way), vertices[after]])
                for loads, cost in by_loads.items():
                    new = tuple(load + (at in way) for load, at in zip(loads, opened, strict=True))
                    if (new <= instance.capacities[list(opened)]).all():
                        extended[new] = min(extended.get(new, math.inf), cost + step)
            by_loads = extended
        return min(by_loads.values())

    choices = [
        [tuple(cluster) * len(plans)]
        if at in (instance.start, instance.finish)
        else list(permutations(cluster, len(plans)))
        for at, cluster in enumerate(instance.clusters)
    ]
    shares = [
        [tuple(at for at, owner in enumerate(owners) if owner == plan) for plan in plans]
        for owners in product(range(-1, len(plans)), repeat=len(hubs))
    ]
    costs = (
        max(map(cheapest_plan, zip(*choice, strict=True), share))
        for choice in product(*choices)
        for share in shares
    )
    best = min(costs, default=math.inf)
    return None if math.isinf(best) else best
