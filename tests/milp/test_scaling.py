"""A verdict does not depend on the units, and what is beyond a solver's precision is doubted."""

from dataclasses import replace

import numpy as np
import pytest

from optbench import milp
from optbench.milp import ModelBuilder, Options, Outcome
from optbench.milp.numerics.scaling import scaling_for
from tests.milp.examples import Recorded, depots, packing, sequencing
from tests.milp.test_contract import market_split

FAMILIES = [sequencing, packing, depots]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("amount", "money"), [(1e-9, 1), (1, 1e-9), (1e9, 1e-7), (1e6, 1e9)])
def test_the_optimum_is_proved_in_any_units(backend, family, amount, money):
    model, optimum = family(0, amount, money)
    points, bounds = [], []
    result = milp.solve(model, backend, Options(on_solution=points.append, on_bound=bounds.append))
    assert result.outcome is Outcome.OPTIMAL
    found = [result.objective, result.bound, bounds[-1], model.objective(points[-1])]
    assert np.array(found) / optimum == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("family", FAMILIES)
def test_an_ordinary_model_is_not_touched(family):
    model, _ = family(0)
    assert scaling_for(model).apply(model) is model


def test_a_generous_bound_and_a_remainder_of_rounding_change_nothing():
    model, _ = depots(0)
    matrix = model.matrix.tolil()
    matrix[0, -1] = 1e-17
    model = replace(model, upper=np.minimum(model.upper, 1e12), matrix=matrix.tocsr())
    assert scaling_for(model).apply(model) is model
    assert scaling_for(model).doubt is None


def test_duals_come_back_in_the_callers_units(backend):
    plain = milp.solve(depots(1)[0].relaxed(), backend, Options(duals=True))
    scaled = milp.solve(depots(1, 1e-8, 1e-11)[0].relaxed(), backend, Options(duals=True))
    assert scaled.duals * 1e3 == pytest.approx(plain.duals)
    assert scaled.reduced_costs[4:] * 1e3 == pytest.approx(plain.reduced_costs[4:], abs=1e-7)


@pytest.mark.parametrize("route", ["start", "propose"])
def test_starts_and_proposals_are_in_the_callers_units(backend, route):
    model, perfect = market_split(whole=False)
    lift = np.where(model.integer, 0, 3e9)
    amounts = np.where(model.integer, 1, 1e-9)
    shift = model.matrix @ (amounts * lift)
    model = replace(
        model,
        cost=model.cost * amounts,
        lower=lift,
        matrix=(model.matrix * amounts).tocsr(),
        row_lower=model.row_lower + shift,
        row_upper=model.row_upper + shift,
    )
    assert (scaling_for(model).columns != 1).any()
    given = {"start": perfect + lift, "propose": lambda: perfect + lift}
    result = milp.solve(model, backend, Options(time_limit=20, **{route: given[route]}))
    assert (result.outcome, result.objective) == (Outcome.OPTIMAL, pytest.approx(36))


@pytest.mark.parametrize("family", [sequencing, depots])
@pytest.mark.parametrize("big_m", [1e9, 1e12])
def test_a_huge_big_m_is_made_smaller_until_the_optimum_is_proved(backend, family, big_m):
    model, optimum = family(0, big_m=big_m)
    run = Recorded(backend)
    result = milp.solve_and_report(run, model, lambda values: {"cost": model.objective(values)})
    assert result.outcome is Outcome.OPTIMAL
    # Beside 1e12, a side keeps only three or four decimals.
    found = [run.told("solution")[-1]["cost"], max(run.told("bound"))]
    assert found == pytest.approx([optimum, optimum], rel=1e-4)


def test_unscaled_the_solver_is_taken_at_its_word(backend):
    result = milp.solve(depots(0, big_m=1e9)[0], backend, Options(scale=False))
    assert (result.outcome, result.doubt) == (Outcome.OPTIMAL, None)


@pytest.mark.parametrize(("extra", "is_proved"), [(0, True), (1, False)])
def test_huge_whole_values_are_proved_only_if_their_steps_are_large(backend, extra, is_proved):
    builder = ModelBuilder()
    items = builder.add_binaries(3, cost=[6e12, 10e12 + extra, 12e12])
    builder.add_terms(builder.add_rows(upper=50), items, [10, 20, 30])
    run = Recorded(backend)
    milp.solve_and_report(run, builder.build(maximise=True), lambda _: {}, whole_objective=True)
    assert run.told("bound")[-1:] == ([22e12] if is_proved else [])
    assert bool(run.told("doubt", "reason")) != is_proved


@pytest.mark.parametrize("is_whole", [False, True])
def test_the_price_of_a_forbidden_choice_is_no_big_m(is_whole):
    builder = ModelBuilder()
    prices = [3, 5, 8, 1e8]
    chosen = builder.add_binaries(4, cost=prices)
    row = builder.add_rows(upper=0)
    builder.add_terms(row, chosen, prices)
    builder.add_terms(row, builder.add_variables(cost=1, integer=is_whole), -1)
    model = builder.build()
    assert scaling_for(model).apply(model) is model
    assert scaling_for(model).doubt is None


def test_an_optimum_that_vanishes_beside_the_penalties_is_doubted(backend):
    small, _ = packing(0, money=1e-8)
    builder = ModelBuilder()
    rows = builder.add_rows((2, 1), upper=small.row_upper[:, None])
    builder.add_terms(rows, builder.add_binaries(10, cost=small.cost), small.matrix.toarray())
    builder.add_terms(rows, builder.add_binaries(30, cost=-1e8), -1)
    run = Recorded(backend)
    assert milp.solve_and_report(run, builder.build(maximise=True), lambda _: {}).bound is None
    assert run.standing_bounds() == [] and "too small" in run.told("doubt", "reason")[-1]
