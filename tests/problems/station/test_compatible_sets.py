from itertools import combinations

import pytest

from optbench.problems.station import solution_tables
from optbench.problems.station.compatible_sets import maximal_sets
from optbench.problems.station.example import PAPER_STATION
from optbench.problems.station.passability import are_compatible
from optbench.problems.station.routes import all_routes
from tests.problems.station.examples import asking, extended, tangle
from tests.problems.station.test_presentation import exported

STATIONS = [PAPER_STATION, *(extended(tangle(seed, 8, 4), seed).station for seed in range(8))]


@pytest.mark.parametrize("station", STATIONS)
def test_the_sets_are_those_of_brute_force_on_the_papers_product_test(station):
    routes = list(all_routes(station))
    fitting = {at: set() for at in range(len(routes))}
    for one, other in combinations(fitting, 2):
        if are_compatible(station, routes[one], routes[other]):
            fitting[one].add(other)
            fitting[other].add(one)
    sets = [()]
    for at in fitting:
        sets += [(*own, at) for own in sets if fitting[at].issuperset(own)]
    maximal = [own for own in sets if not any(fit.issuperset(own) for fit in fitting.values())]
    assert sorted(maximal_sets(routes)) == sorted(maximal)


def test_the_table_is_cut_and_says_so(monkeypatch):
    assert len(exported(asking())["sets"]) == 672
    monkeypatch.setattr(solution_tables, "MOST_SETS", 5)
    rows = exported(asking())["sets"]
    assert len(rows) == 6 and "not listed" in rows[-1][-1]


def test_the_search_keeps_its_deadline():
    with pytest.raises(TimeoutError):
        next(maximal_sets(list(all_routes(PAPER_STATION)), deadline=0))
