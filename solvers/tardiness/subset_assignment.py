"""Section 3: choose the jobs that start at their release, and assign the rest to slots."""

import math
from collections.abc import Iterator

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.tardiness.types import Instance

from .common.incumbent import Incumbent
from .common.schedules import (
    MOST_ASSIGNED_JOBS,
    cheapest_order,
    require_equal_lengths,
    require_tardiness,
    slot_costs,
)


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    require_tardiness(instance, MOST_ASSIGNED_JOBS)
    require_equal_lengths(instance)
    best, release = Incumbent(instance, run), instance.release.tolist()
    arrivals = sorted(range(instance.job_count), key=release.__getitem__)
    subsets = 0
    for fixed in _spaced_subsets(arrivals, release, instance.processing):
        if not run.remaining:
            break
        subsets += 1
        waiting = [job for job in arrivals if job not in fixed]
        slots = _slots([release[j] for j in fixed], [release[j] for j in waiting], instance)
        costs = slot_costs(instance, np.array(slots, np.int64))[waiting]
        jobs = np.array(waiting, np.int64)[cheapest_order(costs)]
        starts = instance.release.copy()
        starts[jobs] = slots
        best.offer(np.argsort(starts))
    else:
        best.declare_optimal()
    run.note(subsets=subsets)


def _spaced_subsets(arrivals: list[int], release: list[int], length: int) -> Iterator[list[int]]:
    """Non-empty subsets whose releases lie at least p apart, each in the order of release."""
    chosen: list[int] = []
    position = 0
    while chosen or position < len(arrivals):
        if position == len(arrivals):
            position = chosen.pop()
        elif not chosen or release[arrivals[position]] >= release[arrivals[chosen[-1]]] + length:
            chosen.append(position)
            yield [arrivals[at] for at in chosen]
        position += 1


def _slots(fixed: list[int], waiting: list[int], instance: Instance) -> list[int]:
    """The earliest times r + kp that the waiting jobs can fill without meeting a fixed job.

    Both lists hold rising releases.
    """
    length, block = instance.processing, 0
    ends = [*fixed[1:], math.inf]
    slots, slot = [], fixed[0]
    for release in waiting:
        while True:
            slot += length * max(1, -((slot - release) // length))
            if slot + length <= ends[block]:
                break
            block += 1
            slot = fixed[block]
        slots.append(slot)
    return slots


ALGORITHM = Algorithm(solve, "an assignment for each set of jobs that start at release", "exact")
