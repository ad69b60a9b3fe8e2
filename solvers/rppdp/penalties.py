"""What an arc adds to the bound once the rest of its plan is counted too.

A plan that uses an arc also uses one entry of every table around that arc's two clusters. These are
different variables, so their reduced costs add up.
"""

from collections import defaultdict

import numpy as np

from .flow_model import FlowModel
from .route_arcs import Floats, Indices, hub_distances, min_plus
from .triangles import Tables


def arc_penalties(model: FlowModel, tables: Tables, reduced: Floats) -> Floats:
    """For a merged model, from non-negative reduced costs of its variables."""
    instance = model.instance
    own = reduced[model.flow[0]]
    routes = [_Route(model, route, own) for route in range(len(instance.order))]
    factors: list[tuple[tuple[int, ...], Floats]] = [
        ((at,), reduced[model.uses[0, vertices]]) for at, vertices in enumerate(instance.clusters)
    ]
    factors += [(scope, reduced[variables]) for scope, variables in tables.items()]
    first_route = len(factors)
    factors += [(ends, route.least()) for ends, route in zip(instance.order, routes, strict=True)]
    around = defaultdict(list)
    for number, (scope, table) in enumerate(factors):
        for cluster in scope:
            around[cluster].append((number, _least_by(scope, table, (cluster,))))

    penalties = own.copy()
    for at, (ends, route) in enumerate(zip(instance.order, routes, strict=True)):
        shared = {number for number, _ in around[ends[0]] if ends[1] in factors[number][0]}
        before, after = (sum(least for n, least in around[end] if n not in shared) for end in ends)
        rest = np.add.outer(before, after)
        for number in shared - {first_route + at}:
            rest += _least_by(*factors[number], ends)
        penalties[route.arcs] = route.through_arcs(rest)
    opening = np.zeros(instance.vertex_count)
    opening[instance.hubs] = reduced[model.uses[0, instance.hubs]]
    return penalties + opening[model.arcs.tail] + opening[model.arcs.head]


def _least_by(scope: tuple[int, ...], table: Floats, kept: tuple[int, ...]) -> Floats:
    axes = [scope.index(cluster) for cluster in kept]
    others = [axis for axis in range(len(scope)) if axis not in axes]
    return table.transpose(axes + others).min(axis=tuple(range(len(axes), len(scope))))


class _Route:
    """The arcs of one route as a graph on its first vertices, the hubs, and its last vertices."""

    def __init__(self, model: FlowModel, route: int, penalties: Floats) -> None:
        instance = model.instance
        self.arcs: Indices = np.flatnonzero(model.arcs.route == route)
        firsts, lasts = (len(instance.clusters[end]) for end in instance.order[route])
        hubs = len(instance.hubs)
        leaves_hub, enters_hub = model.leaves_hub[self.arcs], model.enters_hub[self.arcs]
        self._tails = model.position[model.arcs.tail[self.arcs]] + firsts * leaves_hub
        self._heads = model.position[model.arcs.head[self.arcs]] + firsts + hubs * ~enters_hub
        self._lengths = penalties[self.arcs]
        lengths = np.full((firsts + hubs + lasts,) * 2, np.inf)
        lengths[self._tails, self._heads] = self._lengths
        distances = hub_distances(lengths, np.arange(len(lengths)))
        self._from_first, self._to_last = distances[:firsts], distances[:, firsts + hubs :]

    def least(self) -> Floats:
        """By first and last vertex."""
        return self._to_last[: len(self._from_first)]

    def through_arcs(self, rest: Floats) -> Floats:
        """The least sum of a path through each arc and of ``rest`` at that path's ends."""
        around = min_plus(min_plus(self._from_first.T, rest), self._to_last.T)
        return around[self._tails, self._heads] + self._lengths
