"""The paper's examples and corrections, and routes against an independent listing."""

from itertools import combinations

import pytest

from optbench.problems.station.direction import count_routes
from optbench.problems.station.example import PAPER_STATION
from optbench.problems.station.passability import (
    Term,
    are_compatible,
    barred,
    element_function,
    product,
    route_function,
)
from optbench.problems.station.routes import all_routes, alternatives, route_text, routes_into
from optbench.problems.station.types import Passage, port_names, route_from
from tests.problems.station.examples import (
    REVERSING_LOOP,
    elements,
    passing_loops,
    port,
    routes_by_driving,
    tangle,
)

ROUTES = {route_text(PAPER_STATION, route): route for route in all_routes(PAPER_STATION)}


def function(text):
    return route_function(PAPER_STATION, ROUTES[text])


def texts(routes):
    return [route_text(PAPER_STATION, route) for route in routes]


def are_disjoint(first, second):
    return elements(port_names(first)).isdisjoint(elements(port_names(second)))


def test_the_station_has_80_routes_and_524_compatible_pairs():
    assert len(ROUTES) == count_routes(PAPER_STATION) == 80
    assert sum("a" not in text for text in ROUTES) == 38
    pairs = list(combinations(ROUTES.values(), 2))
    compatible = [pair for pair in pairs if are_compatible(PAPER_STATION, *pair)]
    assert len(compatible) == 524
    assert compatible == [pair for pair in pairs if are_disjoint(*pair)]
    assert sum(not product(map(function, pair)).is_zero for pair in combinations(ROUTES, 2)) == 524


def test_the_printed_routes():
    assert texts(routes_into(PAPER_STATION, port("b4.1"))) == [
        "b1 c1- c3+ c5+ b4",
        "a1 b1 c1- c3+ c5+ b4",
        "b5 c3- c5+ b4",
    ]
    assert texts(alternatives(PAPER_STATION, port("b2.1"), port("b1.2"))) == [
        "b2 c2+ b3 c1+ b1",
        "b2 c2- c4+ c6+ b4 c5+ c3+ c1- b1",
        "b2 c2- c4+ c6- b7 c5- c3+ c1- b1",
    ]
    others = {"b5 c3- c5+ b4 c6+ c4- b6", "b4 c6+ c4+ c2- b2 a2", "a1 b1 c1+ b3 c2+ b2 a2"}
    assert others <= ROUTES.keys()


@pytest.mark.parametrize(
    ("passage", "expected"),
    [
        (("b4", 1, 0), "x1 !x2 !y1 !y2"),
        (("b5", 0, 2), "!x1 !x2 !y1 y2"),  # printed with y2 and its negation
        (("b4", 2, 1), "!x1 x2 y1 !y2"),  # two signals are green, not one
        (("c1", 1, 2), "s z12 !z13 !z21 !z31"),
        (("c1", 1, 3), "!s !z12 z13 !z21 !z31"),
        (("c1", 2, 1), "s !z12 !z13 z21 !z31"),
        (("c1", 3, 1), "!s !z12 !z13 !z21 z31"),
    ],
)
def test_the_functions_of_elements(passage, expected):
    term = element_function(PAPER_STATION, Passage(*passage))
    assert str(term).replace(f"({passage[0]})", "") == expected


def test_f_of_b1_has_more_than_the_seven_printed_terms():
    found = texts(routes_into(PAPER_STATION, port("b1.2")))
    assert (len(found), sum("a2" not in text for text in found)) == (11, 8)


def test_the_corrected_literals():
    assert ("c1", "z13") in function("b1 c1- c3+ c5+ b4").ones
    assert ("c4", "z13") in function("b5 c3- c5+ b4 c6+ c4- b6").ones
    assert ("b1", "y2") in function("a1 b1 c1- c3+ c5+ b4").ones


def test_the_short_terms_would_pass_720_conflicting_pairs():
    def short(text):
        full = function(text)
        return Term(full.ones, frozenset(v for v in full.zeros if v[1] == "s"))

    passed = [
        {first, second}
        for first, second in combinations(ROUTES, 2)
        if not product([short(first), short(second)]).is_zero
        and not are_disjoint(ROUTES[first], ROUTES[second])
    ]
    assert len(passed) == 720 and {"a1 b1", "b1 c1+ b3"} in passed
    assert not function("a1 b1").admits(function("b1 c1+ b3"))


def test_an_active_route_is_refused_although_its_square_is_not_zero():
    active = function("b1 c1+ b3")
    assert not product([active, active]).is_zero
    assert not active.admits(active)


@pytest.mark.parametrize(("loops", "count"), [(2, 12), (6, 252)])
def test_routes_into_a_block_exceed_twice_the_switches(loops, count):
    station = passing_loops(loops)
    assert len(list(routes_into(station, port(f"b{loops}")))) == count > 2 * len(station.switches)
    assert count_routes(station) == len(routes_by_driving(station))


def test_the_search_does_not_list_what_it_cannot_use():
    station = passing_loops(600)
    assert len(next(alternatives(station, port("b0"), port("b600")))) == 4 * 600 + 1
    assert not list(alternatives(station, port("b0"), port("b600"), barred(station, ["b1"])))
    with pytest.raises(TimeoutError):
        list(all_routes(station, deadline=0))


def test_a_route_does_not_cross_itself_to_turn_round():
    assert not list(alternatives(REVERSING_LOOP, port("b1"), port("b2")))
    assert count_routes(REVERSING_LOOP) is None


@pytest.mark.parametrize("seed", range(25))
def test_routes_and_compatibility_in_tangled_stations(seed):
    instance = tangle(seed)
    station, expected = instance.station, routes_by_driving(instance.station)
    routes = list(all_routes(station))
    assert sorted(tuple(port_names(route)) for route in routes) == sorted(expected)
    assert [route_from(port_names(route)) for route in routes] == routes
    for pair in combinations(routes[:: 1 + len(routes) // 30], 2):
        assert are_compatible(station, *pair) == are_disjoint(*pair)
    active = routes[seed % len(routes)]
    for request in instance.requests:
        ends = request.origin, request.destination
        assert set(alternatives(station, *ends, route_function(station, active))) == {
            route
            for route in routes
            if (route[0].element, route[-1].element) == (ends[0].element, ends[1].element)
            and ends[0].number in (0, route[0].exit)
            and ends[1].number in (0, route[-1].entry)
            and are_disjoint(route, active)
        }
