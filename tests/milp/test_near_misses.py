"""A point that holds only within a solver's tolerances is mended, or the solve says so."""

from functools import partial

import numpy as np
import pytest

from optbench import milp
from optbench.milp import ModelBuilder, Options, Outcome
from optbench.milp.numerics.feasibility import StrictRules
from optbench.milp.repairing.findings import Findings, with_integers_kept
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
    options, rules = Options(on_solution=seen.append), StrictRules(model)
    found = Findings(
        model,
        options,
        rules,
        partial(with_integers_kept, model, solve_lp=lambda rest: milp.solve(rest, backend).values),
    )
    found.offer(np.array([1, demand / 1e8, 0, demand]))
    assert found.repairs == 1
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


@pytest.mark.parametrize(("big_m", "rest"), [(1e7, 1e-3), (1e8, 1e-2), (1e8, 1e-3), (1e9, 1e-2)])
def test_a_little_through_a_closed_gate_does_not_beat_the_optimum(backend, big_m, rest):
    builder = ModelBuilder()
    is_open, flows = builder.add_binaries(2, cost=[1, 50]), builder.add_variables(2, cost=1e-3)
    gates = builder.add_rows(2, upper=0)
    builder.add_terms(gates, flows)
    builder.add_terms(gates, is_open, -big_m)
    builder.add_terms(builder.add_rows(lower=1000 + rest), flows)
    builder.add_terms(builder.add_rows(upper=1000), flows[0])
    seen = []
    result = milp.solve(builder.build(), backend, Options(on_solution=seen.append))
    assert all(values[is_open[1]] > 0.5 for values in seen)
    assert result.outcome is Outcome.OPTIMAL
    assert result.objective == pytest.approx(51, abs=1e-3)
