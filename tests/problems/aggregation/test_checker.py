import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.aggregation import PROBLEM, file_format
from tests.problems.aggregation.examples import LINE, solution
from tests.support import write


@pytest.fixture
def line():
    return file_format.read(write("line.yaml", LINE))


def test_the_profit_of_a_plan_worked_out_on_paper(line):
    # A cycle of A costs 1 + 2*3 + 2. In AB the stations hold (A, B), then (B, A): 2 + 2*(2+3) + 2.
    evaluation = PROBLEM.evaluate(line, solution())
    assert evaluation.details == {
        "added_value": 20 * 30 + 10 * 20,
        "investment": 50,
        "changeover_cost": 7,
        "production_cost": 12 * 9 + 10 * 14,
        "holding_cost": 2 + 2,
        "backlog_cost": 2 * 5,
        "aggregated_blocks": 1,
    }
    assert evaluation.objective == 481


def test_separate_operations_pay_the_blocks_investment_and_rates(line):
    assert PROBLEM.evaluate(line, solution() | {"aggregated": []}).objective == 481 - 40 - 32 / 4


def test_an_idle_interval_needs_no_intensities_but_pays_its_changeover(line):
    plan = solution()
    plan["intervals"][1] = {"group": "AB", "count": 0}
    assert PROBLEM.evaluate(line, plan).details["changeover_cost"] == 7


@pytest.mark.parametrize(
    ("constraint", "whole", "last_lot"),
    [
        ("blocks", {"aggregated": ["tail"]}, {}),
        ("blocks", {"aggregated": ["head", "head"]}, {}),
        ("intervals", {"intervals": []}, {}),
        ("group", {}, {"group": "C"}),
        ("group", {}, {"group": "A"}),
        ("count", {}, {"count": 16}),
        ("count", {}, {"count": -1}),
        ("format", {}, {"count": 1.5}),
        ("operations", {}, {"intensities": {"drill": 1}}),
        ("operations", {}, {"intensities": {"drill": 1, "ream": 1, "tap": 1}}),
        ("intensity", {}, {"intensities": {"drill": 0, "ream": 0}}),
        ("intensity", {}, {"count": 1, "intensities": {"drill": 2.5, "ream": 2.5}}),
        ("common intensity", {}, {"intensities": {"drill": 1, "ream": 0.9}}),
        ("time", {}, {"count": 14}),  # 91 would fit but for the changeover
    ],
)
def test_each_rule_can_be_broken(line, constraint, whole, last_lot):
    plan = solution()
    plan["intervals"][1] |= last_lot
    with pytest.raises(InvalidSolutionError) as refusal:
        PROBLEM.evaluate(line, plan | whole)
    assert refusal.value.constraint == constraint


def test_the_planners_tables(line):
    tables = PROBLEM.solution_tables(line, PROBLEM.parse_solution(solution()))
    rows = {table.name: table.rows for table in tables}
    assert rows["lots"][1][:10] == [2, "AB", 10, 100, 10, 65, 7, 140, 2, 10]
    assert rows["stock"][-1] == [2, "B", 12, 10, 0, 2]
