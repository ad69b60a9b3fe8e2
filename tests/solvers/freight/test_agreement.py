"""`exact`, `milp` and enumeration agree."""

from dataclasses import replace
from functools import cache
from itertools import islice, repeat

import numpy as np
import pytest

from optbench.solvers.freight.branch_and_price import listing, master, proof
from optbench.solvers.freight.routing import estimates, router
from tests.problems.freight import oracle
from tests.problems.freight.units import UNITS
from tests.solvers.freight.enumeration import Revisiting, optimum, routes, tiny
from tests.support import generated, solve_here

SEEDS = range(36)
BACKENDS = ("highs", "scip", "gurobi")


@cache
def case(seed):
    return tiny(seed), optimum(tiny(seed))


def assert_optimal(result, best):
    assert result.status == "optimal", result.reason
    assert (*result.priority, result.objective) == pytest.approx(best)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exact", "milp"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_that_of_enumeration(seed, algorithm):
    instance, best = case(seed)
    assert_optimal(solve_here("freight", instance, algorithm, backend=BACKENDS[seed % 3]), best)


@pytest.mark.slow
def test_the_cases_lack_room_and_would_profit_from_revisits():
    tempted = (best for instance, best in map(case, SEEDS) if optimum(instance, Revisiting) < best)
    assert len(list(islice(tempted, 2))) == 2
    crowded = (
        best
        for instance, best in map(case, SEEDS)
        if best[0] > sum(not routes(instance, item) for item in range(6))
    )
    assert len(list(islice(crowded, 6))) == 6


@pytest.mark.slow
@pytest.mark.parametrize(("closer", "few"), [("nodes", 0), ("listings", 10_000), ("listings", -1)])
def test_each_way_to_close_the_gap_finds_the_optimum_unaided(closer, few, monkeypatch):
    monkeypatch.setattr(listing, "_FEW_ROUTES", few)  # with none, a part of the gap comes first
    monkeypatch.setattr(proof, "dive", lambda *_: {})
    monkeypatch.setattr(
        "optbench.solvers.freight.branch_and_price.neighbourhoods._replan", lambda *_: None
    )
    if closer == "nodes":
        monkeypatch.setattr(listing.Listing, "close", lambda *_: None)
    else:
        monkeypatch.setattr(proof.Tree, "search", lambda _: repeat(None))
        monkeypatch.setattr(proof, "_BRANCHING_PER_LISTING", 0)
    uses = 0
    for seed in SEEDS:
        instance, best = case(seed)
        result = solve_here("freight", instance, backend=BACKENDS[seed % 3])
        assert_optimal(result, best)
        uses += result.statistics.get(closer, 0) > 0
    assert uses >= 6


@pytest.mark.slow
def test_scarce_memory_changes_no_answer(monkeypatch):
    monkeypatch.setattr(estimates, "_MEMORY_BYTES", 400)
    monkeypatch.setattr(router, "_FIRST_LABELS", 2)
    monkeypatch.setattr(listing.Listing, "close", lambda *_: None)
    for seed in SEEDS[:15]:
        assert_optimal(solve_here("freight", case(seed)[0]), case(seed)[1])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_rides_that_take_no_time_with_no_limits_or_expected_times(seed):
    instance = tiny(seed)
    departs = instance.transports.departs // 90 * 90
    arrives = departs + 90 * (np.arange(len(departs)) % 2)
    unlimited = np.full(6, np.inf)
    instance = replace(
        instance,
        transports=replace(instance.transports, departs=departs, arrives=arrives),
        cargo=replace(instance.cargo, min_dwell=np.zeros(6), max_transit=unlimited),
        expected={},
        max_legs=3,
    )
    for algorithm in ("exact", "milp"):
        assert_optimal(solve_here("freight", instance, algorithm), optimum(instance))


@pytest.mark.parametrize("seed", range(3))
def test_exact_and_milp_agree_beyond_the_reach_of_enumeration(seed):
    instance = generated("freight", seed=seed, places=5, cargo=20, transports=90, capacity=3)
    whole = solve_here("freight", instance, "milp")
    assert whole.status == "optimal"
    assert_optimal(solve_here("freight", instance), (*whole.priority, whole.objective))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_checker_admits_and_prices_the_routes_that_the_paper_does(seed):
    instance = tiny(seed)
    for item in range(6):
        ours, papers = (
            {tuple(legs): cost for cost, legs in find(instance, item)}
            for find in (routes, oracle.routes)
        )
        assert ours == pytest.approx(papers)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exact", "milp"])
@pytest.mark.parametrize("factor", [1e-7, 1e7])
@pytest.mark.parametrize("unit", UNITS)
def test_the_optimum_is_proved_in_any_unit(unit, factor, algorithm):
    for seed in range(3):
        instance, (refused, cost) = case(seed)
        instance = UNITS[unit].rescale(instance, factor)
        result = solve_here("freight", instance, algorithm, backend=BACKENDS[seed])
        assert (result.status, result.priority) == ("optimal", [refused]), result.reason
        assert result.objective / factor ** UNITS[unit].power == pytest.approx(cost)


@pytest.mark.parametrize("algorithm", ["exact", "milp", "decomposition"])
def test_a_load_just_over_the_capacity_is_split(algorithm, backend, monkeypatch):
    monkeypatch.setattr(listing.Listing, "close", lambda *_: None)
    monkeypatch.setattr(master.Master, "add_roundings", lambda *_: 0)
    cargo = [(0, 1, 0, 99, 99, weight, 0, 99) for weight in (0.17, 0.31, 0.52000003)]
    rides = [(0, 1, 0, 10, 1, 0), (0, 1, 20, 30, 1, 0)]
    instance = oracle.network(cargo, rides, 200.0, 1, (1.0, 1.0, 1.0, 0.0, 1.0, 0.0))
    choices = {"split": "pairs", "periods": 1} if algorithm == "decomposition" else {}
    result = solve_here("freight", instance, algorithm, backend=backend, **choices)
    assert (result.priority, result.objective) == ([0], 50), result.reason
    assert result.status == "optimal" or algorithm != "exact"
