from itertools import count

import numpy as np
import pytest

from optbench.algorithm import Run
from optbench.errors import UnavailableError
from optbench.solvers.aggregation.levels import dp
from tests.problems.aggregation.examples import one_product
from tests.problems.aggregation.oracle import optimum as best_profit
from tests.support import generated, solve_here

ALGORITHMS = ["exact", "enumeration", "fixing"]


def irregular(seed):
    """A small line with what the generator leaves out: limits, changing rates, odd demand."""
    rng = np.random.default_rng(seed)
    instance = generated(
        "aggregation", products=2, intervals=3, blocks=2, output=9, load=0.5 + seed % 3, seed=seed
    )
    instance.rates.running_cost = rng.choice([0.0, 1.0, 3.0], 3).tolist()
    instance.blocks["B1"].rates.tact_time = rng.uniform(0, 0.2, 3).tolist()
    instance.products["P1"].demand = rng.uniform(0, 9, 3).tolist()
    instance.products["P2"].backlog = rng.uniform(0, 4, 3).tolist()
    instance.groups["P1"].max_count = rng.integers(0, 9, 3).tolist()
    instance.groups["P2"].intervals = [1, 3]
    instance.changeovers["P1"]["P2"].time = 100
    if seed % 2:
        instance.initial_group = None
    return instance


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_exact_agrees_with_brute_force(seed):
    instance = generated(
        "aggregation", products=2, intervals=2, blocks=1, groups=3, output=4, load=1.3, seed=seed
    )
    result = solve_here("aggregation", instance)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(best_profit(instance), rel=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_methods_agree_on_irregular_lines(seed, monkeypatch):
    instance = irregular(seed)
    optimum = solve_here("aggregation", instance, "enumeration").objective
    heuristic = solve_here("aggregation", instance, "fixing", lots=["tube", "dp"][seed % 2])
    assert heuristic.objective - 1e-5 <= optimum <= heuristic.bound + 1e-5
    for room in (10**9, 0):  # best first, and depth first
        monkeypatch.setattr("optbench.solvers.aggregation.sequences.tree._ROOM", room)
        result = solve_here("aggregation", instance, backend=["highs", "scip"][seed % 2])
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=2e-6))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(("investment", "aggregated"), [(1, []), (100, ["head"])])
def test_the_investment_decides_the_blocks(algorithm, investment, aggregated):
    # Separate operations save 15 in wear, so the printed objective (2) would never aggregate.
    blocks = {"head": {"operations": ["O0", "O1"], "investment": investment}}
    instance = one_product([(1, 0.1, 9, 1), (4, 0.1, 9, 1)], blocks=blocks, durations=[20])
    result = solve_here("aggregation", instance, algorithm)
    assert result.solution["aggregated"] == aggregated
    assert result.objective == pytest.approx(900 + max(15 - investment, 0))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(("before", "intensity"), [("A", 2), ("other", 1)])
def test_the_previous_group_shortens_the_time_available(algorithm, before, intensity):
    instance = one_product(
        [(1, 1, 9, 1)],
        durations=[20],
        groups={"A": {"products": ["A"]}, "other": {"products": ["A"], "intervals": []}},
        initial_group=before,
        changeover={"time": 10},
    )
    (lot,) = solve_here("aggregation", instance, algorithm).solution["intervals"]
    assert (lot["count"], lot["intensities"]["O0"]) == (10, pytest.approx(intensity))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_changeover_that_cannot_be_made_is_infeasible(algorithm):
    groups = {name: {"products": ["A"], "intervals": [n]} for n, name in enumerate("XY", start=1)}
    instance = one_product([(1, 1, 1, 0)], durations=[5, 5], groups=groups, changeover={"time": 6})
    assert solve_here("aggregation", instance, algorithm).status == "infeasible"


def test_a_line_without_demand_stands_idle():
    instance = one_product([(1, 1, 2, 1)], products={"A": {"value": 1, "demand": 0}})
    result = solve_here("aggregation", instance)
    assert (result.status, result.objective) == ("optimal", 0)


def test_the_linear_approximation_comes_close():
    instance = generated("aggregation", products=2, intervals=2, blocks=1, groups=3)
    parametric = solve_here("aggregation", instance, "fixing", passes=3)
    linear = solve_here("aggregation", instance, "fixing", intensities="lp", bound=False)
    assert linear.objective == pytest.approx(parametric.objective, rel=0.01)
    assert linear.bound is None


def test_the_dp_refuses_what_it_cannot_hold(monkeypatch):
    monkeypatch.setattr(dp, "MOST_CELLS", 100)
    with pytest.raises(UnavailableError, match="lots=tube"):
        solve_here("aggregation", irregular(0), "enumeration")


def test_stopped_early_exact_has_a_plan_and_a_bound(monkeypatch):
    instance = generated("aggregation", products=5, blocks=12)
    readings = count()
    monkeypatch.setattr(Run, "remaining", property(lambda _: 60.0 * (next(readings) < 400)))
    result = solve_here("aggregation", instance, seconds=600)
    assert result.status == "feasible" and result.objective < result.bound
