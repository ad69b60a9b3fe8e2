"""Jobs of unequal length."""

import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from optbench.errors import InvalidSolutionError, UnavailableError
from optbench.problems.tardiness import PROBLEM
from optbench.solvers.tardiness.unequal import block_search, neighbours, network, priced_subsets
from optbench.solvers.tardiness.unequal.ascent import Ascent
from tests.problems.tardiness.examples import jobs
from tests.problems.tardiness.oracle import is_active, optimum, starts_of
from tests.solvers.tardiness.draws import random_jobs
from tests.solvers.tardiness.test_agreement import proved
from tests.support import generated, solve_here


def unequal(seed, objective="tardiness"):
    instance, rng = random_jobs(seed, objective), random.Random(seed)
    lengths = [rng.randint(1, 2 * instance.processing) for _ in instance.due]
    return instance.with_lengths(np.array(lengths))


def drawn(count, seed, longest=100):
    return generated(
        "tardiness", jobs=count, processing=longest, shortest=1, seed=seed, ordered=seed % 2
    )


@pytest.fixture
def networks_alone(monkeypatch):
    """No other method proves, and no descent finds the optimum for them."""
    monkeypatch.setattr(block_search, "FEW_JOBS", 0)
    monkeypatch.setattr(priced_subsets, "MOST_JOBS", 0)
    for module in ("block_search", "ascent"):
        name = f"optbench.solvers.tardiness.unequal.{module}.descend"
        monkeypatch.setattr(name, lambda best, order: best.offer(order))


@pytest.mark.slow
def test_the_networks_agree_with_enumeration(networks_alone):
    for instance in map(unequal, range(120)):
        assert proved(instance) == proved(instance, "subset-dp") == optimum(instance), instance


@pytest.mark.slow
@pytest.mark.parametrize(("longest", "pairs"), [(4, 1e9), (100, 1e9), (3000, 1e9), (100, 0)])
def test_the_networks_agree_with_the_program_over_subsets(
    longest, pairs, networks_alone, monkeypatch
):
    monkeypatch.setattr(neighbours, "_MOST_PAIRS", pairs)
    for seed in range(10):
        instance = drawn(13, seed, longest)
        assert proved(instance) == proved(instance, "subset-dp")


@pytest.mark.slow
@pytest.mark.parametrize("generator", ["tightness", "arrivals"])
def test_drawn_jobs_in_seconds_are_proved_at_the_optimum_of_all_subsets(
    generator, networks_alone, monkeypatch
):
    monkeypatch.setattr(block_search, "_MANY_LABELS", 0)
    monkeypatch.setattr(block_search, "_FAIR_GAP", 0)
    for seed in range(4):
        instance = generated("tardiness", generator, jobs=12, processing=6000, seed=seed)
        assert proved(instance) == proved(instance, "subset-dp")


@pytest.mark.slow
def test_the_vectorised_labels_follow_the_rule_for_two_neighbours():
    for instance in map(unequal, range(20)):
        relaxation, table = neighbours.Neighbours(instance), neighbours.job_table(instance)
        prices = np.random.default_rng(0).uniform(0, 30, instance.job_count)
        value, path = relaxation.cheapest_path(prices)
        release, due, weight, lengths, _ = table[:, path]
        time = cost = 0
        for at in range(len(path)):
            time = max(time, release[at]) + lengths[at]
            cost += weight[at] * max(time - due[at], 0) - prices[path[at]]
        # The path is traced by the plain rule, so it costs the value only if the labels agree.
        assert cost + prices.sum() == pytest.approx(value)
        assert value <= optimum(instance) + 1e-9


@pytest.mark.slow
def test_refinement_reaches_the_optimum_from_poor_prices(networks_alone, monkeypatch):
    climb = Ascent.climb
    monkeypatch.setattr(Ascent, "climb", lambda self, relaxation, _: climb(self, relaxation, 0))
    for seed in range(30):
        instance = drawn(9, seed, 12)
        assert proved(instance) == proved(instance, "subset-dp")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [(network, "MOST_ARCS", "larger network"), (block_search, "MOST_CELLS", "units of time")],
)
def test_without_room_the_bound_is_true(module, limit, cause, networks_alone, monkeypatch):
    monkeypatch.setattr(module, limit, 200)
    monkeypatch.setattr(priced_subsets, "MOST_JOBS", 12)
    monkeypatch.setattr(priced_subsets, "MOST_STATES", 20)
    monkeypatch.setattr(block_search, "_FINE_CELLS", 1)
    monkeypatch.setattr(block_search, "_COARSE_TIMES", 1)
    monkeypatch.setattr(block_search, "_COARSE_TIMES_PER_JOB", 5)
    reasons = ""
    for seed in range(8):
        result = solve_here("tardiness", instance := drawn(12, seed))
        assert result.bound <= proved(instance, "subset-dp") <= result.objective
        reasons += result.reason or ""
    assert cause in reasons


@pytest.mark.slow
@pytest.mark.parametrize("longest", [4, 100, 10**7])
def test_priced_subsets_agree_with_all_subsets(longest, networks_alone, monkeypatch):
    monkeypatch.setattr(priced_subsets, "MOST_JOBS", 12)
    for limit in ("MOST_CELLS", "_FINE_CELLS", "_COARSE_TIMES"):
        monkeypatch.setattr(block_search, limit, 0)
    monkeypatch.setattr(block_search, "_JOBS_PER_KICK", 100)
    monkeypatch.setattr(block_search, "_COARSE_TIMES_PER_JOB", 4)
    for seed in range(25):
        instance = drawn(12, seed, longest)
        assert proved(instance) == proved(instance, "subset-dp")


@pytest.mark.slow
def test_forty_jobs_are_proved():
    instance = drawn(40, 0)
    assert proved(instance) <= solve_here("tardiness", instance, "local-search").objective


def test_days_far_apart_are_solved_apart():
    day = drawn(8, 1)
    later = np.repeat(np.arange(5) * 10**9, 8)
    columns = np.tile([day.lengths, day.release, day.due, day.weight], 5)
    columns[1:3] += later
    assert proved(jobs(*columns.tolist())) == 5 * proved(day, "subset-dp") > 0


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["max-makespan", "max-completion", "max-late"])
def test_maxima_agree_with_enumeration(objective):
    for seed in range(60):
        instance = unequal(seed, objective)
        assert proved(instance) == optimum(instance), instance


def test_the_checker_knows_which_job_fits_a_gap():
    instance = jobs([2, 4, 1, 3], [3, 0, 7, 9], objective="max-makespan")
    for order in permutations(range(4)):
        starts = starts_of(instance, order)
        solution = {"starts": [starts[job] for job in range(4)]}
        if is_active(instance, starts):
            PROBLEM.evaluate(instance, solution)
        else:
            with pytest.raises(InvalidSolutionError, match="fits the gap"):
                PROBLEM.evaluate(instance, solution)
    with pytest.raises(InvalidSolutionError, match="job 1 starts before job 2 ends"):
        PROBLEM.evaluate(instance, {"starts": [3, 0, 7, 9]})


@pytest.mark.parametrize(
    "algorithm",
    [
        "branch-and-bound",
        "interval-dp",
        "subset-assignment",
        "relaxation",
        "algorithm1",
        "early-shifts",
    ],
)
def test_a_method_for_equal_lengths_says_so(algorithm):
    objective = "max-late" if algorithm in ("algorithm1", "early-shifts") else "tardiness"
    with pytest.raises(UnavailableError, match="equal length"):
        solve_here("tardiness", replace(drawn(4, 0), objective=objective), algorithm)
