import pytest

from optbench.errors import InvalidSolutionError
from optbench.problems.pricing import PROBLEM
from tests.problems.pricing.examples import example

PRICES = {"1": "8", "2": "6"}


def test_a_tie_goes_to_the_nearer_site_and_a_budget_met_exactly_buys():
    assert PROBLEM.evaluate(example(), {"prices": PRICES}).objective == 8 + 8 + 6


def test_the_smallest_difference_changes_a_choice():
    prices = {"1": "8", "2": "5.99999999999999999999"}
    assert PROBLEM.evaluate(example(), {"prices": prices}).objective == pytest.approx(20)
    prices = {"1": "8", "2": "6.00000000000000000001"}
    assert PROBLEM.evaluate(example(), {"prices": prices}).objective == 16


def test_the_objective_is_the_radius_if_the_threshold_holds():
    solution = {"radius": "2/3", "prices": {"1": "22/3", "2": "16/3"}}
    evaluation = PROBLEM.evaluate(example(20), solution)
    assert evaluation.objective == 2 / 3
    assert evaluation.details == {"revenue": "20", "buyers": 3, "radius": "2/3", "threshold": "20"}


def test_plain_json_numbers_are_accepted():
    assert (
        PROBLEM.evaluate(example(20), {"radius": 0.5, "prices": {"1": 7.5, "2": 5.5}}).objective
        == 0.5
    )


@pytest.mark.parametrize(
    ("threshold", "solution", "constraint"),
    [
        (20, {"radius": "1", "prices": {"1": "7", "2": "5"}}, "threshold"),
        (20, {"radius": "1/1000", "prices": PRICES}, "threshold"),
        (20, {"radius": "-1", "prices": PRICES}, "radius"),
        (None, {"radius": "1", "prices": PRICES}, "radius"),
        (None, {"prices": {"1": "8"}}, "facilities"),
        (None, {"prices": PRICES | {"3": "1"}}, "facilities"),
        (None, {"prices": {"0": "8", "1": "6"}}, "site"),
        (None, {"prices": {"01": "8", "1": "6"}}, "site"),
        (None, {"prices": {"1": "8", "2": "-1"}}, "price"),
        (None, {"prices": {"1": "8", "2": "1/0"}}, "format"),
        (None, {"prices": {"1": "8", "2": "1e999999999"}}, "format"),
        (None, {"prices": {"1": "8", "2": None}}, "format"),
        (None, {"prices": PRICES, "curve": [{"threshold": "23", "prices": PRICES}]}, "curve"),
    ],
)
def test_each_rule_can_be_broken(threshold, solution, constraint):
    with pytest.raises(InvalidSolutionError) as refusal:
        PROBLEM.evaluate(example(threshold), solution)
    assert refusal.value.constraint == constraint
