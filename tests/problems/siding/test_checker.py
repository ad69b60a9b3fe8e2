from dataclasses import replace

import pytest

from optbench.errors import InvalidSolutionError
from tests.problems.siding.examples import evaluated, track

OPPOSITE = track(4, 3, 2, ("Ao", 0, 7), ("Bp", 0, 9))
FOLLOWING = track(4, 3, 2, ("Ao", 0, 7), ("Ao", 0, 8))


def test_both_criteria_of_a_meeting_in_the_siding():
    evaluation = evaluated(OPPOSITE, (0, 6), (3, 6))
    assert (evaluation.priority, evaluation.objective, evaluation.details["stops"]) == ((1,), 9, 1)
    assert evaluated(replace(OPPOSITE, criterion="max-lateness"), (0, 6), (3, 6)).objective == 2


def test_overtaking_needless_stops_and_any_sequence_are_allowed():
    assert evaluated(FOLLOWING, (0, 8), (2, 6)).objective == 20
    assert evaluated(FOLLOWING, (5.5, "21/2"), (0, 4)).objective == 20.5


def test_floating_point_noise_is_no_violation():
    in_tenths = replace(FOLLOWING, ticks_per_unit=10)
    assert evaluated(in_tenths, (0.1, 0.5), (0.1 + 0.2, 0.7)).objective == 1.8


@pytest.mark.parametrize(
    ("instance", "times", "constraint"),
    [
        (OPPOSITE, [(0, 4)], "trains"),
        (OPPOSITE, [(0, 4), (9, 12), (20, 24)], "trains"),
        (OPPOSITE, [(0, "soon"), (9, 12)], "format"),
        (OPPOSITE, [(0, 1e308), (9, 12)], "format"),
        (OPPOSITE, [(-1, 3), (9, 12)], "release"),
        (OPPOSITE, [(0, 3), (9, 12)], "running time"),
        (FOLLOWING, [(0, 4), (1, 9)], "terminal headway"),
        (FOLLOWING, [(0, 5), (2, 6)], "terminal headway"),
        (OPPOSITE, [(0, 4), (8, 11)], "terminal headway"),
        (OPPOSITE, [(0, 5), (2, 5)], "siding headway"),
        (OPPOSITE, [(0, 4), (4, 7)], "single track"),
        (OPPOSITE, [(4, 8), (0, 3)], "single track"),
        (FOLLOWING, [(0, 7), (2, 9)], "siding capacity"),
        (OPPOSITE, [(0, 6), (3, 7)], "passing"),
    ],
)
def test_each_rule_is_enforced(instance, times, constraint):
    with pytest.raises(InvalidSolutionError) as refusal:
        evaluated(instance, *times)
    assert refusal.value.constraint == constraint
