import math
from itertools import permutations

import pytest

from optbench.errors import InputError, UnavailableError
from optbench.problems.region import PROBLEM, magnitudes
from optbench.problems.region.types import Settings
from optbench.problems.region.volume import Region
from optbench.solvers.region import exact
from optbench.solvers.region.best_order import branching
from optbench.solvers.region.common import measuring
from optbench.solvers.region.common.residues import volume_by_residues
from optbench.solvers.region.common.sections import Sections
from tests.problems.region.examples import jobs
from tests.support import generated, solve_here


def largest_volume(intervals):
    return max(Region(order).exact_volume() for order in set(permutations(intervals)))


@pytest.mark.parametrize("seed", range(40))
def test_exact_agrees_with_enumeration(seed):
    shape = {"spread": [0, 3, 8, 25][seed % 4], "fixed": 0.3 * (seed % 3 == 0)}
    instance = generated("region", jobs=2 + seed % 5, width=16, seed=seed, **shape)
    result = solve_here("region", instance)
    assert result.status == "optimal"
    assert result.solution["volume"] == str(largest_volume(instance.intervals))


@pytest.mark.parametrize("seed", range(8))
def test_branching_finds_the_optimum_from_a_poor_start_and_blocks_bound_it(seed, monkeypatch):
    instance = generated("region", jobs=6, spread=10, width=40, seed=seed)
    best = largest_volume(instance.intervals)
    outcome = branching.search(instance.intervals, range(6), lambda: True)
    assert Region([instance.intervals[job] for job in outcome.order]).exact_volume() == best
    assert outcome.log_bound == pytest.approx(math.log(best / instance.box_volume))
    monkeypatch.setattr(exact, "_JOBS_PER_BLOCK", 4)
    bound = exact._bound_by_blocks(exact.Group(instance.intervals, []), lambda: True)
    assert outcome.log_bound <= bound < 0


def test_a_search_stopped_at_any_moment_keeps_a_valid_bound(monkeypatch):
    monkeypatch.setattr(branching, "_ENTRIES_PER_SLICE", 500)
    intervals = [(at, 20 - at) for at in range(5)]
    optimum = branching.search(intervals, range(5), lambda: True).log_bound
    stopped = []
    for checks in range(70):
        answers = iter([True] * checks)
        outcome = branching.search(intervals, range(5), lambda a=answers: next(a, False))
        if outcome and not outcome.is_proved:
            stopped.append(outcome.log_bound)
    assert stopped and min(stopped) >= optimum


def test_equal_fixed_jobs_stay_together():
    result = solve_here("region", jobs((3, 3), (1, 5), (3, 3), (0, 6)))
    assert (result.status, result.solution["volume"]) == ("optimal", "6")


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
@pytest.mark.parametrize("spread", [0, 500, 5000])
def test_the_checker_confirms_both_arithmetics(arithmetic, spread):
    intervals = generated("region", jobs=60, spread=spread, width=999, fixed=0.03).intervals
    instance = jobs(
        *((a / 8, b / 8) for a, b in sorted(sorted(intervals), key=sum)), order=range(60)
    )
    result = solve_here("region", instance, arithmetic=arithmetic)
    assert result.status == "optimal" and result.objective > 0
    assert ("e" in result.solution["volume"]) == (arithmetic == "float")


@pytest.mark.parametrize("width", [1e-6, 1, 1e9])
def test_a_thousand_jobs_neither_overflow_nor_underflow(width):
    instance = jobs(*[(0, width)] * 1000, order=range(1000))
    result = solve_here("region", instance, arithmetic="float")
    assert result.status == "optimal"
    expected = 1000 * math.log10(width) - math.log10(math.factorial(1000))
    assert result.objective == pytest.approx(expected, abs=1e-9)


def test_a_fraction_may_have_more_digits_than_python_prints():
    width = 10**12 + 1
    instance = jobs(*[(at * width, at * width + width) for at in range(400)], order=range(400))
    result = solve_here("region", instance, arithmetic="exact")
    assert result.status == "optimal" and magnitudes.parse(result.solution["volume"]) == width**400


def test_an_empty_region_has_the_proved_volume_zero():
    result = solve_here("region", jobs((3, 4), (1, 2), order=[0, 1]))
    assert (result.status, result.objective) == ("optimal", 0)


def test_a_large_case_beats_the_midpoint_rule_and_claims_no_proof():
    instance = generated("region", jobs=120, spread=500, width=1000)
    result = solve_here("region", instance)
    assert result.status == "feasible"
    assert 10 * solve_here("region", instance, "midpoint").objective < result.objective


def test_algorithm_2_reports_the_papers_figure_for_a_given_order_only():
    result = solve_here("region", jobs((1, 3), (2, 4), order=[0, 1]), "algorithm2")
    assert (result.statistics["simplex_sum"], result.objective) == ("5/2", 3.5)
    with pytest.raises(UnavailableError, match="need an order"):
        solve_here("region", jobs((1, 3)), "algorithm2")


@pytest.mark.parametrize("scale", [1, 10**9, 10**15, 10**20])
def test_remainders_give_the_volume_that_fractions_do(scale):
    for seed in range(40):
        drawn = generated("region", jobs=1 + seed, spread=30 * (seed % 4), width=40, seed=seed)
        intervals = [drawn.intervals[job] for job in drawn.midpoint_order()]
        sections = Sections.of([(low * scale - 1, high * scale) for low, high in intervals])
        volume = math.prod(map(measuring._exact_volume, sections.each()))
        assert volume_by_residues(sections) in ([volume] if scale < 2**40 else [volume, None])


def test_the_midpoint_order_can_be_measured(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("lower,upper\n2,4\n1,3\n")
    instance = PROBLEM.read(path, Settings(midpoint_order=True))
    assert solve_here("region", instance).solution == {"order": [2, 1], "volume": "7/2"}
    with pytest.raises(InputError, match="either order or midpoint_order"):
        PROBLEM.read(path, Settings(midpoint_order=True, order=(1, 2)))
