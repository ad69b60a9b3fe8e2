import math
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from optbench.errors import UnavailableError
from optbench.problems.inventory import economics
from tests.support import generated, solve_here

HORIZON = 6


def options(instance):
    rows, periods = np.arange(len(instance.due.names))[:, None], np.arange(1, HORIZON + 1)[None]
    return economics.payments(instance, rows, periods), economics.profits(instance, rows, periods)


def tiny(seed):
    rng = np.random.default_rng(seed)
    sizes = {"products": 1 + seed % 4, "due_share": 1, "periods": HORIZON * (seed % 3 == 0)}
    instance = generated("inventory", seed=seed, **sizes)
    if seed % 7 == 0:  # identical products
        twins = instance.catalogue.subset(np.zeros(4, int))
        instance = replace(instance, catalogue=replace(twins, names=tuple("abcd")))
    instance = replace(instance, max_periods=HORIZON, discount_rate=rng.choice([0, 0.001, 0.03]))
    # The capital is the price of some order, to the cent, or a little less.
    capital = round(sum(rng.choice(row[:4]) for row in options(instance)[0]), 2)
    credit_rate = instance.discount_rate + rng.choice([0, 0.02, 0.2]) if seed % 5 < 2 else None
    return replace(
        instance, capital=max(capital - rng.choice([0, 0.01, 40]), 0), credit_rate=credit_rate
    )


def enumerate_orders(instance):
    best = None
    for order in product(*(zip(*row, strict=True) for row in zip(*options(instance), strict=True))):
        credit = max(round(sum(payment for payment, _ in order) - instance.capital, 2), 0)
        if credit and instance.credit_rate is None:
            continue
        interest = (
            credit * (1 + (instance.credit_rate or 0)) / (1 + instance.discount_rate) - credit
        )
        value = sum(profit for _, profit in order) - interest
        best = value if best is None else max(best, value)
    return best


@pytest.mark.slow
def test_both_methods_agree_with_enumeration():
    seen = Counter()
    for seed in range(300):
        instance = tiny(seed)
        expected = enumerate_orders(instance)
        for algorithm in ("exact", "dp"):
            result = solve_here("inventory", instance, algorithm)
            assert result.status == ("infeasible" if expected is None else "optimal"), seed
            assert result.objective == pytest.approx(expected, abs=1e-7), (seed, algorithm)
        seen[result.status] += 1
        seen["part on credit"] += bool(result.details.get("credit") and result.details["trimmed"])
    assert min(seen.values()) >= 5, seen


def constrained(share, **parameters):
    instance = generated("inventory", due_share=1, **parameters)
    best = economics.best_periods(instance)
    full = math.fsum(economics.payments(instance, np.arange(len(best)), best))
    return replace(instance, capital=round(share * full, 2))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_methods_agree_on_larger_orders(seed):
    instance = constrained(0.4, products=25, seed=seed, periods=20 * (seed % 2))
    instance = replace(instance, credit_rate=0.01 if seed > 3 else None)
    exact, dp = (solve_here("inventory", instance, name) for name in ("exact", "dp"))
    assert exact.status == dp.status == "optimal"
    assert exact.objective == pytest.approx(dp.objective, abs=1e-7)


def test_the_search_does_not_depend_on_the_currency():
    instance = constrained(0.5, products=400)
    money = ("price", "holding_cost", "unit_cost", "order_cost")
    scaled = replace(
        instance.catalogue, **{k: 1024 * getattr(instance.catalogue, k) for k in money}
    )
    first = solve_here("inventory", instance)
    second = solve_here(
        "inventory", replace(instance, catalogue=scaled, capital=1024 * instance.capital)
    )
    assert first.status == second.status == "optimal"
    assert (first.solution, first.statistics) == (second.solution, second.statistics)


def test_dropping_states_keeps_the_bound_valid(monkeypatch):
    instance = constrained(0.5, products=60)
    optimum = solve_here("inventory", instance).objective
    monkeypatch.setattr("optbench.solvers.inventory.exact._MOST_STATES", 1)
    result = solve_here("inventory", instance)
    assert result.status == "feasible" and result.objective <= optimum <= result.bound


def test_a_coarse_table_proves_nothing_and_a_huge_one_is_declined():
    instance = constrained(0.5, products=1000)
    with pytest.raises(UnavailableError, match="set unit="):
        solve_here("inventory", instance, "dp")
    result = solve_here("inventory", instance, "dp", unit=100)
    assert (result.status, result.bound) == ("feasible", None)
