"""An instance as dense arrays that all routes share, and shortest paths through its hubs."""

from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel
from optbench.problems.rppdp.types import Instance

from ..model.route_arcs import Floats, Indices, arc_costs

NONE = -1


class Graph(NamedTuple):
    """Hubs count by position, without those that take no route. A missing arc costs infinity."""

    cost: Floats
    spokes: Floats
    """By side, vertex and hub: the arc into the hub (side 0), and the arc out of it (side 1)."""
    between: Floats
    """By side: the arcs among the hubs (side 0), and the same reversed (side 1)."""
    ends: Indices
    """By route and side, the cluster."""
    members: Indices
    """By cluster and place, the vertex."""
    sizes: Indices
    incident: Indices
    """By cluster, the number of its routes and then those."""
    hubs: Indices
    opening: Floats
    capacity: Indices
    plans: int


def graph_of(instance: Instance) -> Graph:
    """Every production cluster must have a vertex for each plan."""
    cost, is_usable = arc_costs(instance), instance.capacities > 0
    hubs = np.array(instance.hubs[is_usable], np.int64)
    sizes = np.array([len(vertices) for vertices in instance.clusters], np.int64)
    members = np.full((len(sizes), sizes.max()), NONE, np.int64)
    members[np.arange(sizes.max()) < sizes[:, None]] = np.concatenate(instance.clusters)
    between, ends = cost[np.ix_(hubs, hubs)], np.array(instance.order, np.int64)
    incident = np.zeros((len(sizes), 1 + np.bincount(ends.ravel()).max()), np.int64)
    for cluster, row in enumerate(incident):
        routes = np.nonzero(ends == cluster)[0]
        row[: len(routes) + 1] = len(routes), *routes
    return Graph(
        cost=np.ascontiguousarray(cost, float),
        spokes=np.array([cost[:, hubs], cost[hubs].T], float),
        between=np.array([between, between.T], float),
        ends=ends,
        members=members,
        sizes=sizes,
        incident=incident,
        hubs=hubs,
        opening=np.array(instance.opening_costs[is_usable], float),
        capacity=np.minimum(instance.capacities[is_usable], len(instance.order)).astype(np.int64),
        plans=instance.plan_count,
    )


@kernel
def reach_directly(spokes: Floats, vertices: Indices, fees: Floats, labels: Floats) -> None:
    """Label each hub with its cheapest spoke, counting the fee of the vertex at the other end."""
    labels[:] = np.inf
    for place in range(len(vertices)):
        row, fee = spokes[vertices[place]], fees[place]
        for hub in range(len(labels)):
            labels[hub] = min(labels[hub], row[hub] + fee)


@kernel
def spread(between: Floats, tolls: Floats, labels: Floats, previous: Indices, limit: float) -> None:
    """Extend the paths that cost less than ``limit`` from hub to hub, until no label falls.

    A label does not include the toll of its own hub.
    """
    previous[:] = NONE
    waits, has_changed = np.ones(len(labels), np.bool_), True
    while has_changed:
        has_changed = False
        for hub in range(len(labels)):
            paid = labels[hub] + tolls[hub]
            if paid < limit and waits[hub]:
                waits[hub] = False
                for other in range(len(labels)):
                    label = paid + between[hub, other]
                    if label < labels[other]:
                        labels[other], previous[other] = label, hub
                        waits[other] = has_changed = True


def paths_to_hubs(
    graph: Graph, route: int, side: int, fees: Floats, tolls: Floats
) -> tuple[Floats, Indices]:
    """For each hub, its distance from this end of the route, and the next hub towards that end."""
    labels, previous = np.empty(len(tolls)), np.empty(len(tolls), np.int64)
    reach_directly(graph.spokes[side], end_vertices(graph, route, side), fees, labels)
    spread(graph.between[side], tolls, labels, previous, np.inf)
    return labels, previous


@kernel
def end_vertices(graph: Graph, route: int, side: int) -> Indices:
    cluster = graph.ends[route, side]
    return graph.members[cluster, : graph.sizes[cluster]]
