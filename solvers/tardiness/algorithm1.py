"""Algorithm 1 of section 7, corrected: idle as long as an active schedule may."""

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.parameters import Parameters
from optbench.problems.tardiness.types import Instance, Integers, Solution

from .common.schedules import latest_starts, require_equal_lengths


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    if instance.objective == "tardiness":
        raise UnavailableError("it maximises: set objective to max-makespan, for example")
    require_equal_lengths(instance)
    slots = latest_starts(instance)
    starts = np.empty_like(slots)
    starts[fill_slots(instance, slots)] = slots
    run.report_solution(Solution(starts=instance.file_times(starts)))
    ends = (slots + instance.processing).tolist()
    if instance.objective == "max-makespan":
        run.report_bound(ends[-1] / instance.time_scale)
    elif instance.objective == "max-completion":
        run.report_bound(sum(ends) / instance.time_scale)


def fill_slots(instance: Instance, slots: Integers) -> list[int]:
    """The job released last, which is the one awaited after idle time; on a tie, that due last."""
    arrivals = np.lexsort((instance.due, instance.release))
    waiting: list[int] = []
    order, arrived = [], 0
    for released in np.searchsorted(instance.release[arrivals], slots, "right"):
        waiting.extend(arrivals[arrived:released])
        arrived = released
        order.append(waiting.pop())
    return order


ALGORITHM = Algorithm(
    solve, "the latest active schedule; exact for max-makespan and max-completion", "heuristic"
)
