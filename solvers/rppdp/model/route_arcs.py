"""The arcs of G that each arc of the order may be routed over."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph

from optbench.problems.rppdp.types import NO_ARC, Instance

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


@dataclass(frozen=True)
class RouteArcs:
    """Parallel arrays: arc ``tail -> head`` is open to the order's arc number ``route``."""

    route: Indices
    tail: Indices
    head: Indices

    def only(self, kept: NDArray[np.bool_]) -> "RouteArcs":
        return RouteArcs(self.route[kept], self.tail[kept], self.head[kept])


def lacks_vertices(instance: Instance) -> bool:
    """Whether some cluster is too small to give each plan a vertex."""
    sizes = (len(instance.clusters[cluster]) for cluster in instance.production_clusters)
    return any(size < instance.plan_count for size in sizes)


def arc_costs(instance: Instance) -> Floats:
    """The weights, infinite where there is no arc."""
    costs = np.where(instance.weights == NO_ARC, np.inf, instance.weights)
    np.fill_diagonal(costs, np.inf)
    return costs


def all_arcs(instance: Instance) -> RouteArcs:
    """(5), (6) Only hubs lie between a route's first cluster and its second."""
    exists = np.isfinite(arc_costs(instance))
    blocks = []
    for route, (before, after) in enumerate(instance.order):
        tails = np.concatenate([instance.clusters[before], instance.hubs])
        heads = np.concatenate([instance.clusters[after], instance.hubs])
        blocks.append(_chosen(route, tails, heads, exists[np.ix_(tails, heads)]))
    return RouteArcs(*np.concatenate(blocks, axis=1))


def useful_arcs(instance: Instance, *, strict: bool = False) -> RouteArcs:
    """Direct arcs, and hub arcs on some route that is cheaper than the direct arc of its ends.

    Any other route can give way to that direct arc at no cost, which only frees hubs. A ``strict``
    choice also counts the opening of a hub that takes one route, and drops an arc between hubs if
    a route could always skip one of the two.
    """
    costs = arc_costs(instance)
    if strict:
        costs[:, instance.hubs] += instance.opening_costs * (instance.capacities == 1)
    hubs = instance.hubs[instance.capacities > 0]
    between = costs[np.ix_(hubs, hubs)]
    distance = hub_distances(costs, hubs)
    blocks = []
    for route, (before, after) in enumerate(instance.order):
        firsts, lasts = instance.clusters[before], instance.clusters[after]
        direct = costs[np.ix_(firsts, lasts)]
        entering, leaving = costs[np.ix_(firsts, hubs)], costs[np.ix_(hubs, lasts)]
        to_hub, from_hub = min_plus(entering, distance), min_plus(distance, leaving)
        # The most that a route may have cost on reaching a hub, or may cost from there on.
        allowed_up_to = _most_left(direct, from_hub.T)
        allowed_from = _most_left(direct.T, to_hub).T
        allowed_between = _most_left(allowed_up_to.T, to_hub).T
        if strict:
            before_skip, after_skip = (
                _most_left(entering.T, to_hub).T,
                _most_left(leaving, from_hub.T),
            )
            allowed_between = np.minimum.reduce([allowed_between, before_skip, after_skip])
        blocks += [
            _chosen(route, firsts, lasts, np.isfinite(direct)),
            _chosen(route, firsts, hubs, entering < allowed_up_to),
            _chosen(route, hubs, lasts, leaving < allowed_from),
            _chosen(route, hubs, hubs, between < allowed_between),
        ]
    return RouteArcs(*np.concatenate(blocks, axis=1))


def _chosen(route: int, tails: Indices, heads: Indices, mask: NDArray[np.bool_]) -> Indices:
    rows, columns = np.nonzero(mask)
    return np.array([np.full(len(rows), route), tails[rows], heads[columns]], np.int64)


def hub_distances(costs: Floats, hubs: Indices) -> Floats:
    between = costs[np.ix_(hubs, hubs)]
    if not between.size:
        return between
    return csgraph.shortest_path(csgraph.csgraph_from_dense(between, null_value=np.inf))


def min_plus(left: Floats, right: Floats) -> Floats:
    rows = [(row[:, None] + right).min(axis=0, initial=np.inf) for row in left]
    return np.reshape(rows, (len(left), right.shape[1]))


def _most_left(budgets: Floats, spent: Floats) -> Floats:
    """The largest ``budgets[i, j] - spent[j, h]`` over j; an infinite expense leaves nothing."""
    with np.errstate(invalid="ignore"):
        left = budgets[:, :, None] - spent[None]
    return np.where(np.isfinite(spent), left, -np.inf).max(axis=1, initial=-np.inf)
