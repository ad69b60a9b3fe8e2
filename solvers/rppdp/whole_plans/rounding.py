"""From a node to whole plans."""

import numpy as np

from optbench.problems.rppdp.types import Plan, Solution

from ..heuristic.search_state import Paths
from ..tree.rounding import direct_routes
from .node import Node, Softened


def rounded(soft: Softened) -> Paths:
    """Each plan gets the vertices and hubs that it uses most, and the detours likewise."""
    uses, network, instance = soft.uses, soft.node.network, soft.node.network.instance
    paths = direct_routes(instance, uses)
    hubs, opens = instance.hubs.tolist(), uses[:, instance.hubs]
    owner = dict(zip(hubs, opens.argmax(axis=0).tolist(), strict=True))
    room = dict(zip(hubs, instance.capacities * (opens.sum(axis=0) > 0.5), strict=True))
    detours = [
        (-min(uses[plan, way.visits]), way.cost, plan, route, way.path)
        for plan, routes in enumerate(paths)
        for route, ends in enumerate(routes)
        for way in network.ways_between.get((route, ends[0], ends[1]), [])
        if way.visits and all(owner[hub] == plan for hub in way.path[1:-1])
    ]
    for *_, plan, route, path in sorted(detours):
        if len(paths[plan][route]) == 2 and all(room[hub] for hub in path[1:-1]):
            paths[plan][route] = path
            room.update((hub, room[hub] - 1) for hub in path[1:-1])
    return paths


def cheapest_routes(node: Node) -> tuple[Solution | None, list[Node]]:
    """For a node whose owners are all known: its best solution, if it has one, or else children.

    Those come if the cheapest routes overfill a hub, and each bars one of the visits there.
    """
    network, instance, plans = node.network, node.network.instance, []
    for plan, allowed in enumerate(node.allowed[:-1]):
        chosen = [
            int(vertices[allowed[vertices]].max(initial=-1)) for vertices in instance.clusters
        ]
        ways = []
        for route, (before, after) in enumerate(instance.order):
            known = network.ways_between.get((route, chosen[before], chosen[after]), [])
            if not (way := min((way for way in known if allowed[way.visits].all()), default=None)):
                return None, []
            ways.append(way)
        visits = np.array([visit for way in ways for visit in way.visits], np.int64)
        for hub, capacity in zip(instance.hubs, instance.capacities, strict=True):
            there = visits[network.visit_hub[visits - instance.vertex_count] == hub]
            if len(there) > capacity:
                return None, [node.without(plan, visit) for visit in there[: capacity + 1]]
        plans.append(Plan(routes=[way.path for way in ways]))
    return Solution(plans=plans), []
