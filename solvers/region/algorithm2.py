"""The paper's Algorithms 1 and 2 on a given order. They prove nothing about its volume."""

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.parameters import Parameters
from optbench.problems.region import magnitudes, structure
from optbench.problems.region.types import Instance, Solution


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    if instance.order is None:
        raise UnavailableError("the paper's algorithms need an order, such as --set order=2,1,3")
    reduced = structure.reduce([instance.intervals[job] for job in instance.order])
    figure = structure.simplex_sum(reduced, instance.ticks_per_unit)
    run.note(empty=structure.is_empty(reduced), simplex_sum=magnitudes.short_text(figure))
    run.report_solution(Solution(order=[job + 1 for job in instance.order]))


ALGORITHM = Algorithm(
    solve, "the paper's Algorithms 1 and 2 on a given order", "heuristic", revision=2
)
