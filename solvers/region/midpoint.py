"""The midpoint rule: shortest expected duration first."""

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.problems.region.types import Instance

from .common.measuring import VolumeParameters, measure, warm_up


def midpoint_order(instance: Instance) -> list[int]:
    return instance.midpoint_order()


def solve(instance: Instance, parameters: VolumeParameters, run: Run) -> None:
    if instance.order is not None:
        raise UnavailableError("the midpoint rule chooses the order; drop the setting 'order'")
    run.report_solution(measure(instance, midpoint_order(instance), parameters.arithmetic)[0])


ALGORITHM = Algorithm(
    solve,
    "jobs by the midpoints of their intervals",
    "heuristic",
    VolumeParameters,
    warm_up=warm_up,
    revision=2,
)
