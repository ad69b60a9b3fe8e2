"""Starts and costs of job orders, and the times at which an active schedule can start a job."""

import heapq
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from optbench.errors import UnavailableError
from optbench.problems.tardiness.types import Instance, Integers

Floats = NDArray[np.float64]
MOST_ASSIGNED_JOBS = 3000


def require_tardiness(instance: Instance, most_jobs: int | None = None) -> None:
    if instance.objective != "tardiness":
        raise UnavailableError(f"it minimises tardiness; use exact for {instance.objective}")
    if most_jobs is not None and instance.job_count > most_jobs:
        raise UnavailableError(f"it takes at most {most_jobs:,} jobs; use exact")


def require_equal_lengths(instance: Instance) -> None:
    if not instance.has_equal_lengths:
        raise UnavailableError("it needs jobs of equal length; use exact")


def horizon(instance: Instance) -> int:
    """No schedule without needless idle time ends later."""
    return int(instance.release.max() + instance.lengths.sum())


def lengths_of(instance: Instance, jobs: Integers | int) -> Integers | int:
    lengths = instance.unequal_lengths
    return instance.processing if lengths is None else lengths[jobs]


def earliest_starts(releases: Integers, length: int) -> Integers:
    """By position, for jobs that run in the order of ``releases``."""
    offsets = length * np.arange(len(releases))
    return np.maximum.accumulate(releases - offsets) + offsets


def starts_in_order(instance: Instance, order: Integers) -> Integers:
    """Likewise by position, for jobs of any lengths."""
    if instance.unequal_lengths is None:
        return earliest_starts(instance.release[order], instance.processing)
    lengths = instance.unequal_lengths[order]
    offsets = np.cumsum(lengths) - lengths
    return np.maximum.accumulate(instance.release[order] - offsets) + offsets


def starts_by_job(instance: Instance, order: Integers) -> Integers:
    starts = np.empty_like(order)
    starts[order] = starts_in_order(instance, order)
    return starts


def job_costs(instance: Instance, jobs: Integers | int, starts: Integers) -> Integers:
    """Weighted tardiness; the arguments broadcast."""
    ends = starts + lengths_of(instance, jobs)
    return instance.weight[jobs] * np.maximum(ends - instance.due[jobs], 0)


def slot_costs(instance: Instance, slots: Integers) -> Floats:
    """By job and slot; infinite before the job's release."""
    jobs = np.arange(instance.job_count)[:, None]
    return np.where(slots >= instance.release[jobs], job_costs(instance, jobs, slots), np.inf)


def cheapest_order(costs: Floats) -> Integers:
    """The job of each slot in a cheapest assignment."""
    return linear_sum_assignment(costs.T)[1]


def heaviest_first(instance: Instance) -> Integers:
    """The order that never idles while a job waits, and takes the heaviest one."""
    if not instance.has_equal_lengths:
        return _densest_first(instance)
    arrivals = np.argsort(instance.release, kind="stable")
    releases = instance.release[arrivals]
    slots = earliest_starts(releases, instance.processing)
    waiting: list[tuple[int, int, int]] = []
    order, arrived = [], 0
    for released in np.searchsorted(releases, slots, "right"):
        for job in arrivals[arrived:released]:
            heapq.heappush(waiting, (-instance.weight[job], instance.due[job], job))
        arrived = released
        order.append(heapq.heappop(waiting)[2])
    return np.array(order, np.int64)


def _densest_first(instance: Instance) -> Integers:
    """Likewise, by weight per unit of length."""
    release, due, lengths = (v.tolist() for v in (instance.release, instance.due, instance.lengths))
    density = (instance.weight / instance.lengths).tolist()
    coming = sorted(range(instance.job_count), key=release.__getitem__, reverse=True)
    waiting: list[tuple[float, int, int]] = []
    order, time = [], 0
    while coming or waiting:
        time = time if waiting else max(time, release[coming[-1]])
        while coming and release[coming[-1]] <= time:
            job = coming.pop()
            heapq.heappush(waiting, (-density[job], due[job], job))
        order.append(heapq.heappop(waiting)[2])
        time += lengths[order[-1]]
    return np.array(order, np.int64)


def latest_starts(instance: Instance) -> Integers:
    """By position: no active schedule starts later, and one schedule attains them all.

    Once the machine is free and a job waits, an active schedule idles for less than p.
    """
    releases, length = sorted(instance.release.tolist()), instance.processing
    starts, free_from = [], 0
    for release in releases:
        ready = max(free_from, release)
        starts.append(max(ready, releases[bisect_left(releases, ready + length) - 1]))
        free_from = starts[-1] + length
    return np.array(starts, np.int64)


def candidate_starts(instance: Instance) -> Integers:
    """The paper's set Theta of times r + kp, less those for which too few jobs are released."""
    releases, length = np.sort(instance.release), instance.processing
    latest = latest_starts(instance)
    reach: dict[int, list[Integers]] = {}
    for release in np.unique(releases).tolist():
        # The earlier its position, the longer a block that opens at this release can run.
        following = releases[np.searchsorted(latest, release) :]
        block = release + length * np.arange(len(following))
        block = block[np.logical_and.accumulate(following <= block)]
        on_grid = reach.setdefault(release % length, [])
        if len(new := block[block > on_grid[-1][-1]] if on_grid else block):
            on_grid.append(new)
    return np.sort(np.concatenate([block for on_grid in reach.values() for block in on_grid]))
