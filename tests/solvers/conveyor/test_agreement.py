from dataclasses import replace
from fractions import Fraction

import pytest

from optbench.problems.conveyor import PROBLEM
from optbench.problems.conveyor.structure import assemble
from optbench.problems.conveyor.types import Node
from tests.problems.conveyor.oracle import best_rate
from tests.support import generated, solve_here


@pytest.mark.slow
def test_exact_agrees_with_enumeration():
    for seed in range(60):
        instance = generated("conveyor", nodes=1 + seed % 5, resources=2, kits=2.4, seed=seed)
        if seed % 3 == 0:
            fixed = replace(instance.operations[0], kits=1 + seed % 4)
            instance = assemble((instance.nodes | {fixed.name: fixed}).values(), instance.resources)
        result, best = solve_here("conveyor", instance), best_rate(instance)
        expected = ("optimal", str(best)) if best else ("infeasible", None)
        assert (result.status, result.details.get("rate")) == expected


@pytest.mark.slow
@pytest.mark.parametrize("longest", [10, 10**8])
def test_the_integer_program_agrees_with_exact(backend, longest):
    for seed in range(8):
        instance = generated("conveyor", nodes=30, max_duration=longest, seed=seed)
        result = solve_here("conveyor", instance, "ilp", backend=backend)
        assert result.status == "optimal"
        assert result.objective == solve_here("conveyor", instance).objective


@pytest.mark.parametrize(
    ("number", "kits", "rate"),
    [
        (1, [1, 1, 1, 1], 1 / 4),
        (2, [3, 1, 1, 2, 2], 1),
        (3, [5, 4, 3], 3),
        (4, [3, 1, 1], 1),
        (5, [6, 6, 3, 6, 3, 6, 12, 2], 2),
    ],
)
def test_the_examples(number, kits, rate, backend):
    instance = generated("conveyor", "example", number=number)
    assert list(solve_here("conveyor", instance).solution["kits"].values()) == kits
    result = solve_here("conveyor", instance, "ilp", backend=backend)
    assert (result.status, result.objective) == ("optimal", rate)


def test_the_printed_kits_of_example_3_are_not_optimal_for_its_table():
    instance = generated("conveyor", "example", number=3)
    assert PROBLEM.evaluate(instance, {"kits": {"1": 3, "2": 4, "3": 6}}).objective == 2


def two_operations(workers):
    needs = {"workers": Fraction(1)}
    nodes = [
        Node("a", "bop", (), Fraction(1), needs=needs),
        Node("b", "op", ("a",), Fraction(2), needs=needs),
    ]
    return assemble(nodes, {"workers": Fraction(workers)})


def test_the_best_rate_need_not_balance_the_operations_as_theorem_1_says():
    result = solve_here("conveyor", two_operations(5))
    assert (result.solution["kits"], result.details["bottlenecks"]) == ({"a": 2, "b": 3}, ["b"])
    balanced = PROBLEM.evaluate(two_operations(5), {"kits": {"a": 1, "b": 2}})
    assert balanced.details["bottlenecks"] == ["a", "b"] and balanced.objective < result.objective


@pytest.mark.parametrize("algorithm", ["exact", "ilp", "single-kits"])
def test_too_few_resources_for_one_kit_each_is_infeasible(algorithm):
    assert solve_here("conveyor", two_operations(1), algorithm).status == "infeasible"
