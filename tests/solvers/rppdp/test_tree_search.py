"""The proof of `exact` with its heuristics held back, against model (1)-(11) on a backend."""

import math
from functools import partial

import pytest

from optbench.algorithm import Run
from optbench.solvers.rppdp import exact
from optbench.solvers.rppdp.bounds import crew
from optbench.solvers.rppdp.plans import settling
from optbench.solvers.rppdp.tree import branching, leaves, programs, tree_search
from tests.solvers.rppdp.rings import SEEDS, prove_all
from tests.support import generated, solve_here


@pytest.mark.slow
def test_the_tree_climbs_to_the_optimum(greedy_start_only, backend, monkeypatch):
    monkeypatch.setattr(leaves, "_SMALL_STALL", 0)
    counts = prove_all(SEEDS if backend == "highs" else SEEDS[:8], backend)
    assert counts["nodes"] > 3 * counts["leaves"] > 12


@pytest.mark.slow
def test_branching_to_the_end_on_rough_bounds_loses_no_optimum(greedy_start_only, monkeypatch):
    monkeypatch.setattr(settling, "_MOST_ITERATIONS", 1)
    monkeypatch.setattr(settling, "_STEPS", 5)
    monkeypatch.setattr(branching, "_LEAST_SCORE", 0)
    monkeypatch.setattr(leaves, "_SMALL_STALL", 0)
    monkeypatch.setattr(exact, "_FIRST_STEP", 1)
    assert prove_all(SEEDS[:12])["nodes"] > 200


@pytest.mark.slow
def test_a_program_too_large_for_the_tree_goes_to_the_backend(greedy_start_only, monkeypatch):
    monkeypatch.setattr(programs, "_LARGEST_PROGRAM", 0)
    monkeypatch.setattr("optbench.solvers.rppdp.whole_plans.network._MOST_WAYS", 0)
    assert prove_all(SEEDS[:6])["leaves"] == 0


@pytest.mark.slow
def test_the_heuristics_spare_the_backend_work(greedy_start_only, monkeypatch):
    without = prove_all(SEEDS[:12])["leaves"]
    monkeypatch.undo()
    assert prove_all(SEEDS[:12])["leaves"] < without


@pytest.mark.slow
@pytest.mark.parametrize(("threads", "large_node"), [(2, math.inf), (2, 0), (3, 0)])
def test_more_threads_prove_the_same_optima(greedy_start_only, monkeypatch, threads, large_node):
    monkeypatch.setattr("tests.support.Run", partial(Run, threads=threads))
    monkeypatch.setattr(tree_search, "_LARGE_NODE", large_node)
    monkeypatch.setattr(crew, "_LEAST_PART", 1)
    assert prove_all(SEEDS[:8])["nodes"] > 20


@pytest.mark.slow
def test_a_node_that_the_backend_cannot_finish_is_split(greedy_start_only, monkeypatch):
    close, failures = leaves.Leaves.close, []

    def too_slow(self, leaf, horizon, seconds=math.inf):
        return close(self, leaf, horizon) if seconds == math.inf else failures.append(leaf)

    monkeypatch.setattr(leaves.Leaves, "close", too_slow)
    prove_all(SEEDS[:12])
    assert failures


@pytest.mark.slow
@pytest.mark.parametrize("room", [10**9, 20_000])
def test_a_kept_tree_loses_no_optimum_even_if_memory_is_short(greedy_start_only, monkeypatch, room):
    exhaust, resumed, lowered = tree_search.TreeSearch.exhaust, [], []

    def watched(self, horizon):
        resumed.append(self._horizon > -math.inf)
        exhaust(self, horizon)
        lowered.append(self._target < self._program.target)

    monkeypatch.setattr(tree_search.TreeSearch, "exhaust", watched)
    monkeypatch.setattr(tree_search, "_ROOM", room)
    monkeypatch.setattr(programs, "_KEEPING_SECONDS", -1)
    prove_all(SEEDS[:12])
    assert any(resumed)
    assert any(lowered) == (room < 10**9)


@pytest.mark.slow
@pytest.mark.parametrize("plans", [4, 5, 9])
def test_more_plans_than_fit_into_one_vector(greedy_start_only, plans):
    sizes = {"clusters": 2, "min_cluster_size": plans, "max_cluster_size": plans}
    nodes = 0
    for seed in range(3):
        instance = generated("rppdp", seed=seed, plans=plans, hubs=1, precedence=1, **sizes)
        optimum = solve_here("rppdp", instance, "a1", backend="gurobi")
        result = solve_here("rppdp", instance)
        assert (result.status, result.objective) == ("optimal", optimum.objective)
        nodes += result.statistics.get("nodes", 0)
    assert nodes > 0
