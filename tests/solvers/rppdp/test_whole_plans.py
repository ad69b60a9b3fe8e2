"""The tree over whole plans on its own, against enumeration and model (1)-(11) on a backend."""

import itertools
import math
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest

from optbench.algorithm import Run
from optbench.solvers.rppdp import exact
from optbench.solvers.rppdp.bounds.relaxation import Relaxation
from optbench.solvers.rppdp.model.route_arcs import all_arcs
from optbench.solvers.rppdp.tree.incumbent import Incumbent
from optbench.solvers.rppdp.whole_plans import lister, listing, network, search, settling
from optbench.solvers.rppdp.whole_plans.choices import cheapest
from optbench.solvers.rppdp.whole_plans.node import Node
from tests.solvers.rppdp.rings import SEEDS, case, prove_all
from tests.support import generated, solve_here

pytestmark = pytest.mark.slow


@pytest.fixture
def whole_plans_only(greedy_start_only, monkeypatch):
    """Without heuristics, and from a relaxation too rough to prove or rule out anything."""
    monkeypatch.setattr(exact, "_PATIENCE", -1)
    monkeypatch.setattr(Relaxation, "advance", lambda *_: False)
    monkeypatch.setattr(Incumbent, "polish", lambda *_, **__: None)
    built, search_class = [], exact.PlanSearch
    monkeypatch.setattr(exact, "PlanSearch", lambda *a: built.append(search_class(*a)) or built[-1])
    yield
    assert built


def layers(seed, widths, size=3, plans=2, hubs=3):
    """Each cluster supplies all of the next layer, which makes wide buckets and narrow joints."""
    sizes = {"clusters": sum(widths), "min_cluster_size": size, "max_cluster_size": size}
    instance = generated("rppdp", seed=seed, plans=plans, hubs=hubs, max_opening_cost=9, **sizes)
    inner = iter(instance.production_clusters)
    tiers = [
        [instance.start],
        *([next(inner) for _ in range(w)] for w in widths),
        [instance.finish],
    ]
    order = [arc for pair in itertools.pairwise(tiers) for arc in itertools.product(*pair)]
    weights = np.random.default_rng(seed).integers(40, size=instance.weights.shape)
    return replace(instance, order=tuple(order), weights=weights * 1.0)


@cache
def layered_case(seed):
    instance = layers(seed, (3, 3), plans=2 + seed % 2, hubs=seed % 3)
    return instance, solve_here("rppdp", instance, "a1").objective


@pytest.mark.parametrize(
    ("room", "width"), [(9, 5), (9, 40), (9, math.inf), (27, 40), (10**6, 5), (10**6, math.inf)]
)
def test_a_listing_holds_every_plan_below_its_reach(monkeypatch, room, width):
    monkeypatch.setattr(lister, "_ROOM", room)
    monkeypatch.setattr(listing, "_BATCH", 50)
    joints = 0
    for seed in range(3):
        instance = layers(seed, (3, 3, 1, 3, 3), size=2 + (room == 27), hubs=0)
        graph_of = network.Network(instance, all_arcs(instance), lambda: None)
        prices = np.zeros(instance.vertex_count)
        prices[graph_of.plants] = np.random.default_rng(seed).uniform(0, 9, len(graph_of.plants))
        own = lister.Lister(graph_of, 10.0, lambda: None)
        own.sampled(Node.root(graph_of, 0 * prices))
        joints += len(own._residues.joints)

        plans = np.stack(np.meshgrid(*instance.clusters, copy=False), -1).reshape(-1, 15)
        costs = prices[plans].sum(axis=1)
        costs += 0.7 * sum(instance.weights[plans[:, a], plans[:, b]] for a, b in instance.order)
        most = np.partition(costs, 60)[60] - 1e-6
        graph, reach, _ = own._plans(prices, 0.7, most, width, 10**6)
        assert reach == most or width < math.inf
        sample = own._plans(prices, 0.7, math.inf, min(width, 40), 10**6)[0]
        assert cheapest(sample, prices, 0.7)[0][-1] >= costs.min() - 1e-9  # no part is left out
        for plan, cost in zip(plans[costs < reach], costs[costs < reach], strict=True):
            only = np.where(np.isin(np.arange(len(prices)), plan), prices, math.inf)
            assert cheapest(graph, only, 0.7)[0][-1] == pytest.approx(cost)
    assert joints or room > 27


def test_the_tree_climbs_to_the_optimum(whole_plans_only, monkeypatch):
    monkeypatch.setattr(search, "_FREE_STALLS", math.inf)
    counts = prove_all(SEEDS)
    assert counts["nodes"] > 100 and counts["leaves"] == 0


def test_branching_to_the_end_at_fixed_prices_loses_no_optimum(whole_plans_only, monkeypatch):
    monkeypatch.setattr(search, "_FREE_STALLS", math.inf)
    monkeypatch.setattr(settling, "_MOST_ROUNDS", 0)
    monkeypatch.setattr("optbench.solvers.rppdp.whole_plans.splitting._STEPS", 0)
    monkeypatch.setattr(exact, "_FIRST_STEP", 100)
    overfull, without = [], Node.without
    monkeypatch.setattr(Node, "without", lambda *a: overfull.append(a) or without(*a))
    assert prove_all([1, 2, 5, 7, 11, 16])["nodes"] > 200
    assert overfull


def test_the_backend_finishes_nodes_that_stall(whole_plans_only, backend, monkeypatch):
    monkeypatch.setattr("optbench.solvers.rppdp.whole_plans.splitting._POOR_SCORE", math.inf)
    monkeypatch.setattr(search, "_FREE_STALLS", -1)
    assert prove_all(SEEDS[:10], backend)["leaves"] > 3


@pytest.mark.parametrize("threads", [1, 3])
def test_short_listings_lose_no_optimum(whole_plans_only, monkeypatch, threads):
    monkeypatch.setattr("tests.support.Run", partial(Run, threads=threads))
    for name, value in {"_ROOM": 27, "_SAMPLE": 12, "_WIDEST": 30, "_MOST_ARCS": 150}.items():
        monkeypatch.setattr(lister, name, value)
    checks, checked = [], lister.Lister.checked
    monkeypatch.setattr(lister.Lister, "checked", lambda *a: checks.append(a) or checked(*a))
    for seed in range(4):
        instance, optimum = layered_case(seed)
        result = solve_here("rppdp", instance)
        assert (result.status, result.objective) == ("optimal", optimum), seed
    assert checks


def test_an_instance_with_too_many_ways_goes_back_to_the_linear_programs(
    greedy_start_only, monkeypatch
):
    monkeypatch.setattr(exact, "_PATIENCE", -1)
    monkeypatch.setattr(network, "_MOST_WAYS", 10)
    with pytest.raises(network.UnsuitedError):
        network.Network(case(1)[0], all_arcs(case(1)[0]), lambda: None)
    assert prove_all(SEEDS[:6])["nodes"] > 0
