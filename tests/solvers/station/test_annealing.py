"""The annealing as an algorithm of its own."""

import pytest

from optbench.solvers.station.common import network
from tests.problems.station.examples import REVERSING_LOOP, asking, extended, tangle
from tests.support import generated, solve_here


def test_rerouting_beats_the_greedy_start_and_repeats_itself():
    instance = generated("station", switches=200, requests=60)
    greedy, first, second = (
        solve_here("station", instance, "annealing", rounds=rounds) for rounds in (0, 4, 4)
    )
    assert first.status == "feasible" and first.objective > greedy.objective
    assert first.solution == second.solution


def test_it_stops_once_every_request_is_served():
    result = solve_here("station", asking("a1 b1", "b2 a2"), "annealing", rounds=1000)
    assert result.objective == 2


def test_a_way_that_crosses_itself_is_no_route():
    instance = asking("b1 b2", station=REVERSING_LOOP)
    assert solve_here("station", instance, "annealing").objective == 0


@pytest.mark.parametrize("seed", range(5))
def test_a_station_too_large_for_corridors_is_searched_whole(seed, monkeypatch):
    instance = extended(tangle(seed, blocks=10, switches=6, requests=6), seed)
    optimum = solve_here("station", instance).objective
    monkeypatch.setattr(network, "_MOST_CORRIDOR_WORK", 0)
    result = solve_here("station", instance)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
