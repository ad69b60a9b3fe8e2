"""Every bound that a backend passes on was meant by its solver."""

import gc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from optbench import milp, registry
from optbench.milp import Options, Outcome
from optbench.parameters import resolve
from tests.milp.examples import Recorded, packing, sequencing
from tests.milp.test_contract import market_split, node_limit


@pytest.mark.slow
def test_scip_says_nothing_when_a_stopped_search_is_collected():
    instance = registry.problem("rppdp").read(Path(__file__).with_name("data") / "r5.rppdp", {})
    algorithm, run = registry.algorithm("rppdp", "a1"), Recorded("scip")
    algorithm.solve(instance, resolve(algorithm.parameters, {"gap": 0.1}), run)
    gc.collect()
    assert 0 < max(run.told("bound")) <= 4335


def bounds_of(model, backend, **choices):
    bounds = []
    milp.solve(model, backend, Options(on_bound=bounds.append, **choices))
    gc.collect()
    return bounds


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_restarts_gaps_and_node_limits_leave_true_bounds(backend, seed):
    model, optimum = sequencing(seed, jobs=7)
    restarts = {"scip": {"limits/autorestartnodes": 5}}
    for choices in ({"native": restarts}, {"relative_gap": 0.3}, {"native": node_limit(3)}):
        assert max(bounds_of(model, backend, **choices)) <= optimum * (1 + 1e-7)


def test_completing_a_fractional_start_gives_no_bound_of_the_whole(backend):
    model, optimum = packing(0, items=14)
    start = np.where(np.arange(14) < 7, 0.0, 0.5)
    assert min(bounds_of(model, backend, start=start)) >= optimum * (1 - 1e-7)


def test_a_solve_without_time_has_no_bound_of_zero(backend):
    model = replace(market_split()[0], offset=-5.0)
    assert max(bounds_of(model, backend, time_limit=0), default=-5) <= -5


def test_the_effort_and_the_root_bound_are_noted(backend):
    model, optimum = sequencing(0, jobs=7)
    run = Recorded(backend)
    assert milp.solve_and_report(run, model, lambda _: {}).outcome is Outcome.OPTIMAL
    assert run.notes["nodes"] >= 1 and run.notes["iterations"] > 0
    relaxed = milp.solve(model.relaxed(), backend).objective
    assert relaxed - 1e-6 <= run.notes["root_bound"] <= optimum + 1e-6
    if run.notes["nodes"] > 20:
        assert run.notes["root_bound"] < optimum - 1
