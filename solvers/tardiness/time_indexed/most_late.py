"""The most late jobs over active schedules."""

from bisect import bisect_left, bisect_right

import numpy as np

from optbench import milp
from optbench.algorithm import Run
from optbench.problems.tardiness.types import Instance, Integers, Solution

from ..common.schedules import MOST_ASSIGNED_JOBS, cheapest_order, latest_starts, starts_by_job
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

    steps = _active_steps(instance)
    times = np.unique(steps[:, 2])
    pair_count = (len(times) - np.searchsorted(times, instance.release)).sum()
    if len(steps) + pair_count > _MOST_VARIABLES:
        run.note(stopped="the model would be too large")
        return
    jobs, at = np.nonzero(release <= times)
    model = StartModel(instance, jobs, times[at], times[at] + length > instance.due[jobs])
    _follow_steps(model, steps, times)
    milp.solve_and_report(
        run,
        model.builder.build(maximise=True),
        lambda values: solution(model.order(values)),
        whole_objective=True,
        native=SOLVER_OPTIONS,
    )


def _active_steps(instance: Instance) -> Integers:
    """Rows (position, end of the previous job, start) that active schedules can take.

    Which starts may follow depends only on how many jobs are done, not on which.
    The list breaks off once it is too long for a model.
    """
    distinct, length = np.unique(instance.release).tolist(), instance.processing
    steps: list[tuple[int, int, int]] = []
    ends = {0}
    for position, release in enumerate(sorted(instance.release.tolist())):
        first = len(steps)
        for end in sorted(ends):
            ready = max(end, release)
            later = distinct[bisect_right(distinct, ready) : bisect_left(distinct, ready + length)]
            steps += [(position, end, start) for start in (ready, *later)]
            if len(steps) > _MOST_VARIABLES:
                return np.array(steps, np.int64)
        ends = {start + length for _, _, start in steps[first:]}
    return np.array(steps, np.int64)


def _follow_steps(model: StartModel, steps: Integers, times: Integers) -> None:
    """Make the starts in use those of one path along the steps."""
    builder, (positions, previous_ends, starts) = model.builder, steps.T
    tails = np.column_stack([positions, previous_ends])
    heads = np.column_stack([positions + 1, starts + model.instance.processing])
    states, at = np.unique(np.concatenate([tails, heads]), axis=0, return_inverse=True)
    is_last = states[:, 0] == model.instance.job_count
    supply = states[:, 0] == 0
    balance = builder.add_rows(len(states), lower=np.where(is_last, -1, supply), upper=supply)
    taken = builder.add_variables(len(steps), upper=1)
    builder.add_terms(balance[at.reshape(2, -1)], taken, [[1], [-1]])
    in_use = builder.add_equations(len(times))
    builder.add_terms(in_use[np.searchsorted(times, starts)], taken)
    builder.add_terms(in_use[np.searchsorted(times, model.starts)], model.chosen, -1)
