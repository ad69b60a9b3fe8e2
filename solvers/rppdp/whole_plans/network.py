"""One plan as a network of costs between clusters, and what the plans compete for."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from optbench.problems.rppdp.types import Instance

from ..model.route_arcs import Floats, RouteArcs, arc_costs
from .choices import Choices, cheapest

_MOST_WAYS = 300_000
_MOST_CLUSTERS, _LARGEST_CLUSTER = 200, 100


class UnsuitedError(Exception):
    """The instance does not suit bounds from whole plans."""


class Way(NamedTuple):
    cost: float
    visits: list[int]
    """As leaves."""
    path: list[int]


class Network:
    """A *pair* is a route with a vertex for each end, and a *way* is a path that joins the two.

    A *visit* is a route at a hub. A plan's leaves are the instance's vertices and then the visits.
    """

    def __init__(
        self, instance: Instance, arcs: RouteArcs, between_steps: Callable[[], None]
    ) -> None:
        self.instance = instance
        self.sizes = np.array([len(cluster) for cluster in instance.clusters])
        self.first_pair = np.cumsum(
            [0, *(self.sizes[list(ends)].prod() for ends in instance.order)]
        )
        is_in_order = len({end for ends in instance.order for end in ends}) == len(self.sizes)
        is_small = len(self.sizes) <= _MOST_CLUSTERS and self.sizes.max() <= _LARGEST_CLUSTER
        if not (is_in_order and is_small and instance.production_clusters):
            raise UnsuitedError
        found = list(islice(_ways(instance, arcs, between_steps), _MOST_WAYS + 1))
        if len(found) > _MOST_WAYS:
            raise UnsuitedError
        position = {v: at for cluster in instance.clusters for at, v in enumerate(cluster.tolist())}
        visits: dict[tuple[int, int], int] = {}
        self.direct = np.full(self.first_pair[-1], np.inf)
        by_pair: dict[int, list[tuple[float, list[int]]]] = defaultdict(list)
        self.ways_between: dict[tuple[int, int, int], list[Way]] = defaultdict(list)
        """By route and ends."""
        for route, cost, path in found:
            width = self.sizes[instance.order[route][1]]
            pair = self.first_pair[route] + position[path[0]] * width + position[path[-1]]
            numbers = [visits.setdefault((route, hub), len(visits)) for hub in path[1:-1]]
            way = Way(cost, [instance.vertex_count + visit for visit in numbers], path)
            by_pair[pair].append(way[:2])
            self.ways_between[route, path[0], path[-1]].append(way)
            if not numbers:
                self.direct[pair] = cost
        self.visit_hub = np.array([hub for _, hub in visits], np.int64)
        self.leaf_count = instance.vertex_count + len(visits)
        self._with_choice = [pair for pair, ways in by_pair.items() if any(v for _, v in ways)]
        self.pair_node = np.full(len(self.direct), -1, np.int32)
        """Of the pairs that may take a detour, as a tail of a plan's arcs."""
        self.pair_node[self._with_choice] = self.leaf_count + np.arange(len(self._with_choice))
        self.ways = _graph_of([by_pair[pair] for pair in self._with_choice])
        self.claims = self._claims()
        self.opening = np.zeros(self.leaf_count)
        """By leaf."""
        self.opening[instance.hubs] = instance.opening_costs
        self.plants = np.concatenate([instance.clusters[at] for at in instance.production_clusters])

    def pair_costs(self, leaves: Floats, share: float) -> Floats:
        """Of each pair's cheapest way at these prices."""
        costs = share * self.direct
        costs[self._with_choice] = cheapest(self.ways, leaves, share)[0][self.leaf_count :]
        return costs

    def _claims(self) -> Choices:
        """Who opens each hub, and which visits it takes.

        Its leaves are those of each plan in turn, and then those of nobody.
        """
        instance, count = self.instance, self.leaf_count
        plans, nodes, root = range(instance.plan_count), [], []
        nobody, leaves = instance.plan_count * count, (instance.plan_count + 1) * count

        def add(*arcs: list[int]) -> list[int]:
            nodes.append([(0.0, tails) for tails in arcs])
            return [leaves + len(nodes) - 1]

        for hub, capacity in zip(instance.hubs.tolist(), instance.capacities.tolist(), strict=True):
            visits = instance.vertex_count + np.flatnonzero(self.visit_hub == hub)
            owners = []
            for plan in plans:
                at_most: list[list[int]] = [[]] * (min(capacity, len(visits)) + 1)
                if len(nodes) + len(visits) * len(at_most) > _MOST_WAYS:
                    raise UnsuitedError
                for leaf in (plan * count + visits).tolist():
                    for room in range(len(at_most) - 1, 0, -1):
                        at_most[room] = add(at_most[room], [leaf, *at_most[room - 1]])
                owners.append([plan * count + hub, *at_most[-1]])
            root += add([nobody + hub], *owners)
        add(root)
        return _graph_of(nodes)


def _graph_of(nodes: list[list[tuple[float, list[int]]]]) -> Choices:
    arcs = [arc for node in nodes for arc in node]
    return Choices(
        np.cumsum([0, *map(len, nodes)], dtype=np.int32),
        np.cumsum([0, *(len(tails) for _, tails in arcs)], dtype=np.int32),
        np.array([tail for _, tails in arcs for tail in tails], np.int32),
        np.array([cost for cost, _ in arcs], float),
    )


def _ways(
    instance: Instance, arcs: RouteArcs, between_steps: Callable[[], None]
) -> Iterator[tuple[int, float, list[int]]]:
    """Each route's paths over these arcs, but for those that could skip hubs at no cost."""
    costs, onward = arc_costs(instance).tolist(), defaultdict(list)
    for route, tail, head in np.transpose([arcs.route, arcs.tail, arcs.head]).tolist():
        onward[route, tail].append(head)
    steps = 0
    for route, (before, _) in enumerate(instance.order):
        stack = [([vertex], [0.0]) for vertex in instance.clusters[before].tolist()]
        while stack:
            between_steps()
            path, paid = stack.pop()
            if (steps := steps + len(onward[route, path[-1]])) > 10 * _MOST_WAYS:
                raise UnsuitedError
            for head in onward[route, path[-1]]:
                cost = paid[-1] + costs[path[-1]][head]
                skips = (paid[at] + costs[tail][head] <= cost for at, tail in enumerate(path[:-1]))
                if head in path or any(skips):
                    continue
                if head in instance.hub_position:
                    stack.append(([*path, head], [*paid, cost]))
                else:
                    yield route, cost, [*path, head]
