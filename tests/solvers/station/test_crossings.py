"""The flat relaxation of a station with flyovers or diamonds, against the flow model."""

import math
from dataclasses import replace

import numpy as np
import pytest

from optbench.algorithm import Run
from optbench.problems.station.checker import check
from optbench.problems.station.types import solution_of
from optbench.solvers.station.common.incumbent import Incumbent
from optbench.solvers.station.common.network import network_of
from optbench.solvers.station.common.prices import find_prices
from optbench.solvers.station.crossings.bounding import sweep_in_pieces
from optbench.solvers.station.crossings.flattening import flattened
from optbench.solvers.station.crossings.pieces import relaxed
from optbench.solvers.station.rerouting.annealer import Annealer
from optbench.solvers.station.sweep.board import layout_of
from tests.support import generated, solve_here


def crossed(seed):
    """Odd seeds have standing trains, and a choice of destinations."""
    sizes = {"switches": 40 + seed % 2, "requests": 20, "flyovers": 1 + seed % 3}
    instance = generated("station", **sizes, diamonds=seed % 4, seed=seed)
    first, second, *rest = instance.requests
    if seed % 2 and second.destination not in (first.origin, first.destination):
        first = replace(first, standing=True, other_destinations=(second.destination,))
    return replace(instance, requests=(first, second, *rest))


@pytest.mark.parametrize("seed", range(24))
def test_its_bound_holds_and_its_plans_are_valid(seed):
    instance = crossed(seed)
    best = Incumbent(instance, Run(lambda event: None, time_limit=math.inf))
    annealer = Annealer(network := network_of(instance), best)
    annealer.fill()
    prices = find_prices(network, best)
    best.bound = math.inf
    sweep_in_pieces(best, network, prices, patience=10**12)
    annealer.adopt()
    annealer.cool_until(1)
    assert check(instance, solution_of(best.routes)).objective == best.value
    assert best.value <= solve_here("station", instance, "milp").objective <= best.bound


@pytest.mark.parametrize("seed", range(12))
def test_any_cuts_and_prices_give_a_relaxation(seed):
    instance, rng = crossed(seed), np.random.default_rng(seed)
    links, network = instance.station.links, network_of(instance)
    cuts = [links[at] for at in rng.choice(len(links), 8, replace=False)]
    loose = relaxed(instance, cuts, network, rng.random(network.element_count))
    true, above = (solve_here("station", each, "milp").objective for each in (instance, loose))
    assert above >= true - 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_a_flyover_costs_few_cuts(seed):
    instance = generated("station", switches=400, flyovers=1, seed=seed)
    cuts, columns = flattened(instance.station, lambda: True)
    network = network_of(instance)
    assert layout_of(relaxed(instance, cuts, network, np.ones(network.element_count)), columns)
    assert 1 <= len(cuts) <= 4
