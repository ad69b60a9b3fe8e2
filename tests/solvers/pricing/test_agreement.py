"""Every method against enumeration, on seeded cases full of ties."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from optbench import registry
from optbench.errors import UnavailableError
from optbench.problems.pricing.types import Instance, Settings
from optbench.solvers.pricing.common.market import Market
from optbench.solvers.pricing.tree import search, walk
from tests.solvers.pricing.enumeration import best_radius, best_revenue, lines, lines_on_grid
from tests.support import generated, solve_here

HEURISTICS = ["vnd1", "vnd2", "vnd2-plain"]


def tiny(seed):
    """Small amounts make ties and budgets met exactly; every third case has decimals."""
    rng = np.random.default_rng(seed)
    sites, customers = int(rng.integers(1, 4, endpoint=True)), int(rng.integers(2, 5))
    unit = [1, 1, 100][seed % 3]

    def amounts(count, most):
        return [Fraction(int(value), unit) for value in rng.integers(0, most * unit, count)]

    facilities = sites if seed % 4 == 0 else int(rng.integers(1, sites, endpoint=True))
    return Instance(
        [amounts(customers, 5) for _ in range(sites)], amounts(customers, 12), facilities
    )


def questions(instance, found):
    """The maximum revenue, then thresholds up to it and just beyond, with their answers."""
    most = best_revenue(found)
    yield instance, most
    for threshold in (most / 7, most * Fraction(3, 4), most, most + Fraction(1, 100)):
        if threshold > 0:
            yield replace(instance, threshold=threshold), best_radius(found, threshold)


def exact_objective(result):
    return Fraction(result.details.get("radius", result.details["revenue"]))


def assert_proves(result, expected):
    assert result.status == ("infeasible" if expected is None else "optimal"), result.reason
    assert expected is None or exact_objective(result) == expected


@pytest.mark.parametrize("seed", range(40))
def test_exact_agrees_with_enumeration(seed):
    for instance, expected in questions(tiny(seed), lines(tiny(seed))):
        assert_proves(solve_here("pricing", instance), expected)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_milp_agrees_with_enumeration(seed, backend):
    for instance, expected in questions(tiny(seed), lines(tiny(seed))):
        assert_proves(solve_here("pricing", instance, "milp", backend=backend), expected)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 6, 7, 9, 10])
def test_levels_agrees_with_enumeration(seed, backend):
    for instance, expected in questions(tiny(seed), lines(tiny(seed))):
        assert_proves(solve_here("pricing", instance, "levels", backend=backend), expected)


@pytest.mark.parametrize("seed", range(12))
def test_the_tree_alone_finds_the_optimum(seed, monkeypatch):
    """With the local search on, a bound that cuts off the optimum would go unnoticed."""
    monkeypatch.setattr(walk, "perturb_and_descend", lambda *arguments: False)
    base = generated(
        "pricing", sites=6, customers=25, facilities=3, side=14, max_budget=15, seed=seed
    )
    for instance, expected in questions(base, lines_on_grid(base)):
        assert_proves(solve_here("pricing", instance), expected)


@pytest.mark.parametrize("head_start", [0, math.inf])
def test_two_threads_prove_what_one_does(head_start, monkeypatch):
    monkeypatch.setattr(search, "_head_start", lambda market: head_start)
    market = Market(generated("pricing", sites=30, customers=30, facilities=10))
    values = set()
    for threads in (1, 2):
        attempt = search.Search(market, None, 0, lambda offer: None)
        attempt.prove(60, threads)
        assert attempt.is_finished and (attempt.nodes > 100 if head_start else attempt.rounds)
        values.add(attempt.best.takings)
    assert len(values) == 1


@pytest.mark.parametrize("threshold", [None, Fraction(700)])
def test_bounds_hold_all_along_the_search(threshold, monkeypatch):
    monkeypatch.setattr("optbench.solvers.pricing.common.pace.SLICE_SECONDS", 0)
    market, bounds = Market(generated("pricing", sites=30, customers=30, facilities=8)), []
    attempt = search.Search(market, threshold, 0, lambda offer: None, bounds.append)
    attempt.prove(60, 1)
    assert len(bounds) > 3 and min(bounds) >= float(attempt.value(attempt.best))


@pytest.mark.slow
def test_stopped_early_it_has_a_solution_and_a_bound():
    instance = generated("pricing", sites=120, customers=120, facilities=25, max_budget=200)
    result = solve_here("pricing", instance, seconds=1.5)
    assert result.status == "feasible" and 0 < result.objective < result.bound


@pytest.mark.parametrize("seed", range(8))
def test_the_curve_is_right_at_and_between_its_corners(seed):
    instance = generated(
        "pricing", sites=5, customers=14, facilities=2, side=20, max_budget=30, seed=seed
    )
    found = lines_on_grid(instance)
    end = best_revenue(found) / (1 + seed % 2)
    result = solve_here("pricing", replace(instance, threshold=end if seed % 2 else None), "curve")
    assert result.status == "optimal" and result.statistics["curve_proved"]
    corners = [(Fraction(p["threshold"]), Fraction(p["radius"])) for p in result.solution["curve"]]
    assert (corners[0][0], corners[-1][0]) == (0, end)
    for (left, high), (right, low) in itertools.pairwise(corners):
        assert best_radius(found, right) == low
        assert best_radius(found, (left + right) / 2) == (high + low) / 2


@pytest.mark.parametrize("seed", range(12))
def test_the_curve_answers_the_question_too(seed):
    for instance, expected in questions(tiny(seed), lines(tiny(seed))):
        assert_proves(solve_here("pricing", instance, "curve"), expected)


@pytest.mark.parametrize("algorithm", HEURISTICS)
def test_descents_never_beat_the_optimum_and_mostly_reach_it(algorithm):
    reached = []
    for seed in range(20):
        for instance, expected in questions(tiny(seed), lines(tiny(seed))):
            result = solve_here("pricing", instance, algorithm)
            assert result.status in ("feasible", "no_solution"), result.reason
            if result.status == "feasible":
                assert exact_objective(result) <= expected
            if expected is not None:
                reached.append(result.status == "feasible" and exact_objective(result) == expected)
    assert np.mean(reached) > 0.8


@pytest.mark.parametrize("more", [{"k": 2}, {"flip": 3}, {"starts": 5}])
def test_each_parameter_widens_the_search(more):
    gains = []
    for seed in range(8):
        instance = generated("pricing", sites=20, customers=30, seed=seed)
        least = {"k": 1, "flip": 1}
        results = [solve_here("pricing", instance, "vnd2", **least | extra) for extra in ({}, more)]
        gains.append(results[1].objective - results[0].objective)
    assert sum(gains) > 0


def test_too_many_digits_get_a_remedy():
    instance = Instance([[Fraction(1, 10**14), Fraction(0)]], [Fraction(50), Fraction(1)], 1)
    with pytest.raises(UnavailableError, match="multiples of 1e-10"):
        solve_here("pricing", instance)


def test_the_first_library_instance(data):
    problem, path = registry.problem("pricing"), data / "flpr" / "FLPr_100_40_01.txt"
    assert_proves(solve_here("pricing", problem.read(path, Settings())), 2245)
    instance = problem.read(path, Settings(share=0.9, max_revenue=2245))
    assert_proves(solve_here("pricing", instance), Fraction(25, 6))
