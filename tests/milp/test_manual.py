"""The algorithms on the page about solvers work as printed."""

import re
from types import SimpleNamespace

import pytest

from tests.milp.examples import Recorded
from tests.support import ROOT

EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs/guide/solvers.md").read_text(), re.S)


@pytest.mark.parametrize("number", [0, 1])
def test_the_knapsack_is_solved(number):
    exec(EXAMPLES[number], names := {})
    instance = SimpleNamespace(values=[60, 100, 120], weights=[10, 20, 30], capacity=50)
    names["solve"](instance, None, run := Recorded("gurobi"))
    assert (run.told("solution")[-1], run.told("bound")[-1]) == ({"items": [1, 2]}, 220)
