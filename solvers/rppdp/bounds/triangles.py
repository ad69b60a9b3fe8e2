"""Makes plans agree with themselves round the cycles of the order.

The order, without s and t, is completed to a chordal graph. Each triangle gets a variable for every
triple of vertices, each side one for every pair, and their sums must agree.
"""

from collections.abc import Callable
from itertools import combinations
from math import prod

import numpy as np

from optbench.problems.rppdp.types import Instance

from ..model.flow_model import FlowModel
from ..model.route_arcs import Indices, arc_costs, hub_distances, min_plus

_MOST_TRIPLES = 1_000_000


def add_triangles(model: FlowModel, between_steps: Callable[[], None] = lambda: None) -> None:
    """If there are too many triangles, those with most arcs of the order come first."""
    instance, builder = model.instance, model.builder
    arcs = {tuple(sorted(arc)) for arc in instance.order}
    ranked = sorted(_triangles(instance), key=lambda t: -len(arcs & set(combinations(t, 2))))
    pairs: dict[tuple[int, int], Indices] = {}
    room, sides = _MOST_TRIPLES, _Sides(model)
    for triangle in ranked:
        shape = tuple(len(instance.clusters[cluster]) for cluster in triangle)
        if prod(shape) > room:
            continue
        between_steps()
        room -= prod(shape)
        triples = builder.add_variables(shape, upper=1.0)
        for one, other, third in ((0, 1, 2), (0, 2, 1), (1, 2, 0)):
            side = triangle[one], triangle[other]
            if side not in pairs:
                pairs[side] = sides.add(side)
            rows = builder.add_equations(pairs[side].shape)
            builder.add_terms(rows, pairs[side], -1.0)
            builder.add_terms(np.expand_dims(rows, third), triples)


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


class _Sides:
    """Variables for the pairs of vertices of two clusters."""

    def __init__(self, model: FlowModel) -> None:
        self._model = model
        self._routes = {arc: route for route, arc in enumerate(model.instance.order)}
        self._costs = arc_costs(model.instance)
        self._distances = hub_distances(self._costs, model.instance.hubs)

    def add(self, ends: tuple[int, int]) -> Indices:
        if ends in self._routes:
            return self._along_route(ends)
        if ends[::-1] in self._routes:
            return self._along_route(ends[::-1]).T
        return self._along_chord(ends)

    def _along_chord(self, ends: tuple[int, int]) -> Indices:
        """The pairs add up to the vertices in use."""
        builder, clusters = self._model.builder, self._model.instance.clusters
        pairs = builder.add_variables(tuple(len(clusters[end]) for end in ends), upper=1.0)
        for end, by_end in zip(ends, (pairs, pairs.T), strict=True):
            rows = builder.add_equations(len(by_end))
            builder.add_terms(rows[:, None], by_end)
            builder.add_terms(rows, self._model.uses[:, clusters[end]], -1.0)
        return pairs

    def _along_route(self, ends: tuple[int, int]) -> Indices:
        instance, costs = self._model.instance, self._costs
        firsts, lasts = (instance.clusters[end] for end in ends)
        onward = min_plus(self._distances, costs[np.ix_(instance.hubs, lasts)])
        detours = costs[np.ix_(firsts, instance.hubs)][:, :, None] + onward
        pays = detours <= costs[np.ix_(firsts, lasts)][:, None, :] * (1 + 1e-12)
        return _tie_route(self._model, self._routes[ends], pays & np.isfinite(detours))


def _tie_route(model: FlowModel, route: int, pays: np.ndarray) -> Indices:
    """A pair is joined directly or by a detour, which is told by its ends and its first hub.

    A pair that no detour joins is its direct arc's variable.
    """
    builder, own = model.builder, model.arcs.route == route
    flow, leaves_hub, enters_hub = model.flow[0, own], model.leaves_hub[own], model.enters_hub[own]
    tails, heads = model.position[model.arcs.tail[own]], model.position[model.arcs.head[own]]
    direct, between = ~leaves_hub & ~enters_hub, leaves_hub & enters_hub
    entering, leaving = ~leaves_hub & enters_hub, leaves_hub & ~enters_hub

    entry, last = np.nonzero(pays[tails[entering], heads[entering]])
    first, hub = tails[entering][entry], heads[entering][entry]
    detours = builder.add_variables(len(entry), upper=1.0)
    pairs = np.full((pays.shape[0], pays.shape[2]), -1)
    pairs[tails[direct], heads[direct]] = flow[direct]
    is_sum = pairs < 0
    is_sum[first, last] = True
    rows = np.zeros_like(pairs)
    rows[is_sum] = builder.add_equations(int(is_sum.sum()))
    builder.add_terms(rows[is_sum & (pairs >= 0)], pairs[is_sum & (pairs >= 0)])
    pairs[is_sum] = builder.add_variables(int(is_sum.sum()), upper=1.0)
    builder.add_terms(rows[is_sum], pairs[is_sum], -1.0)
    builder.add_terms(rows[first, last], detours)
    rows = builder.add_equations(int(entering.sum()))
    builder.add_terms(rows[entry], detours)
    builder.add_terms(rows, flow[entering], -1.0)
    rows = builder.add_equations(pairs.shape[1])
    builder.add_terms(rows[last], detours)
    builder.add_terms(rows[heads[leaving]], flow[leaving], -1.0)

    # From its first hub a detour goes to its last vertex, or on to another hub.
    (hubs, lasts), row_of = np.unique([hub, last], axis=1, return_inverse=True)
    rows = builder.add_rows(len(hubs), upper=0.0)
    builder.add_terms(rows[row_of.ravel()], detours)
    onward = (tails == hubs[:, None]) & (between | (leaving & (heads == lasts[:, None])))
    row, arc = np.nonzero(onward)
    builder.add_terms(rows[row], flow[arc], -1.0)
    return pairs
