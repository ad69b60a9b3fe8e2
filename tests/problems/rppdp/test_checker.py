import pytest

import optbench
from tests.problems.rppdp.examples import BEST, DIRECT, FIRST, SECOND, family


def test_the_cost_is_that_of_the_dearest_plan(diamond):
    evaluation = optbench.check("rppdp", diamond, BEST)
    assert evaluation.objective == 11
    assert evaluation.details == {"plan_costs": [9, 11], "plan_hubs": [[6], [7]]}
    assert optbench.check("rppdp", diamond, DIRECT).objective == 22


def test_routes_may_come_in_any_sequence(diamond):
    assert optbench.check("rppdp", diamond, family(SECOND[::-1], FIRST[::-1])).objective == 11


def test_a_hub_is_paid_once_and_an_arc_once_per_route(diamond):
    diamond.write_text(diamond.read_text().replace("6 3 1 -1", "6 3 2 -1"))
    twice = [[0, 2], [2, 7, 6, 4], [4, 7, 6, 5]]
    evaluation = optbench.check("rppdp", diamond, family(DIRECT["plans"][0]["routes"], twice))
    assert evaluation.details["plan_costs"][1] == 1 + (2 + 1 + 8) + (4 + 1 + 4) + 3 + 5


@pytest.mark.parametrize(
    ("solution", "constraint"),
    [
        ({"plan": []}, "format"),
        (family([[0, 1.5]], SECOND), "format"),
        (family([[0, True]], SECOND), "format"),
        (family(FIRST), "number of plans"),
        (family([[0, 1], [1, 8, 3], [3, 5]], SECOND), "known vertices"),
        (family([[0, 1], [1, -2, 3], [3, 5]], SECOND), "known vertices"),
        (family([[0, 1], [1, 6], [3, 5]], SECOND), "route ends"),
        (family([[0, 1], [], [3, 5]], SECOND), "route ends"),
        (family([[0, 1], [1, 2, 3], [3, 5]], SECOND), "only hubs"),
        (family([[0, 1], [1, 6, 7, 6, 3], [3, 5]], SECOND), "simple routes"),
        (family([[0, 2], [2, 3], [3, 5]], [[0, 1], [1, 4], [4, 5]]), "existing arcs"),
        (family(FIRST[:2], SECOND), "one route per arc"),
        (family([*FIRST, [0, 1]], SECOND), "one route per arc"),
        (family([*FIRST, [0, 3]], SECOND), "one route per arc"),
        (family([[0, 2], [1, 6, 3], [3, 5]], SECOND), "one vertex per cluster"),
        (family([[0, 6, 1], [1, 6, 3], [3, 5]], SECOND), "hub capacity"),
        (family([[0, 1], [1, 7, 3], [3, 5]], SECOND), "disjoint plans"),
        (family([[0, 1], [1, 4], [4, 5]], SECOND), "disjoint plans"),
    ],
)
def test_each_rule_can_be_broken(diamond, solution, constraint):
    with pytest.raises(optbench.InvalidSolutionError) as refusal:
        optbench.check("rppdp", diamond, solution)
    assert refusal.value.constraint.startswith(constraint)
