"""Jobs as intervals that must not overlap, in CP-SAT."""

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.milp.backends.cpsat.constraint_models import load, new_model, search
from optbench.parameters import Parameters
from optbench.problems.tardiness.types import Instance

from .common.incumbent import Incumbent
from .common.schedules import heaviest_first, horizon, require_tardiness, starts_by_job


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    require_tardiness(instance)
    best, model = Incumbent(instance, run, reduce=True), new_model()
    jobs = best.instance
    best.offer(heaviest_first(jobs))
    end = horizon(jobs)
    columns = jobs.release, jobs.lengths, jobs.due, jobs.weight, starts_by_job(jobs, best.order)
    starts, intervals, costs = [], [], []
    for release, length, due, weight, hint in np.column_stack(columns).tolist():
        start = model.new_int_var(release, end - length, "")
        late = model.new_int_var(0, max(0, end - due), "")
        model.add(late >= start + length - due)
        model.add_hint(start, hint)
        model.add_hint(late, max(0, hint + length - due))
        starts.append(start)
        intervals.append(model.new_fixed_size_interval_var(start, length, ""))
        costs.append(weight * late)
    model.add_no_overlap(intervals)
    model.minimize(sum(costs))
    search(run, model, lambda value: best.offer(np.argsort(value(starts))), best.raise_bound)


ALGORITHM = Algorithm(solve, "intervals that do not overlap, in CP-SAT", "exact", warm_up=load)
