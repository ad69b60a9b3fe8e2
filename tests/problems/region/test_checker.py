import math
from fractions import Fraction
from itertools import permutations

import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.region import PROBLEM, magnitudes
from optbench.problems.region.simulation import simulate
from optbench.problems.region.volume import Region
from tests.problems.region.examples import PI_3, evaluated, jobs
from tests.support import generated


@pytest.mark.parametrize(
    ("number", "order", "volume", "simplex_sum", "sections"),
    [
        (1, None, "0", "0", 0),
        (1, PI_3, "185694815768/10125", "70136297/108000", 3),
        (2, None, "432", "432", 10),
        (3, None, "2304771/8", "8613/40", 2),
    ],
)
def test_the_papers_examples(number, order, volume, simplex_sum, sections):
    details = evaluated(generated("region", "example", number=number), order).details
    assert (details["volume"], details["simplex_sum"]) == (volume, simplex_sum)
    assert (details["sections"], details["empty"]) == (sections, sections == 0)


@pytest.mark.parametrize(
    ("intervals", "volume", "simplex_sum"),
    [
        ([(1, 3), (2, 4)], "7/2", "5/2"),
        ([(1, 3), (1, 4)], "4", "3"),
        ([(0.1, 0.3), (0.2, 0.4)], "7/200", "41/200"),  # more than the whole box
        ([(1, 4), (1, 5), (1, 5)], "21/2", "5"),
        ([(1, 5), (1, 4), (1, 5)], "9", "11/2"),  # the formula prefers this worse order
        ([(2, 3), (1, 2)], "0", "1"),  # a single point, against Corollary 1
    ],
)
def test_the_papers_formula_is_not_the_volume(intervals, volume, simplex_sum):
    details = evaluated(jobs(*intervals)).details
    assert (details["volume"], details["simplex_sum"]) == (volume, simplex_sum)
    assert not details["empty"]


def test_a_fixed_job_restricts_its_neighbours_but_adds_no_dimension():
    evaluation = evaluated(jobs((1, 5), (2, 2), (1, 5)))
    assert (evaluation.objective, evaluation.details["probability"]) == (3, 3 / 16)
    assert evaluated(jobs((2, 2), (2, 2), (3, 3))).objective == 1
    assert evaluated(jobs((3, 3), (2, 2))).objective == 0


@pytest.mark.parametrize("seed", range(5))
def test_the_regions_of_all_orders_fill_the_box(seed):
    instance = generated("region", jobs=4, spread=6, width=10, seed=seed)
    volumes = (evaluated(instance, order).details["volume"] for order in permutations(range(1, 5)))
    assert sum(map(Fraction, volumes)) == instance.box_volume


@pytest.mark.parametrize("spread", [0, 300, 20_000])
def test_logarithms_agree_with_fractions(spread):
    instance = generated("region", jobs=90, spread=spread, width=1000, fixed=0.02)
    region = Region(sorted(sorted(instance.intervals), key=sum))
    assert region.has_volume
    assert region.log10_volume() == pytest.approx(
        magnitudes.log10(region.exact_volume()), abs=1e-11
    )


def test_simulation_agrees_with_the_computed_probability():
    outcome = simulate(jobs((2, 4), (1, 3)), [2, 1])
    assert outcome.optimal_share == pytest.approx(7 / 8, abs=0.01)
    assert 0 < outcome.mean_regret < 0.01


def test_volumes_beyond_floats_keep_their_ranking():
    huge = evaluated(jobs(*[(at * 1000, at * 1000 + 1000) for at in range(200)]))
    tiny = evaluated(jobs(*[(1, 2)] * 200))
    none = evaluated(jobs((3, 4), (1, 2)))
    assert huge.priority < evaluated(jobs((1, 2))).priority < tiny.priority < none.priority
    assert huge.objective == pytest.approx(600)
    assert tiny.objective == pytest.approx(-math.log10(math.factorial(200)))
    assert tiny.details["probability"] is None and huge.details["probability"] == 1


@pytest.mark.parametrize("volume", ["7/2", "14/4", "3.5", 3.5, "3.500000001e+0", None])
def test_a_true_volume_passes_in_any_spelling(volume):
    assert evaluated(jobs((1, 3), (2, 4)), volume=volume).objective == 3.5


@pytest.mark.parametrize(
    ("solution", "constraint"),
    [
        ({"order": [1]}, "permutation"),
        ({"order": [1, 1]}, "permutation"),
        ({"order": [0, 1]}, "permutation"),
        ({"order": [2, 1]}, "given order"),
        ({"order": [1, 2], "volume": "5/2"}, "volume"),
        ({"order": [1, 2], "volume": f"{7 * 10**30 + 1}/{2 * 10**30}"}, "volume"),
        ({"order": [1, 2], "volume": "3.5001"}, "volume"),
        ({"order": [1, 2], "volume": "0.0"}, "volume"),
        ({"order": [1, 2], "volume": "1e999999999"}, "volume"),
        ({"order": [1, 2], "volume": "7/0"}, "format"),
        ({"order": [1, 2], "volume": "nan"}, "format"),
    ],
)
def test_a_wrong_solution_is_refused(solution, constraint):
    with pytest.raises(InvalidSolutionError) as refusal:
        PROBLEM.evaluate(jobs((1, 3), (2, 4), order=[0, 1]), solution)
    assert refusal.value.constraint == constraint
