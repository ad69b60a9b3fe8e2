"""Checks a family of plans against the problem's statement and recomputes its cost."""

import math
from collections import Counter
from itertools import pairwise

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.rppdp.types import NO_ARC, Instance, Plan, Solution


def check(instance: Instance, solution: Solution) -> Evaluation:
    if len(solution.plans) != instance.plan_count:
        detail = f"{instance.plan_count} are needed, {len(solution.plans)} given"
        raise InvalidSolutionError("number of plans", detail)
    costs, hubs = [], []
    for number, plan in enumerate(solution.plans, start=1):
        try:
            for route in plan.routes:
                _check_route(instance, route)
            _check_order(instance, plan)
            hubs.append(_opened_hubs(instance, plan))
        except InvalidSolutionError as error:
            raise InvalidSolutionError(error.constraint, f"plan {number}: {error.detail}") from None
        # As in (2), an arc is paid once per route that uses it, a hub once per plan.
        transport = [instance.weights[arc] for route in plan.routes for arc in pairwise(route)]
        opening = [instance.opening_costs[instance.hub_position[hub]] for hub in hubs[-1]]
        costs.append(math.fsum(transport + opening))
    _check_disjoint(instance, solution)
    return Evaluation(max(costs), details={"plan_costs": costs, "plan_hubs": hubs})


def _check_route(instance: Instance, route: list[int]) -> None:
    for vertex in route:
        if not 0 <= vertex < instance.vertex_count:
            raise InvalidSolutionError("known vertices", f"there is no vertex {vertex}")
    if len(route) < 2 or not {route[0], route[-1]} <= instance.cluster_of.keys():
        raise InvalidSolutionError("route ends (3), (4)", f"{route} does not join two clusters")
    for vertex in route[1:-1]:
        if vertex not in instance.hub_position:
            detail = f"{route} passes vertex {vertex}, which is no hub"
            raise InvalidSolutionError("only hubs between the ends (5), (6)", detail)
    if len(set(route)) < len(route):
        raise InvalidSolutionError("simple routes", f"{route} repeats a vertex")
    for tail, head in pairwise(route):
        if instance.weights[tail, head] == NO_ARC:
            raise InvalidSolutionError("existing arcs", f"there is no arc from {tail} to {head}")


def _check_order(instance: Instance, plan: Plan) -> None:
    ids, cluster_of = instance.cluster_ids, instance.cluster_of
    found = Counter((cluster_of[route[0]], cluster_of[route[-1]]) for route in plan.routes)
    needed = Counter(instance.order)
    for before, after in (found - needed) + (needed - found):
        detail = (
            f"{found[before, after]} routes lead from cluster {ids[before]} to cluster "
            f"{ids[after]}, instead of {needed[before, after]}"
        )
        raise InvalidSolutionError("one route per arc of the order (3), (4)", detail)

    chosen: dict[int, int] = {}
    for vertex in (end for route in plan.routes for end in (route[0], route[-1])):
        if (other := chosen.setdefault(cluster_of[vertex], vertex)) != vertex:
            detail = f"it uses vertices {other} and {vertex} of cluster {ids[cluster_of[vertex]]}"
            raise InvalidSolutionError("one vertex per cluster (9)", detail)


def _opened_hubs(instance: Instance, plan: Plan) -> list[int]:
    loads = Counter(hub for route in plan.routes for hub in route[1:-1])
    for hub, load in loads.items():
        if load > (capacity := instance.capacities[instance.hub_position[hub]]):
            detail = f"{load} routes pass hub {hub}, which takes {capacity}"
            raise InvalidSolutionError("hub capacity (8)", detail)
    return sorted(loads)


def _check_disjoint(instance: Instance, solution: Solution) -> None:
    shared = {int(instance.clusters[at][0]) for at in (instance.start, instance.finish)}
    owners: dict[int, int] = {}
    for number, plan in enumerate(solution.plans, start=1):
        for vertex in {vertex for route in plan.routes for vertex in route} - shared:
            if owners.setdefault(vertex, number) != number:
                detail = f"plans {owners[vertex]} and {number} share vertex {vertex}"
                raise InvalidSolutionError("disjoint plans (10)", detail)
