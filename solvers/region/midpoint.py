"""The midpoint rule: shortest expected duration first."""

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.problems.region.types import Instance

from .common.measuring import VolumeParameters, measure, warm_up


def midpoint_order(instance: Instance) -> list[int]:
    """Ties go by the lower end, which keeps equal fixed jobs together and the volume above 0."""
    keys = [(lower + upper, lower) for lower, upper in instance.intervals]
    return sorted(range(instance.job_count), key=keys.__getitem__)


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
)
