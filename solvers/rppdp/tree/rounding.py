"""From fractional plans to whole ones, which may still use arcs that do not exist."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from optbench.problems.rppdp.types import Instance

from ..heuristic.search_state import Paths
from ..model.route_arcs import Floats, RouteArcs

_LEAST_FLOW = 0.1


def direct_routes(instance: Instance, uses: Floats) -> Paths:
    """Each plan gets the vertices that it uses most."""
    chosen = np.zeros((instance.plan_count, len(instance.clusters)), np.int64)
    for at, vertices in enumerate(instance.clusters):
        is_shared = at in (instance.start, instance.finish)
        places = 0 if is_shared else linear_sum_assignment(uses[:, vertices], maximize=True)[1]
        chosen[:, at] = vertices[places]
    return chosen[:, np.array(instance.order)].tolist()


def round_plans(instance: Instance, arcs: RouteArcs, uses: Floats, flow: Floats) -> Paths:
    """Of the direct routes, those with the heaviest detours get the hubs."""
    paths = direct_routes(instance, uses)
    is_hub = np.isin(np.arange(instance.vertex_count), instance.hubs)
    plans, spokes = np.nonzero((flow > _LEAST_FLOW) & (is_hub[arcs.tail] | is_hub[arcs.head]))
    onward: dict[tuple[int, int, int], int] = {}
    for at in np.argsort(-flow[plans, spokes], kind="stable"):
        arc = spokes[at]
        onward.setdefault((plans[at], arcs.route[arc], arcs.tail[arc]), int(arcs.head[arc]))
    owner = uses.argmax(axis=0)
    room = dict(zip(instance.hubs.tolist(), instance.capacities.tolist(), strict=True))
    for (plan, route, tail), hub in onward.items():
        path = paths[plan][route]
        while tail == path[-2] and room.get(hub) and owner[hub] == plan and hub not in path:
            room[hub] -= 1
            path.insert(-1, hub)
            tail, hub = hub, onward.get((plan, route, hub), -1)
    return paths
