from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optbench.solvers.freight.decomposition import split_cargo
from optbench.solvers.freight.routing import rounding
from tests.problems.freight.examples import folder, read
from tests.solvers.freight.enumeration import optimum, tiny
from tests.support import generated, solve_here

RIVALS = ("Cork,100,150,200,1,0,100", "Cork,5,20,200,1,0,100\ntea,Aden,Cork,20,5,200,1,0,100")


def test_the_papers_example_is_proved_optimal():
    result = solve_here("freight", generated("freight", "grid"))
    assert (result.status, result.objective, result.priority) == ("optimal", 180_270, [0])


@pytest.mark.slow
def test_stopped_early_exact_has_a_schedule_and_a_bound():
    instance = generated("freight", "grid", weight_spread=0.5, capacity=1.6)
    result = solve_here("freight", instance, seconds=2)
    assert result.status == "feasible"
    assert (result.bound_priority, result.bound) < (result.priority, result.objective)


@pytest.mark.parametrize("algorithm", ["exact", "milp", "decomposition"])
def test_each_refusal_has_its_reason(algorithm):
    parameters = {"periods": 1} if algorithm == "decomposition" else {}
    solution = solve_here("freight", read(folder(RIVALS)), algorithm, **parameters).solution
    assert solution["reasons"] == {"coal": "no room", "tea": "no route in time"}


@pytest.mark.parametrize("algorithm", ["exact", "milp", "decomposition"])
def test_a_horizon_before_every_departure(algorithm):
    result = solve_here("freight", read(folder(), horizon=5), algorithm)
    # Step 10 refuses cargo for which there is no transport at all.
    expected = {} if algorithm == "decomposition" else {"coal": [], "salt": []}
    assert result.solution["routes"] == expected


def test_the_splits():
    instance = read(folder(RIVALS))
    assert split_cargo(instance, "earliest") == [[0], [1], [2]]
    assert split_cargo(instance, "latest") == [[2], [1], [0]]
    assert split_cargo(instance, "pairs") == [[0, 1, 2]]


def test_the_first_in_turn_takes_the_room():
    instance = read(folder(RIVALS))
    for split, winner in (("earliest", "coal"), ("latest", "salt")):
        result = solve_here("freight", instance, "decomposition", split=split, periods=1)
        assert list(result.solution["routes"]) == [winner]


def test_acceleration_drops_the_transports_from_far_places():
    instance = read(folder())
    kept, dropped = (
        solve_here("freight", instance, "decomposition", periods=1, acceleration=value).solution
        for value in (20, 21)  # Bern is 10 of the 200 minutes away
    )
    assert kept["routes"]["coal"] == ["ab", "bc"]
    assert dropped["reasons"] == {"coal": "not placed"}


def test_a_period_is_planned_blind_to_the_next_and_then_fixed():
    instance = read(folder(("ab,Aden", "lure,Aden,Bern,0,1,2,0\nab,Aden")), weights="1,0,0,1,1,0")
    whole, blind = (
        solve_here("freight", instance, "decomposition", periods=periods, acceleration=0).solution
        for periods in (1, 10)
    )
    assert "coal" in whole["routes"] and blind["refused"] == ["coal"]


@pytest.mark.slow
@pytest.mark.parametrize("split", ["latest", "earliest", "pairs"])
def test_the_decomposition_is_valid_and_no_better_than_the_optimum(split, backend):
    for seed in range(6):
        instance = tiny(seed)
        result = solve_here("freight", instance, "decomposition", backend=backend, split=split)
        assert result.status == "feasible", result.reason
        assert (*result.priority, result.objective + 1e-6) >= optimum(instance)


@given(st.lists(st.integers(1, 20).map(lambda tenths: tenths / 10), min_size=6, max_size=6))
def test_no_rounding_cuts_off_cargo_that_fits(weights):
    capacity = 2 * (1 + 5e-10)
    rows = [(rounding.PARTS, float(parts)) for parts in range(1, 7)]
    steps = [step for w in weights for step in (w, 2.0000002 - w) if 0.01 < step <= 1]
    rows += [(kind, step) for kind in (rounding.THRESHOLD, rounding.UNITS) for step in steps]
    loads = [c for n in range(1, 7) for c in combinations(weights, n) if sum(c) <= capacity]
    for row in rows:
        assert all(sum(rounding.share(*row, w, capacity) for w in c) <= 1 + 1e-9 for c in loads)
