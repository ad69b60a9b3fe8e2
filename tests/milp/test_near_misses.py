"""A point that holds only within a solver's tolerances is mended, or the solve says so."""

import numpy as np
import pytest

from optbench import milp
from optbench.milp import ModelBuilder, Options, Outcome
from optbench.milp.near_misses import Screen
from tests.milp.examples import Recorded, depots


def kits(need, least=0):
    builder = ModelBuilder()
    count = builder.add_variables(lower=least, cost=1, integer=True)
    builder.add_terms(builder.add_rows(upper=2), count, need)

    def decode(values):
        if round(values[0]) * need > 2:
            raise milp.NearMiss
        return {"kits": round(values[0])}

    return builder.build(maximise=True), decode


def test_tighter_tolerances_settle_a_near_miss(backend):
    run = Recorded(backend)
    result = milp.solve_and_report(run, *kits(0.6666667))
    assert (result.outcome, result.objective) == (Outcome.OPTIMAL, 2)
    assert run.told("solution")[-1] == {"kits": 2}
    assert run.told("bound")[-1] == pytest.approx(2)


def test_a_miss_that_remains_is_said_and_is_no_infeasibility(backend):
    run = Recorded(backend)
    result = milp.solve_and_report(run, *kits(2 / 3 + 1e-13, least=3))
    assert (result.outcome, result.values) == (Outcome.LIMIT, None)
    assert run.told("infeasible") == run.told("solution") == []
    assert "tolerances" in run.told("doubt", "reason")[0]


def test_a_leak_through_a_big_m_is_closed(backend):
    model, _ = depots(0, big_m=1e8, sites=2, customers=1)
    demand = model.row_lower[0]
    seen = []
    screen = Screen(model, np.ones(3), seen.append, lambda rest: milp.solve(rest, backend).values)
    screen.offer(np.array([1, demand / 1e8, 0, demand]))
    assert screen.has_missed
    assert seen == [pytest.approx([1, 0, demand, 0])]


def test_a_repair_during_the_search_does_not_disturb_it(backend):
    model, optimum = depots(2, sites=6)
    offered = []

    def refuse_the_first(values):
        offered.append(values)
        if len(offered) == 1:
            raise milp.NearMiss

    result = milp.solve(model, backend, Options(on_solution=refuse_the_first))
    assert (result.outcome, result.objective) == (Outcome.OPTIMAL, pytest.approx(optimum))
    assert offered[1][:6] == pytest.approx(offered[0][:6])
