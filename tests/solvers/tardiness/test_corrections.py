"""The cases on which the paper's text goes wrong, and its examples. Orders count from 1."""

from itertools import permutations

import pytest

from tests.problems.tardiness.examples import jobs
from tests.problems.tardiness.oracle import is_active, optimum, starts_of, value
from tests.support import generated, solve_here


def cost(instance, *order):
    return value(instance, [job - 1 for job in order])


@pytest.mark.parametrize(
    ("algorithm", "instance", "best"),
    [
        pytest.param("subset-dp", jobs(2, [1, 1], [1, 1], [1, 3]), 10, id="releases count"),
        pytest.param(
            "subset-assignment", jobs(2, [3, 0, 1], [2, 4, 2], [6, 2, 1]), 23, id="no overlap"
        ),
        pytest.param("branch-and-bound", jobs(2, [0, 0], [4, 4], [2, 1]), 0, id="equal dues"),
        pytest.param("branch-and-bound", jobs(2, [0, 0], [2, 4]), 0, id="Omega1 to n-j+1"),
        pytest.param(
            "branch-and-bound", jobs(2, [20, 12, 0, 11], [22, 15, 2, 13]), 0, id="all of Omega2"
        ),
        pytest.param("algorithm1", jobs(2, [0, 3, 4], objective="max-makespan"), 8, id="makespan"),
        pytest.param("algorithm1", jobs(2, [0, 3, 4], objective="max-completion"), 16, id="sum"),
    ],
)
def test_a_corrected_method_finds_the_optimum(algorithm, instance, best):
    result = solve_here("tardiness", instance, algorithm)
    assert (result.status, result.objective, optimum(instance)) == ("optimal", best, best)


def test_close_due_dates_are_no_special_case():
    instance = jobs(3, [0, 0, 0, 0], [7, 6, 8, 5], [4, 6, 7, 3])
    assert solve_here("tardiness", instance, "interval-dp").status == "feasible"
    assert solve_here("tardiness", instance).objective == cost(instance, 4, 2, 3, 1) == 27


def test_rounded_due_dates_give_no_bound():
    result = solve_here("tardiness", jobs(2, [0, 1], [2, 4]), "relaxation")
    assert (result.statistics["rounded_objective"], result.bound, result.objective) == (1, 0, 0)


def test_property_10_rounding_can_hide_all_tardiness():
    result = solve_here("tardiness", jobs(3, [1, 3], [4, 6]), "relaxation")
    assert (result.statistics["rounded_objective"], result.objective) == (0, 1)


def test_property_4_needs_another_example():
    printed = jobs(3, [2, 0, 9, 6], [6, 3, 12, 9], [100, 1, 100, 1])
    assert (cost(printed, 1, 2, 3, 4), cost(printed, 2, 1, 3, 4)) == (11, 6)
    working = jobs(2, [0, 1, 1], [1, 1, 1], [1, 4, 2])
    stuck = solve_here("tardiness", working, "local-search", moves="left")
    assert (stuck.objective, solve_here("tardiness", working).objective) == (23, 22)


def test_the_example_of_property_11_has_late_jobs():
    instance = jobs(4, [2, 2, 0], [9, 9, 4], [12, 12, 1])
    assert (cost(instance, 3, 1, 2), solve_here("tardiness", instance).objective) == (36, 22)


@pytest.mark.parametrize(
    ("instance", "late", "orders"),
    [
        (jobs(4, [0, 3, 4], [16, 1, 14], objective="max-late"), 2, [(2, 1, 3)]),
        (jobs(3, [0, 2, 6], [3, 4, 7], objective="max-late"), 3, [(2, 1, 3), (2, 3, 1)]),
        (jobs(4, [0, 3], [10, 9], objective="max-late"), 1, [(2, 1)]),
    ],
)
def test_the_only_optima_break_properties_15_to_17(instance, late, orders):
    assert solve_here("tardiness", instance).objective == late
    assert orders == [
        tuple(job + 1 for job in order)
        for order in permutations(range(instance.job_count))
        if value(instance, order) == late and is_active(instance, starts_of(instance, order))
    ]


def test_the_first_level_of_the_example_has_the_printed_58_nodes():
    result = solve_here("tardiness", generated("tardiness", "printed", case=31), "branch-and-bound")
    assert (result.objective, result.statistics["nodes_by_level"][0]) == (9262, 58)
