"""The algorithms against enumeration."""

from dataclasses import replace

import pytest

from optbench import milp, registry
from optbench.problems.station.types import route_from
from tests.problems.station import oracle
from tests.problems.station.examples import (
    REVERSING_LOOP,
    asking,
    extended,
    passing_loops,
    routes_by_driving,
    station_of,
    tangle,
)
from tests.support import generated, solve_here


def small_case(seed):
    if seed >= 60:
        return extended(tangle(seed, blocks=10, switches=6, requests=6), seed)
    if seed % 4 == 0:
        return generated("station", switches=9, tracks=3, requests=9, seed=seed)
    instance = tangle(seed, blocks=10, switches=8, requests=10)
    if seed % 4 == 1:
        active = route_from(min(routes_by_driving(instance.station), key=lambda r: (len(r), r)))
        return replace(instance, active=(active,), closed=())
    return instance


@pytest.mark.parametrize("seed", range(100))
def test_exact_is_optimal_and_the_other_methods_are_valid(seed):
    instance = small_case(seed)
    optimum = oracle.optimum(instance)
    result = solve_here("station", instance, backend=["highs", "scip", "gurobi"][seed % 3])
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    for algorithm in ("annealing", "passability", "lifecycle"):
        result = solve_here("station", instance, algorithm)
        assert result.status == "feasible" and result.objective <= optimum + 1e-9


def test_first_come_first_served_can_lose():
    instance = asking("a1 a2", "a1 b1", "b2 a2")
    assert solve_here("station", instance, "passability").objective == 1
    assert solve_here("station", instance).objective == 2


@pytest.mark.parametrize("instance", [asking(), asking("b1 b2", station=REVERSING_LOOP)])
def test_nothing_to_serve_is_optimal_at_zero(instance):
    result = solve_here("station", instance)
    assert (result.status, result.objective) == ("optimal", 0)


def test_a_long_route_is_found_where_the_shortest_way_crosses_itself():
    station = station_of(
        "b1.2-c0.1 c0.2-c1.2 c1.1-c2.1 c2.2-b3.1 b3.2-c2.3 c1.3-c3.2 c3.1-b2.1 c0.3-d0.1 d8.2-c3.3 "
        + " ".join(f"d{n}.2-d{n + 1}.1" for n in range(8))
    )
    for algorithm in ("exact", "passability"):
        assert solve_here("station", asking("b1 b2", station=station), algorithm).objective == 1


def test_two_to_the_fifty_alternatives_are_not_listed():
    instance = asking(
        ("b0 b50", {"weight": 3}),
        *[(f"b{n} b{n + 24}", {"weight": 2}) for n in (0, 25)],
        station=passing_loops(50),
    )
    result = solve_here("station", instance)
    assert (result.status, result.objective) == ("optimal", 4)


@pytest.mark.parametrize("algorithm", ["exact", "annealing", "passability", "lifecycle"])
def test_a_run_out_of_time_still_answers(algorithm, monkeypatch):
    monkeypatch.setattr("optbench.algorithm.Run.remaining", 0.0)
    instance = generated("station", switches=40, requests=15)
    result = solve_here("station", instance, algorithm)
    assert result.status == "feasible"
    if algorithm == "exact":
        assert result.bound == sum(request.weight for request in instance.requests)


@pytest.mark.parametrize("instance", [*oracle.cases(), asking("b5.1 b1")])
def test_the_exported_model_has_the_optimum_of_the_instance(instance):
    model = registry.algorithm("station", "exact").model(instance, None)
    assert milp.solve(model, "highs").objective == pytest.approx(oracle.optimum(instance))
    assert len(set(model.variable_names)) == model.variable_count
