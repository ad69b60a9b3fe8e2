"""Makes plans agree with themselves round the cycles of the order.

The order, without s and t, is completed to a chordal graph. Each triangle gets a variable for every
triple of vertices, each side one for every pair, and their sums must agree.
"""

from itertools import combinations
from math import prod

import numpy as np

from optbench.problems.rppdp.types import Instance

from .flow_model import FlowModel
from .route_arcs import Indices, arc_costs, hub_distances, min_plus

_MOST_TRIPLES = 1_000_000
Tables = dict[tuple[int, ...], Indices]
"""Two or three ascending clusters, to a variable for each choice of their vertices."""


def add_triangles(model: FlowModel) -> Tables:
    """If there are too many triangles, those with most arcs of the order come first."""
    instance, builder = model.instance, model.builder
    arcs = {tuple(sorted(arc)) for arc in instance.order}
    ranked = sorted(_triangles(instance), key=lambda t: -len(arcs & set(combinations(t, 2))))
    pairs: Tables = {}
    triples: Tables = {}
    room = _MOST_TRIPLES
    for triangle in ranked:
        shape = tuple(len(instance.clusters[cluster]) for cluster in triangle)
        if prod(shape) > room:
            continue
        room -= prod(shape)
        triples[triangle] = builder.add_variables(shape, upper=1.0)
        for one, other, third in ((0, 1, 2), (0, 2, 1), (1, 2, 0)):
            side = triangle[one], triangle[other]
            if side not in pairs:
                pairs[side] = builder.add_variables((shape[one], shape[other]), upper=1.0)
            rows = builder.add_equations(pairs[side].shape)
            builder.add_terms(rows, pairs[side], -1.0)
            builder.add_terms(np.expand_dims(rows, third), triples[triangle])
    _tie_pairs(model, pairs)
    return pairs | triples


def _triangles(instance: Instance) -> list[tuple[int, ...]]:
    """Eliminates the cluster that needs the fewest chords, again and again."""
    neighbours: dict[int, set[int]] = {at: set() for at in instance.production_clusters}
    for before, after in instance.order:
        if before in neighbours and after in neighbours:
            neighbours[before].add(after)
            neighbours[after].add(before)

    def chords(cluster: int) -> int:
        return sum(len(neighbours[cluster] - neighbours[at]) - 1 for at in neighbours[cluster])

    needed = {cluster: chords(cluster) for cluster in neighbours}
    triangles: list[tuple[int, ...]] = []
    while needed and len(triangles) < _MOST_TRIPLES // 20:
        cluster = min(needed, key=needed.__getitem__)
        del needed[cluster]
        around = neighbours.pop(cluster)
        triangles += [tuple(sorted((cluster, *pair))) for pair in combinations(sorted(around), 2)]
        for at in around:
            neighbours[at] = (neighbours[at] | around) - {at, cluster}
        for at in around.union(*(neighbours[at] for at in around)):
            needed[at] = chords(at)
    return triangles


def _tie_pairs(model: FlowModel, pairs: Tables) -> None:
    """A chord's pairs add up to the vertices in use, an arc's pairs to its routes."""
    instance, builder = model.instance, model.builder
    routes = {arc: route for route, arc in enumerate(instance.order)}
    costs = arc_costs(instance)
    distances = hub_distances(costs, instance.hubs)
    for ends, variables in pairs.items():
        sides = (ends, variables), (ends[::-1], variables.T)
        is_chord = ends not in routes and ends[::-1] not in routes
        for (one, other), by_one in sides:
            firsts, lasts = instance.clusters[one], instance.clusters[other]
            if is_chord:
                rows = builder.add_equations(len(firsts))
                builder.add_terms(rows[:, None], by_one)
                builder.add_terms(rows, model.uses[:, firsts], -1.0)
            elif (one, other) in routes:
                onward = min_plus(distances, costs[np.ix_(instance.hubs, lasts)])
                detours = costs[np.ix_(firsts, instance.hubs)][:, :, None] + onward
                pays = detours <= costs[np.ix_(firsts, lasts)][:, None, :] * (1 + 1e-12)
                _tie_route(model, routes[one, other], by_one, pays & np.isfinite(detours))


def _tie_route(model: FlowModel, route: int, pairs: Indices, pays: np.ndarray) -> None:
    """A pair is joined directly or by a detour, which is told by its ends and its first hub."""
    builder, own = model.builder, model.arcs.route == route
    flow, leaves_hub, enters_hub = model.flow[:, own], model.leaves_hub[own], model.enters_hub[own]
    tails, heads = model.position[model.arcs.tail[own]], model.position[model.arcs.head[own]]
    direct, between = ~leaves_hub & ~enters_hub, leaves_hub & enters_hub
    entering, leaving = ~leaves_hub & enters_hub, leaves_hub & ~enters_hub

    entry, last = np.nonzero(pays[tails[entering], heads[entering]])
    first, hub = tails[entering][entry], heads[entering][entry]
    detours = builder.add_variables(len(entry), upper=1.0)
    rows = builder.add_equations(pairs.shape)
    builder.add_terms(rows, pairs, -1.0)
    builder.add_terms(rows[tails[direct], heads[direct]], flow[:, direct])
    builder.add_terms(rows[first, last], detours)
    rows = builder.add_equations(int(entering.sum()))
    builder.add_terms(rows[entry], detours)
    builder.add_terms(rows, flow[:, entering], -1.0)
    rows = builder.add_equations(pairs.shape[1])
    builder.add_terms(rows[last], detours)
    builder.add_terms(rows[heads[leaving]], flow[:, leaving], -1.0)

    # From its first hub a detour goes to its last vertex, or on to another hub.
    (hubs, lasts), row_of = np.unique([hub, last], axis=1, return_inverse=True)
    rows = builder.add_rows(len(hubs), upper=0.0)
    builder.add_terms(rows[row_of.ravel()], detours)
    onward = (tails == hubs[:, None]) & (between | (leaving & (heads == lasts[:, None])))
    row, arc = np.nonzero(onward)
    builder.add_terms(rows[row], flow[:, arc], -1.0)
