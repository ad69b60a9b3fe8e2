from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from optbench.problems.rppdp.file_format import read
from tests.solvers.rppdp.enumeration import optimum
from tests.support import generated, solve_here

SEEDS = range(48)
REFERENCE = {
    "ESC07.2.1.0": (1151, 1144.5),
    "ESC07.3.1.0": (1159, 1149.33),
    "ESC12.2.1.0": (1024, 1018.5),
    "ESC12.3.1.0": (1030, 1023.67),
    "ESC25.2.5.0": (2092, 1874.0),
    "br17.10.3.5.0": (167, 143.07),
    "ft53.1.3.5.0": (26863, 26849.24),
}


@cache
def tiny(seed):
    rng = np.random.default_rng(seed)
    plans = 1 + seed % 3
    instance = generated(
        "rppdp",
        seed=seed,
        plans=plans,
        clusters=2 if plans == 3 else 3,
        min_cluster_size=3 if plans == 3 and seed % 5 else 2,
        max_cluster_size=3,
        hubs=rng.choice([0, 2, 3, 3]),
        max_capacity=3,
        max_opening_cost=4,
        max_weight=60,
        precedence=0.5,
        density=rng.choice([0.45, 0.7, 1.0]),
    )
    if seed % 4 == 0:  # fractional costs, with free arcs among them
        weights = np.where(instance.weights < 0, -1, instance.weights // 8 * 0.37)
        instance = replace(instance, weights=weights)
    if seed % 7 == 0 and len(instance.hubs):
        instance.capacities[0] = 0
    return instance, optimum(instance)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exact", "a1", "a2", "milp"])
def test_exact_methods_agree_with_enumeration(algorithm, backend):
    for seed in SEEDS[:16] if algorithm == "a2" else SEEDS:
        instance, expected = tiny(seed)
        result = solve_here("rppdp", instance, algorithm, backend=backend)
        assert result.status == ("infeasible" if expected is None else "optimal"), seed
        assert result.objective == pytest.approx(expected), seed


@pytest.mark.slow
@pytest.mark.parametrize("above", [-2, 0, 0.01, 1, 50])
def test_a_cutoff_hides_no_cheaper_solution_and_proves_no_more_than_itself(above, backend):
    for seed in SEEDS:
        instance, expected = tiny(seed)
        cutoff = (100 if expected is None else expected) + above
        result = solve_here("rppdp", instance, "milp", backend=backend, objective_cutoff=cutoff)
        if expected is not None and above > 0:
            assert (result.status, result.objective) == ("optimal", pytest.approx(expected)), seed
        else:
            assert result.bound == pytest.approx(cutoff), seed
            assert result.status == "no_solution" or result.objective == pytest.approx(cutoff), seed


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCE)
def test_a_cutoff_just_above_a_reference_value_finds_it(data, name):
    instance, value = read(data / "rppdp" / f"{name}.rppdp"), REFERENCE[name][0]
    result = solve_here("rppdp", instance, "milp", objective_cutoff=value + 1)
    assert (result.status, result.objective) == ("optimal", value)


@pytest.mark.slow
def test_the_tiny_cases_cover_what_they_should():
    seen = Counter()
    for seed in SEEDS:
        instance, expected = tiny(seed)
        seen["infeasible"] += expected is None
        if expected is not None:
            seen[f"k={instance.plan_count}"] += 1
            for plan in solve_here("rppdp", instance).solution["plans"]:
                passes = Counter(hub for route in plan["routes"] for hub in route[1:-1])
                seen["shared hub"] += max(passes.values(), default=0) > 1
                seen["two hubs in a route"] += max(map(len, plan["routes"])) > 3
    assert len(seen) == 6 and min(seen.values()) >= 2, seen


@pytest.mark.slow
def test_the_relaxation_is_a_bound_without_a_solution():
    for seed in SEEDS:
        instance, expected = tiny(seed)
        if expected is not None:
            result = solve_here("rppdp", instance, "lp")
            assert (result.status, result.solution) == ("no_solution", None)
            assert result.bound <= expected + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values_are_reached(data, name):
    instance = read(data / "rppdp" / f"{name}.rppdp")
    result = solve_here("rppdp", instance, seconds=300)
    assert (result.status, result.objective) == ("optimal", REFERENCE[name][0])
    assert solve_here("rppdp", instance, "lp").bound == pytest.approx(REFERENCE[name][1], abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exact", "a1", "a2"])
def test_every_backend_solves_esc07(data, algorithm, backend):
    instance = read(data / "rppdp" / "ESC07.3.1.0.rppdp")
    result = solve_here("rppdp", instance, algorithm, backend=backend)
    assert (result.status, result.objective) == ("optimal", 1159)


@pytest.mark.slow
def test_stopped_early_exact_has_a_solution_and_a_bound():
    instance = generated("rppdp", clusters=60, hubs=25, plans=3)
    result = solve_here("rppdp", instance, seconds=2)
    assert result.status == "feasible"
    assert result.bound < result.objective
