"""The bound over price bands, and its tree without the help of the local search."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from optbench.solvers.pricing.common.market import Market
from optbench.solvers.pricing.envy.bands import Bands
from optbench.solvers.pricing.envy.relaxation import Multipliers, Relaxation
from optbench.solvers.pricing.tree import band_diver, search, walk
from optbench.solvers.pricing.tree.frontier import Frontier
from optbench.solvers.pricing.tree.incumbent import Incumbent
from tests.solvers.pricing.enumeration import lines, lines_on_grid
from tests.solvers.pricing.test_agreement import questions, tiny
from tests.support import generated, solve_here


@pytest.fixture
def no_local_search(monkeypatch):
    monkeypatch.setattr(walk, "perturb_and_descend", lambda *arguments: False)


def by_bands(instance):
    """The optimum, and the bound after each round."""
    market = Market(instance)
    incumbent = Incumbent(market, market.threshold, lambda offer: None)
    frontier = Frontier(math.inf, band_diver.root(market, 0.0))
    diver = band_diver.BandDiver(
        incumbent, frontier, walk.Walk(incumbent, np.random.default_rng(0))
    )
    bounds = []
    while diver.advance():
        best = incumbent.value(incumbent.best) if incumbent.best else 0
        bounds.append(max(frontier.bound, float(best)) / market.scale)
    assert frontier.bound == -math.inf
    return incumbent.best and incumbent.value(incumbent.best) / market.scale, bounds


def assert_finds(instance, expected):
    value, bounds = by_bands(instance)
    assert value == expected
    assert min(bounds) >= float(expected or 0) * (1 - 1e-12)


@pytest.mark.parametrize("seed", range(24))
def test_the_tree_agrees_with_enumeration(seed, no_local_search):
    for instance, expected in questions(tiny(seed), lines(tiny(seed))):
        assert_finds(instance, expected)


@pytest.mark.parametrize("seed", range(6))
def test_it_does_so_by_branching_and_when_short_of_memory(seed, no_local_search, monkeypatch):
    monkeypatch.setattr(band_diver, "_CLOSING_NODES", 1)
    monkeypatch.setattr(band_diver, "_MOST_ROUNDS", 4)
    monkeypatch.setattr(band_diver, "MOST_BYTES", -(seed % 2) or math.inf)
    base = generated(
        "pricing", sites=6, customers=25, facilities=3, side=14, max_budget=15, seed=seed
    )
    for instance, expected in questions(base, lines_on_grid(base)):
        assert_finds(instance, expected)


@pytest.mark.parametrize("side", [100, 500_000])
@pytest.mark.parametrize("seed", range(2))
def test_both_trees_agree_on_coarse_and_fine_grids(seed, side, no_local_search):
    instance = generated(
        "pricing", sites=14, customers=16, side=side, max_budget=2 * side, seed=seed
    )
    revenue = Fraction(solve_here("pricing", instance, "ranges").details["revenue"])
    assert_finds(instance, revenue)
    instance = replace(instance, threshold=revenue * Fraction(7, 10))
    assert_finds(instance, Fraction(solve_here("pricing", instance, "ranges").details["radius"]))


@pytest.mark.parametrize("seed", range(10))
def test_no_plan_earns_more_than_the_bound_of_its_bands(seed):
    rng = np.random.default_rng(seed)
    market = Market(
        generated("pricing", sites=4, customers=9, facilities=2, side=8, max_budget=14, seed=seed)
    )
    radius = float(rng.choice([0, 1.5, 2]))
    bands = Bands.covering(market.reach, radius, int(rng.choice([3, 20])))
    if seed % 2:
        bands = bands.divided(int(rng.integers(len(bands))))[0]
    multipliers = Multipliers(np.empty((0, 3), np.int64), np.zeros(market.customer_count))
    for blur in (1.0, 0.5, 0.2, 0.1, 0.05):
        relaxation = Relaxation(market, bands, multipliers, radius)
        multipliers = relaxation.multipliers.renewed(
            np.vstack([relaxation.improve(blur, blur, 20)[1], rng.integers(0, 9, (30, 3))])
        )
    bound, _, with_band = relaxation.narrowed(0)
    choices = [
        (band, price)
        for band in range(len(bands))
        for price in np.arange(bands.low[band], bands.high[band] + 1)
    ]
    for plan in itertools.combinations(choices, 2):
        used, prices = map(np.array, zip(*plan, strict=True))
        sites = bands.sites[used]
        if sites[0] != sites[1] and bands.must_open[sites].sum() == bands.must_open.sum():
            offer = market.offer_at(sites, prices)
            assert offer.takings - radius * offer.buyers <= min(bound, *with_band[used])


def test_few_rounds_prove_a_case_with_large_budgets():
    instance = generated("pricing", sites=40, customers=40, facilities=15, max_budget=200)
    value, bounds = by_bands(instance)
    assert value == 2591 and len(bounds) < 100


def test_no_round_starts_that_would_end_after_the_limit(monkeypatch):
    monkeypatch.setattr(search, "_head_start", lambda market: 0)
    market = Market(generated("pricing", sites=20, customers=20))
    attempt = search.Search(market, None, 0, lambda offer: None)
    attempt._round_seconds = 1000
    attempt.prove(60, 1)
    assert attempt.is_finished and not attempt.rounds


def test_many_customers_get_no_table_of_their_pairs():
    assert search._head_start(Market(generated("pricing", customers=501))) == math.inf
