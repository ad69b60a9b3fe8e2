"""Running times by category."""

import random
from dataclasses import replace

import pytest

from optbench.errors import InvalidSolutionError, UnavailableError
from optbench.solvers.siding import cpsat, exact
from tests.problems.siding.examples import evaluated, track
from tests.problems.siding.oracle import optimum
from tests.solvers.siding.test_agreement import CRITERIA, any_windows, proved
from tests.support import generated, solve_here


def two_speeds(seed, trains, longest):
    """On either segment, either category may be the faster."""
    instance, rng = any_windows(seed, trains, longest), random.Random(-seed)
    times = tuple(rng.randint(instance.headway + 1, 2 * longest) for _ in "AB")
    return replace(instance, ordinary_running_times=times)


@pytest.mark.parametrize("seed", range(20))
def test_exact_agrees_with_enumeration(seed):
    instance = two_speeds(seed, trains=3, longest=3)
    assert proved(instance) == optimum(instance)


@pytest.mark.parametrize("seed", range(16))
def test_exact_agrees_with_the_milp_however_narrow_its_first_beam(seed, monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_WIDTH", 1)
    instance = two_speeds(seed, trains=5, longest=6)
    assert proved(instance) == proved(instance, "milp")


@pytest.mark.parametrize("seed", range(8))
def test_at_equal_speeds_the_search_agrees_with_the_papers_programme(seed):
    instance = generated("siding", trains=10, seed=seed, interval=[5, 20][seed // 4])
    instance = replace(instance, criterion=CRITERIA[seed % 2])
    assert proved(replace(instance, ordinary_running_times=instance.running_times)) == proved(
        instance
    )


OVERTAKING = track(2, 2, 1, ("Ao", 0, 12), ("Ap", 5, 9), ordinary=(6, 6))


def test_a_slow_train_is_overtaken_in_the_siding():
    assert proved(OVERTAKING) == ([0], 14)
    assert evaluated(OVERTAKING, (0, 8), (5, 7)).objective == 14


@pytest.mark.parametrize("times", [[(0, 6), (5, 7)], [(4, 10), (5, 7)], [(0, 7), (5, 7)]])
def test_it_is_not_overtaken_on_the_line_nor_leaves_with_the_fast_one(times):
    with pytest.raises(InvalidSolutionError, match="closer than a headway"):
        evaluated(OVERTAKING, *times)


def test_the_papers_programme_declines():
    with pytest.raises(UnavailableError, match="one running time"):
        solve_here("siding", OVERTAKING, "dp")


@pytest.mark.parametrize("seed", range(12))
def test_cpsat_agrees_however_low_its_first_cap(seed, monkeypatch):
    monkeypatch.setattr(cpsat, "_FIRST_CAP_IN_TRIPS", 1)
    instance = two_speeds(seed, trains=7, longest=6)
    assert proved(instance, "cpsat") == proved(instance)


@pytest.mark.parametrize("seed", range(4))
def test_cpsat_agrees_on_a_long_timetable(seed):
    instance = generated("siding", trains=60, seed=seed)
    instance = replace(instance, ordinary_running_times=(17, 11), criterion="max-lateness")
    assert proved(instance, "cpsat") == proved(instance)
