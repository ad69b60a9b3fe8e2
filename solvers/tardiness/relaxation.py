"""Section 3.2: releases rounded down to multiples of p, which leaves an assignment problem."""

from dataclasses import replace

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.tardiness.types import Instance, Integers

from .common.incumbent import Incumbent
from .common.schedules import (
    MOST_ASSIGNED_JOBS,
    cheapest_order,
    earliest_starts,
    job_costs,
    require_tardiness,
    slot_costs,
)


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    require_tardiness(instance, MOST_ASSIGNED_JOBS)
    shift = instance.release % instance.processing
    rounded = replace(instance, release=instance.release - shift)
    order, cost = _solve_on_grid(replace(rounded, due=instance.due - shift))
    run.note(rounded_objective=cost / (instance.time_scale * instance.weight_scale))
    best = Incumbent(instance, run)
    best.offer(order)
    # The paper moves the due dates too, which can raise the optimum; a bound must keep them.
    best.raise_bound(_solve_on_grid(rounded)[1] if shift.any() else cost)


def _solve_on_grid(instance: Instance) -> tuple[Integers, int]:
    slots = earliest_starts(np.sort(instance.release), instance.processing)
    order = cheapest_order(slot_costs(instance, slots))
    return order, int(job_costs(instance, order, slots).sum())


ALGORITHM = Algorithm(
    solve, "an assignment after rounding; exact if p divides every release", "relaxation"
)
