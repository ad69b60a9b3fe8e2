"""The relaxation's claims, against model (1)-(11) and against enumeration."""

import math
from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from optbench import milp
from optbench.problems.rppdp.checker import check
from optbench.solvers.rppdp import exact
from optbench.solvers.rppdp.adaptive_search import AdaptiveSearch, SearchParameters
from optbench.solvers.rppdp.first_order import DualBound
from optbench.solvers.rppdp.flow_model import FlowModel
from optbench.solvers.rppdp.relaxation import Relaxation
from optbench.solvers.rppdp.route_arcs import useful_arcs
from optbench.solvers.rppdp.triangles import add_triangles
from tests.support import generated, solve_here

# Four clusters in a ring: the smallest order with a cycle that avoids s and t.
RING = ((0, 1), (0, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 5), (4, 5))


def ring(seed, plans=2, hubs=3):
    sizes = {"clusters": 4, "min_cluster_size": 3, "max_cluster_size": 3, "precedence": 0}
    instance = generated("rppdp", seed=seed, plans=plans, hubs=hubs, max_opening_cost=9, **sizes)
    weights = np.random.default_rng(seed).integers(40, size=instance.weights.shape)
    # Every third case has fractional costs; every other lists its clusters against the order.
    instance = replace(instance, order=RING, weights=weights * (1.0 if seed % 3 else 0.37))
    flipped = tuple(tuple(at if at in (0, 5) else 5 - at for at in arc) for arc in RING)
    return replace(instance, order=flipped) if seed % 2 else instance


def settled(instance, cutoff):
    arcs = useful_arcs(instance)
    relaxation = Relaxation(instance, arcs)
    while relaxation.advance(cutoff):
        pass
    triples = zip(arcs.route.tolist(), arcs.tail.tolist(), arcs.head.tolist(), strict=True)
    return relaxation.bound, dict(zip(triples, relaxation.arc_bounds(), strict=True))


def test_the_iterations_approach_the_linear_optimum_from_below():
    instance = ring(1)
    flows = FlowModel(instance, useful_arcs(instance), merged=True)
    flows.link_routes_to_hubs()
    add_triangles(flows)
    model = flows.build().relaxed()
    optimum, dual = milp.solve(model, "highs").objective, DualBound(model)
    for _ in range(50):
        dual.advance()
        assert dual.value <= optimum + 1e-9
    assert dual.value == pytest.approx(optimum, rel=1e-5)


def test_triangles_close_the_gap_of_one_plan_on_a_ring():
    for seed in range(12):
        instance = ring(seed, plans=1, hubs=0)
        weights = instance.weights
        optimum = min(
            sum(weights[plan[before], plan[after]] for before, after in instance.order)
            for plan in product(*instance.clusters)
        )
        assert optimum - 0.05 < settled(instance, optimum + 0.01)[0] <= optimum


def test_triangles_see_that_a_twisted_ring_cannot_close():
    instance = ring(2, plans=1, hubs=0)
    weights = np.zeros_like(instance.weights)
    for twist, (before, after) in zip((0, 0, 0, 1), RING[2:6], strict=True):
        block = np.ix_(instance.clusters[before], instance.clusters[after])
        weights[block] = 10 * (1 - np.roll(np.eye(3), twist, axis=1))
    instance = replace(instance, weights=weights)
    assert solve_here("rppdp", instance, "lp").bound == pytest.approx(0)
    assert 9.9 < settled(instance, 10)[0] <= 10


@pytest.mark.parametrize("seed", range(3))
def test_no_family_costs_less_than_the_bound_of_an_arc_in_it(seed):
    instance = ring(seed, hubs=0)
    choices = [
        list(permutations(vertices.tolist(), 2)) or [(vertices[0],) * 2]
        for vertices in instance.clusters
    ]
    least = {}
    for family in product(*choices):
        plans = [
            [(route, plan[i], plan[j]) for route, (i, j) in enumerate(instance.order)]
            for plan in zip(*family, strict=True)
        ]
        mean = sum(instance.weights[arc[1:]] for plan in plans for arc in plan) / 2
        for arc in plans[0]:
            least[arc] = min(least.get(arc, math.inf), mean)
    cutoff = 1.2 * min(least.values())
    bound, bounds = settled(instance, cutoff)
    assert all(bounds[arc] <= mean + 1e-9 for arc, mean in least.items() if mean <= cutoff)
    assert sum(value > bound + 1 for value in bounds.values()) > len(bounds) / 4


def test_good_solutions_with_hubs_respect_the_bounds_of_their_arcs():
    detours = 0
    for seed in range(12):
        instance = ring(seed, plans=1 + seed % 3, hubs=5)
        search = AdaptiveSearch(instance, SearchParameters(), seed)
        solutions = list(search.advance(math.inf, runs=2))[-2:]
        _, bounds = settled(instance, check(instance, solutions[0]).objective + 1e-6)
        for solution in solutions:
            mean = np.mean(check(instance, solution).details["plan_costs"])
            for plan in solution.plans:
                for route, path in enumerate(plan.routes):
                    detours += len(path) > 3
                    assert all(bounds[route, *arc] <= mean + 1e-9 for arc in pairwise(path))
    assert detours > 3


@pytest.mark.parametrize("seed", range(9))
def test_exact_climbs_to_the_optimum_from_a_greedy_start(seed, monkeypatch):
    advance = AdaptiveSearch.advance
    monkeypatch.setattr(
        AdaptiveSearch,
        "advance",
        lambda self, *_, **__: advance(self, 0) if self.cost == math.inf else (),
    )
    monkeypatch.setattr(exact._Proof, "look_in", lambda *_: None)
    monkeypatch.setattr(exact, "_FIRST_ARCS", 8)
    instance = ring(seed, plans=2 + (seed > 6))
    result = solve_here("rppdp", instance, backend=("highs", "scip", "gurobi")[seed // 3])
    assert result.status == "optimal"
    assert result.objective == pytest.approx(
        solve_here("rppdp", instance, "a1", backend="gurobi").objective
    )


def test_a_prohibitive_weight_does_not_blur_the_cost_of_the_best_solution():
    instance = ring(0)
    instance.weights[instance.clusters[1][0], instance.clusters[3][0]] = 1e16
    search = AdaptiveSearch(instance, SearchParameters(), 0)
    *_, solution = search.advance(math.inf, runs=1)
    assert search.cost == check(instance, solution).objective
