from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from optbench.errors import UnavailableError
from optbench.problems.tardiness.printed_cases import printed_cases
from optbench.solvers.tardiness import exact
from optbench.solvers.tardiness.relaxation import least_shifts
from optbench.solvers.tardiness.time_indexed import core_search, price_ascent
from tests.problems.tardiness.oracle import cases, optimum, value
from tests.solvers.tardiness.draws import random_jobs
from tests.support import generated, solve_here

EXACT_METHODS = [
    ("exact", {}),
    ("subset-dp", {}),
    ("subset-assignment", {}),
    ("branch-and-bound", {"property1": True}),
    ("branch-and-bound", {"property1": False}),
]


def proved(instance, algorithm="exact", **options):
    result = solve_here("tardiness", instance, algorithm, **options)
    assert result.status == "optimal", (algorithm, instance, result.reason)
    return result.objective


@pytest.mark.slow
def test_all_methods_agree_with_enumeration():
    for instance in map(random_jobs, range(200)):
        best = optimum(instance)
        for algorithm, parameters in EXACT_METHODS:
            assert proved(instance, algorithm, **parameters) == best, (algorithm, instance)
        for algorithm in ("relaxation", "interval-dp", "local-search"):
            result = solve_here("tardiness", instance, algorithm)
            assert (result.bound or 0) <= best <= result.objective, (algorithm, instance)


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["max-makespan", "max-completion", "max-late"])
def test_maxima_agree_with_enumeration(objective):
    for seed in range(120):
        instance = random_jobs(seed, objective)
        assert proved(instance) == optimum(instance), instance


def test_the_printed_optima_are_reproduced():
    for case in printed_cases().values():
        for algorithm in ("exact", "subset-dp", "subset-assignment"):
            assert proved(case.instance, algorithm) == (case.optimum or 9262)


@pytest.mark.parametrize("length", [7, 3600])
def test_exact_agrees_with_the_dynamic_program(length):
    for seed in range(25):
        instance = generated("tardiness", jobs=15, processing=length, seed=seed, ordered=seed % 2)
        assert proved(instance) == proved(instance, "subset-dp")


def test_growing_cores_reach_the_optimum_from_poor_prices(backend, monkeypatch):
    monkeypatch.setattr(price_ascent.PriceAscent, "advance", lambda self: None)
    monkeypatch.setattr(core_search, "_FIRST_CORE_PAIRS_PER_JOB", 1)
    monkeypatch.setattr(core_search, "_MOST_PREFIXES", 0)
    for seed in range(6):
        instance = generated("tardiness", jobs=9, seed=seed)
        assert proved(instance, backend=backend) == proved(instance, "subset-dp")


def test_special_cases_are_proved():
    for instance in map(random_jobs, range(60)):
        ones, length = np.ones_like(instance.weight), instance.processing
        due, weight = np.sort(instance.due), np.sort(instance.weight)[::-1].copy()
        but_one = replace(instance, due=due, weight=np.append(weight[1:], weight[0] + 5))
        for case in (replace(instance, weight=ones), replace(instance, due=7 * ones), but_one):
            assert proved(case, "interval-dp") == optimum(case), case
        on_grid = replace(instance, release=instance.release // length * length)
        assert proved(on_grid, "relaxation") == optimum(on_grid)


@pytest.mark.parametrize("move", ["left", "right", "swap"])
def test_local_search_ends_where_no_move_improves(move):
    for seed in range(20):
        instance = generated("tardiness", jobs=12, seed=seed)
        result = solve_here("tardiness", instance, "local-search", moves=move)
        order = np.argsort(result.solution["starts"]).tolist()
        for low, high in combinations(range(12), 2):
            first, *middle, last = order[low : high + 1]
            moved = {
                "left": [last, first, *middle],
                "right": [*middle, last, first],
                "swap": [last, *middle, first],
            }[move]
            assert value(instance, order[:low] + moved + order[high + 1 :]) >= result.objective


@pytest.mark.slow
def test_exact_stopped_early_has_a_schedule_and_a_bound():
    result = solve_here("tardiness", generated("tardiness", jobs=600, processing=3600), seconds=1)
    assert result.status == "feasible" and 0 < result.bound < result.objective


@pytest.mark.parametrize(
    ("algorithm", "count", "objective"),
    [("subset-dp", 26, "tardiness"), ("subset-dp", 3, "max-late"), ("algorithm1", 3, "tardiness")],
)
def test_a_method_declines_what_it_cannot_take(algorithm, count, objective):
    instance = replace(generated("tardiness", jobs=count), objective=objective)
    with pytest.raises(UnavailableError):
        solve_here("tardiness", instance, algorithm)


@pytest.mark.parametrize("most_by_subsets", [0, 20])
def test_costs_of_thirteen_digits_get_a_true_bound(most_by_subsets, monkeypatch):
    monkeypatch.setattr(exact, "_MOST_JOBS_BY_SUBSETS", most_by_subsets)
    small = cases()[0]
    odd = np.arange(6) ** 3
    instance = replace(
        small,
        release=small.release * 10**11 + odd,
        due=small.due * 10**11 - odd,
        processing=3 * 10**11 + 1,
    )
    result = solve_here("tardiness", instance)
    assert result.bound <= result.objective == optimum(instance)
    assert result.status == "optimal" or not most_by_subsets


def test_the_nearest_grid_moves_the_releases_least_and_its_order_is_best_there():
    for instance in map(random_jobs, range(50)):
        release, length = instance.release, instance.processing
        shifts = least_shifts(release, length)
        grids = [np.arange(offset - length, 100, length) for offset in range(length)]
        least = min(np.abs(release[:, None] - grid).min(axis=1).sum() for grid in grids)
        assert np.abs(shifts).sum() == least and len(set((release - shifts) % length)) == 1
        rounded = replace(instance, release=release - shifts, due=instance.due - shifts)
        result = solve_here("tardiness", instance, "relaxation", rounding="nearest")
        assert result.statistics["rounded_objective"] == optimum(rounded)
        assert result.bound <= optimum(instance) <= result.objective


@pytest.mark.slow
@pytest.mark.parametrize("first_width", [1, 32])
def test_the_prefixes_alone_reach_the_optimum_from_poor_prices(first_width, monkeypatch):
    monkeypatch.setattr(price_ascent.PriceAscent, "advance", lambda self: None)
    monkeypatch.setattr(core_search, "_FIRST_WIDTH", first_width)
    monkeypatch.delattr(core_search, "_solve_core")
    larger = (generated("tardiness", jobs=12, seed=seed, ordered=False) for seed in range(30))
    for instance in (*map(random_jobs, range(150)), *larger):
        assert proved(instance) == proved(instance, "subset-dp")
