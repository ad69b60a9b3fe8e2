"""Conveyors at the edge of a solver's tolerances."""

import pytest

from optbench import milp
from optbench.parameters import Parameters
from optbench.problems.conveyor import file_format
from optbench.solvers.conveyor import ilp
from tests.support import generated, solve_here, write


def line(available, *operations):
    """Each operation is its duration and what a kit needs."""
    text = f"resources: {{r: {available}}}\nnodes:\n"
    for at, (duration, need) in enumerate(operations):
        kind = f"op, after: n{at - 1}" if at else "bop"
        text += f"  n{at}: {{type: {kind}, duration: {duration}, needs: {{r: {need}}}}}\n"
    return file_format.read(write("line.yaml", text))


@pytest.mark.parametrize(
    ("numbers", "rate"),
    [
        (["13e-8", (9, "1e-8"), (4, "2e-8")], 0.75),
        ([2, (1, "0.6666667")], 2),
        ([4, (1, "0.6666667"), (1, "1.3333334")], 1),
        (["13e9", ("9e9", "1e9"), ("4e9", "2e9")], 0.75e-9),
        ([1000003, (1, 1), ("1e-9", 1000000)], 3),
    ],
)
def test_the_integer_program_proves_the_right_rate(numbers, rate, backend):
    result = solve_here("conveyor", line(*numbers), "ilp", backend=backend)
    assert (result.status, result.objective) == ("optimal", rate)


def test_a_miss_below_any_tolerance_still_gives_the_allocation_next_to_it(backend):
    instance = line(4, (1, "0.666666666666667"), (1, "1.333333333333334"))
    result = solve_here("conveyor", instance, "ilp", backend=backend)
    assert result.objective == 1 and (result.status == "optimal" or result.reason)


def test_single_kits_that_just_miss_are_infeasible(backend):
    instance = line(2, (1, "0.666666666666667"), (1, "1.333333333333334"))
    assert solve_here("conveyor", instance, "ilp", backend=backend).status == "infeasible"


def test_the_exported_model_has_the_rate_as_its_optimum():
    model = ilp.ALGORITHM.model(generated("conveyor", "example", number=3), Parameters())
    assert milp.solve(model, "highs").objective == pytest.approx(3)
