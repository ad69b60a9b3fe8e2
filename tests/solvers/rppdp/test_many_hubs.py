"""The methods for graphs with many hubs, on graphs small enough for model (1)-(11)."""

import pytest

from optbench.solvers.rppdp.many_hubs import narrowing
from optbench.solvers.rppdp.many_hubs.ascent import Ascent
from optbench.solvers.rppdp.many_hubs.graph import graph_of
from optbench.solvers.rppdp.model.route_arcs import useful_arcs
from tests.solvers.rppdp.rings import case, prove_all

WITH_HUBS = [seed for seed in range(16) if seed % 5]


@pytest.mark.parametrize("seed", WITH_HUBS[:6])
def test_the_prices_lift_the_bound_but_never_past_the_optimum(seed):
    instance, optimum = case(seed)
    ascent = Ascent(graph_of(instance))
    first = ascent.bound
    assert first < max(ascent.climb(300)) <= optimum + 1e-9


def test_a_cutoff_at_the_bound_rules_out_arcs():
    instance, optimum = case(WITH_HUBS[0])
    ascent, arcs = Ascent(graph_of(instance)), useful_arcs(instance)
    left = ascent.arcs_within(arcs, max(ascent.climb(300)))
    assert 0 < len(left.route) < len(ascent.arcs_within(arcs, 3 * optimum).route)


@pytest.mark.slow
@pytest.mark.usefixtures("greedy_start_only")
def test_the_narrowed_graph_keeps_an_optimum(monkeypatch):
    offer, cooled = narrowing.Cooling.solution, []
    monkeypatch.setattr(narrowing, "_MANY_ARCS", 1)
    monkeypatch.setattr(narrowing, "_FIRST_SLICES", 2)
    monkeypatch.setattr(
        narrowing.Cooling, "solution", lambda self: cooled.append(offer(self)) or cooled[-1]
    )
    prove_all(WITH_HUBS)
    assert any(cooled)
