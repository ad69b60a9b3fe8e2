"""The most late jobs over active schedules."""

import numpy as np

from optbench import milp
from optbench.algorithm import Run
from optbench.problems.tardiness.types import Instance, Integers, Solution

from .schedules import (
    MOST_ASSIGNED_JOBS,
    candidate_starts,
    cheapest_order,
    latest_starts,
    starts_by_job,
)
from .start_model import SOLVER_OPTIONS, StartModel

_MOST_VARIABLES = 1_000_000


def maximise_late_jobs(instance: Instance, run: Run) -> None:
    def solution(order: Integers) -> Solution:
        return Solution(starts=instance.file_times(starts_by_job(instance, order)))

    length, slots = instance.processing, latest_starts(instance)
    run.report_bound(int((instance.due < slots[-1] + length).sum()))
    if instance.job_count > MOST_ASSIGNED_JOBS:
        return
    # No position starts later than its slot, so any assignment to the slots gives a bound.
    # It is a schedule if each slot that follows idle time gets a job released just then.
    release, positions = instance.release[:, None], np.arange(instance.job_count)
    is_late = slots + length > instance.due[:, None]
    costs = np.where(release <= slots, -1.0 * is_late, np.inf)
    bound = int(is_late[cheapest_order(costs), positions].sum())
    follows_idle = np.diff(slots, prepend=-2 * length) > length
    order = cheapest_order(np.where(follows_idle & (release != slots), np.inf, costs))
    run.report_solution(solution(order))
    run.report_bound(bound)
    if is_late[order, positions].sum() == bound:
        return

    times = candidate_starts(instance)
    if (len(times) - np.searchsorted(times, instance.release)).sum() > _MOST_VARIABLES:
        run.note(stopped="the model would be too large")
        return
    jobs, at = np.nonzero(release <= times)
    model = StartModel(instance, jobs, times[at], times[at] + length > instance.due[jobs])
    model.require_active()
    milp.solve_and_report(
        run,
        model.builder.build(maximise=True),
        lambda values: solution(model.order(values)),
        whole_objective=True,
        native=SOLVER_OPTIONS,
    )
