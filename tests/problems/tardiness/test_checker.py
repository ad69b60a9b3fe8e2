import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.tardiness import PROBLEM
from tests.problems.tardiness.examples import jobs


@pytest.mark.parametrize(
    ("objective", "value"),
    [("tardiness", 3 * 2 + 5 * 4), ("max-makespan", 8), ("max-completion", 16), ("max-late", 2)],
)
def test_each_objective_is_recomputed(objective, value):
    instance = jobs(2, [0, 3, 4], [2, 6, 2], [7, 3, 5], objective)
    assert PROBLEM.evaluate(instance, {"starts": [0, 6, 4]}).objective == value


def test_tardiness_allows_idle_time_and_fractional_starts():
    assert PROBLEM.evaluate(jobs(2, [0], [2], [4]), {"starts": [10.25]}).objective == 41


@pytest.mark.parametrize(
    ("starts", "rule"),
    [
        ([0, 3], "jobs"),
        ([0, 2, 5], "release"),
        ([0, 3, 4], "overlap"),
        ([0, 3, 4.999999], "overlap"),
        ([0, 3, 6], "active: job 3 could start earlier"),
        ([7, 3, 5], "active: job 1 fits the gap before job 2"),
        ([0, 3, "5"], "format"),
        ([0, 3, True], "format"),
        ([0, 3, float("nan")], "format"),
        ([0, 3, 10**400], "format"),
    ],
)
def test_a_broken_rule_is_named(starts, rule):
    with pytest.raises(InvalidSolutionError, match=f"^{rule}"):
        PROBLEM.evaluate(jobs(2, [0, 3, 4], objective="max-late"), {"starts": starts})
