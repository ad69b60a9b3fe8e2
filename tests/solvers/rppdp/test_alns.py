from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.rppdp.checker import check
from optbench.problems.rppdp.file_format import read
from optbench.solvers.rppdp.heuristic.annealing import build_greedily, seed_kernels
from optbench.solvers.rppdp.heuristic.moves import MOVES, improve, shake
from optbench.solvers.rppdp.heuristic.search_state import (
    PLAN_COST,
    build_network,
    cost_of,
    empty_family,
    solution_of,
)
from optbench.solvers.rppdp.model.route_arcs import useful_arcs
from tests.solvers.rppdp.test_agreement import SEEDS, tiny
from tests.support import generated, solve_here


@cache
def medium(seed):
    instance = generated(
        "rppdp", seed=seed, plans=1 + seed % 3, clusters=8, hubs=9, max_opening_cost=80
    )
    if seed % 2:  # fractional costs, and a few missing arcs
        is_missing = np.random.default_rng(seed).random(instance.weights.shape) < 0.05
        weights = np.where(is_missing | (instance.weights < 0), -1, instance.weights * 0.37)
        instance = replace(instance, weights=weights)
    return instance


def started(seed):
    instance = medium(seed)
    network = build_network(instance, useful_arcs(instance))
    family = empty_family(network)
    steps = np.random.default_rng(seed).permutation(instance.plan_count * len(instance.order))
    build_greedily(network, family, steps)
    seed_kernels(seed)
    return instance, network, family


def assert_consistent(instance, network, family):
    solution = solution_of(network, family, family.table)
    if np.isinf(cost_of(network, family.table)):
        with pytest.raises(InvalidSolutionError, match="existing arcs"):
            check(instance, solution)
    else:
        kept = family.table[PLAN_COST, : instance.plan_count] * network.unit
        assert kept == pytest.approx(check(instance, solution).details["plan_costs"], rel=1e-9)


@pytest.mark.parametrize("move", range(5), ids=MOVES)
def test_a_shake_keeps_the_family_feasible_and_its_costs_true(move):
    changes = 0
    for seed in range(6):
        instance, network, family = started(seed)
        for _ in range(40):
            before = solution_of(network, family, family.table)
            shake(network, family, move)
            assert_consistent(instance, network, family)
            changes += solution_of(network, family, family.table) != before
    assert changes > 60


@pytest.mark.parametrize("move", range(5), ids=MOVES)
def test_a_local_search_never_worsens_and_keeps_the_costs_true(move):
    improvements = 0
    for seed in range(6):
        instance, network, family = started(seed)
        for step in range(40):
            shake(network, family, step % 5)
            before = cost_of(network, family.table)
            improvements += improve(network, family, move, 1.0)
            assert cost_of(network, family.table) <= before
            assert_consistent(instance, network, family)
    assert improvements > 10


def test_moves_stay_consistent_when_the_journal_overflows():
    instance, network, family = started(2)
    family = family._replace(journal=np.zeros((8, 3), np.int64))
    for step in range(100):
        shake(network, family, step % 5)
        improve(network, family, step // 5 % 5, 0.5)
        assert_consistent(instance, network, family)


@pytest.mark.slow
def test_alns_finds_the_optima_of_tiny_cases():
    for seed in SEEDS:
        instance, expected = tiny(seed)
        result = solve_here("rppdp", instance, "alns", restarts=6)
        assert result.objective == pytest.approx(expected), seed
        assert result.status != "invalid" and not result.reason


def test_alns_repeats_itself_and_counts_its_moves():
    first, second = (solve_here("rppdp", medium(2), "alns", restarts=3) for _ in range(2))
    assert (first.solution, first.statistics) == (second.solution, second.statistics)
    calls = [move["calls"] for move in first.statistics["moves"]]
    assert min(calls) > 0 and sum(calls) == 2 * first.statistics["iterations"]


@pytest.mark.slow
def test_alns_is_close_to_a_reference_value(data):
    instance = read(data / "rppdp" / "ESC47.3.5.0.rppdp")
    assert 3282 <= solve_here("rppdp", instance, "alns", restarts=5).objective <= 3282 * 1.005


@pytest.mark.slow
def test_the_solver_accepts_what_alns_proposes(backend):
    instance = generated("rppdp", seed=1, plans=3, clusters=5, hubs=4, max_cluster_size=4)
    result = solve_here("rppdp", instance, "a2", backend=backend)
    assert (result.status, result.objective) == ("optimal", solve_here("rppdp", instance).objective)
    assert result.statistics["proposed"] >= result.statistics["accepted"] >= 1
