import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.conveyor import PROBLEM
from optbench.problems.conveyor.file_format import read
from optbench.problems.conveyor.types import Solution
from tests.problems.conveyor.test_file_format import LINE
from tests.support import write


@pytest.fixture
def line():
    return read(write("line.yaml", LINE), items=5)


def test_the_rate_and_the_times_are_recomputed(line):
    evaluation = PROBLEM.evaluate(line, {"kits": {"cut": 10, "paint": 4}})
    assert evaluation.objective == 2
    assert evaluation.details == {
        "rate": "2",
        "bottlenecks": ["paint"],
        "resources_used": {"workers": 5},
        "first_finish": 3.5,
        "last_finish": 5.5,
    }


def test_the_timetable_gives_each_run_its_kit(line):
    tables = PROBLEM.solution_tables(line, Solution(kits={"cut": 1, "paint": 4}))
    assert tables[-1].rows[-2:] == [["paint", 3, 4, 3, 5], ["paint", 4, 1, 3.5, 5.5]]


@pytest.mark.parametrize(
    ("kits", "rule"),
    [
        ({"cut": 1}, "operations: 'paint' is missing"),
        ({"cut": 1, "paint": 4, "split": 1}, "operations: 'split' is not"),
        ({"cut": 0, "paint": 4}, "kits"),
        ({"cut": 10**400, "paint": 4}, "kits"),
        ({"cut": 1, "paint": 5}, "fixed kits"),
        ({"cut": 11, "paint": 4}, "resources"),
        ({"cut": 1.5, "paint": 4}, "format"),
    ],
)
def test_a_broken_rule_is_named(line, kits, rule):
    with pytest.raises(InvalidSolutionError, match=f"^{rule}"):
        PROBLEM.evaluate(line, {"kits": kits})
