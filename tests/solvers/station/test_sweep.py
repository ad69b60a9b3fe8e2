"""The sweep and the prices on their own, against the flow model."""

import random
from dataclasses import replace

import pytest

from optbench import milp
from optbench.algorithm import Run
from optbench.problems.station.checker import check
from optbench.problems.station.types import Instance, Port, Request, Station, solution_of
from optbench.solvers.station import exact
from optbench.solvers.station.common.incumbent import Incumbent
from optbench.solvers.station.common.network import network_of
from optbench.solvers.station.common.prices import find_prices
from optbench.solvers.station.rerouting.annealer import Annealer
from optbench.solvers.station.sweep import search
from optbench.solvers.station.sweep.board import layout_of
from tests.problems.station.examples import REVERSING_LOOP, asking, station_of
from tests.support import generated, solve_here

SCISSORS = station_of(
    "a1.2-c1.1 a2.2-c2.1 c1.2-c3.2 c2.2-c4.2 c3.1-b1.1 c4.1-b2.1 "
    "c1.3-x.1 x.2-c4.3 c2.3-x.3 x.4-c3.3"
)


def flat_station(rng, has_crossings):
    """Tracks that begin, end, fork, merge and cross at random, with elements facing either way."""
    names, links, tracks = {"b": [], "c": [], "x": []}, [], []

    def add(kind, at, western, eastern):
        name = f"{kind}{len(names[kind])}"
        names[kind].append(name)
        links.extend((tracks[at + n], Port(name, port)) for n, port in enumerate(western))
        tracks[at : at + len(western)] = [Port(name, port) for port in eastern]

    for at in range(4):
        add("b", at, [], [2])
    for _ in range(40):
        at, (near, far) = rng.randrange(len(tracks)), rng.sample([1, 2], 2)
        draw, legs, has_neighbour = rng.random(), rng.sample([2, 3], 2), at + 1 < len(tracks)
        if draw < 0.04:
            add("b", at, [], [far])
        elif draw < 0.08 and len(tracks) > 2:
            add("b", at, [near], [])
        elif draw < 0.16 and has_neighbour and has_crossings:
            add("x", at, [near, near + 2], [far + 2, far])
        elif draw < 0.45 and has_neighbour:
            add("c", at, legs, [1])
        elif draw < 0.75:
            add("c", at, [1], legs)
        else:
            add("b", at, [near], [far])
    while tracks:
        add("b", 0, [1], [])
    blocks, switches, crossings = (tuple(rng.sample(it, len(it))) for it in names.values())
    return Station(blocks, switches, tuple(links), crossings=crossings)


def flat_case(seed):
    rng = random.Random(seed)
    station = flat_station(rng, has_crossings=seed % 3 == 0)
    unit = rng.choice([1, 1, 3, 1 / 7, 1e-12, 1e12])
    requests = []
    for number in range(25):
        ends = [Port(name, rng.choice([0, 0, 0, 1, 2])) for name in rng.sample(station.blocks, 5)]
        request = Request(f"r{number}", ends[0], ends[1], unit * rng.randint(1, 9))
        if number == 0:
            request = replace(request, standing=seed % 2 == 0)
        elif rng.random() < 0.5:
            choices = {"other_origins": (ends[2],), "other_destinations": tuple(ends[3:])}
            request = replace(request, train=rng.choice([None, "T"]), **choices)
        requests.append(request)
    closed = rng.sample(station.elements, rng.randrange(3))
    return Instance(station, tuple(requests), closed=tuple(closed))


def optimum_of(instance):
    model = exact.whole_model(instance, None)
    return milp.solve(model, "highs").objective if model.variable_count else 0


def swept(instance, has_prices=True):
    best = Incumbent(instance, Run(lambda event: None, time_limit=600))
    network = network_of(instance)
    if has_prices:
        Annealer(network, best).fill()
    prices = find_prices(network, best)
    if (layout := layout_of(instance)) is None:
        return None
    search.Sweep(layout, prices, best).widen(patience=10**12)
    assert check(instance, solution_of(best.routes)).objective == best.value
    return best


@pytest.mark.slow
def test_it_finds_and_proves_the_optimum_of_flat_stations():
    drawn = 0
    for seed in range(60):
        instance = flat_case(seed)
        if best := swept(instance, has_prices=seed % 4 < 2):
            drawn += 1
            optimum = optimum_of(instance)
            assert best.value * (1 - 1e-9) <= optimum <= best.bound * (1 + 1e-9), seed
            assert instance.station.crossings or not best.is_open, seed
    assert drawn >= 45


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_the_flow_model_on_generated_stations(seed):
    instance = generated("station", switches=41, requests=30, throats=1 + seed, seed=seed)
    best = swept(instance, has_prices=False)
    assert best.value == best.bound == pytest.approx(optimum_of(instance))


@pytest.mark.slow
def test_a_large_station_is_proved_without_a_solver(monkeypatch):
    monkeypatch.delattr(milp, "solve_and_report")
    result = solve_here("station", generated("station", switches=1000, requests=300), seconds=600)
    assert (result.status, result.objective) == ("optimal", 131)


@pytest.mark.parametrize("wanted", ["a1 b1", "a2 b2", "a1 b2", "b1 a2"])
def test_a_scissors_crossover_needs_no_solver(wanted):
    best = swept(asking(wanted, station=SCISSORS), has_prices=False)
    assert best.value == best.bound == 1


def test_a_turn_on_a_crossing_serves_nobody():
    diamond = station_of("a1.2-x.1 x.2-b2.1 a2.2-x.3 x.4-b1.1")
    instance = asking(("a1 b1", {"weight": 5}), "a1 b2", station=diamond)
    assert "r1" not in swept(instance, has_prices=False).routes
    result = solve_here("station", instance)
    assert (result.status, result.objective) == ("optimal", 1)


@pytest.mark.parametrize(
    "station", [REVERSING_LOOP, station_of("b1.2-b2.1 b2.2-b3.1 b3.2-b1.1")], ids=["loop", "ring"]
)
def test_it_declines_a_station_without_west_and_east(station):
    assert layout_of(asking("b1 b2", station=station)) is None


def test_the_flow_model_takes_over_when_memory_runs_out(monkeypatch):
    instance = generated("station", switches=41, requests=30, seed=1)
    monkeypatch.setattr(search, "_MOST_BYTES", 5000)
    assert swept(instance, has_prices=False).is_open
    result = solve_here("station", instance)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum_of(instance)))
