"""The program over subsets, cut down by the grid's bounds. Fine units of time do not slow it."""

import math
from collections.abc import Iterator

import numpy as np

from optbench.kernels import kernel
from optbench.problems.tardiness.types import Instance, Integers

from ..common.incumbent import Incumbent
from ..common.schedules import Floats
from .grid import Grid
from .network import Indices

MOST_JOBS = 62
"""A subset is the bits of one number."""
MOST_STATES = 6_000_000
_STATES_PER_SLICE = 5000
_SUBSET, _END, _COST, _JOB, _PARENT, _NEXT = range(6)
_BEATEN = -1
"""The job of a state that a later one dominates."""
_LOOK_BACK = 12


def search_priced_subsets(
    best: Incumbent, grid: Grid, prices: Floats, noise: float
) -> Iterator[None]:
    """Layer by layer, each of which gives a bound. It gives up when the states fill their room."""
    instance = best.instance
    grid.cheapest_path(prices)
    jobs = np.array([instance.release, instance.due, instance.weight, instance.lengths])
    # The grid's labels leave out the jobs that are shorter than its step.
    prices = np.where(instance.lengths < grid.step, 0.0, prices)
    labels = prices, grid.rest, grid.openers, grid.step, best.cost - 1 + noise
    states = np.empty((MOST_STATES, 6), np.int64)
    states[0] = 0
    first, size = 0, 1
    for _ in range(instance.job_count):
        stop, least = size, math.inf
        buckets = np.full(min(8 * (stop - first), MOST_STATES) | 1, -1, np.int32)
        for begin in range(first, stop, _STATES_PER_SLICE):
            end = min(begin + _STATES_PER_SLICE, stop)
            size, lowest = _extend(jobs, *labels, states, buckets, begin, end, size)
            if size == len(states) or not best.run.remaining:
                return
            least = min(least, lowest)
        best.raise_bound(math.ceil(min(least - noise, best.cost)))
        yield
        if size == stop:
            return
        first = stop
    state, order = first + np.lexsort(states[first:size, [_END, _COST]].T)[0], []
    while state:
        order.append(states[state, _JOB])
        state = states[state, _PARENT]
    best.offer(np.array(order[::-1]))
    best.declare_optimal()


@kernel
def _extend(
    jobs: Integers,
    prices: Floats,
    rest: Floats,
    openers: Integers,
    step: int,
    ceiling: float,
    states: Integers,
    buckets: Indices,
    begin: int,
    stop: int,
    size: int,
) -> tuple[int, float]:
    """Returns the new number of states, and the least bound among those added."""
    release, due, weight, lengths, least = jobs[0], jobs[1], jobs[2], jobs[3], np.inf
    tail = np.empty(_LOOK_BACK + 1, np.int64)
    for state in range(begin, stop):
        if states[state, _JOB] == _BEATEN:
            continue
        subset, time = states[state, _SUBSET], states[state, _END]
        owed, soonest = 0.0, np.iinfo(np.int64).max
        for job in range(len(prices)):
            if not subset >> job & 1:
                owed += prices[job]
                soonest = min(soonest, max(time, release[job]) + lengths[job])
        for job in range(len(prices)):
            if subset >> job & 1 or release[job] >= soonest:  # or another fits before it
                continue
            end = max(time, release[job]) + lengths[job]
            cost = states[state, _COST] + weight[job] * max(0, end - due[job])
            at = end // step
            label = rest[at, 1] if openers[at, 0] == job else rest[at, 0]
            bound = cost + (owed - prices[job]) + label
            if bound > ceiling or _is_improvable(jobs, states, state, job, end, cost, tail):
                continue
            grown = subset | 1 << job
            bucket = grown % len(buckets)
            if _holds_its_own(states, buckets[bucket], grown, end, cost):
                new = states[size]
                new[_SUBSET], new[_END], new[_COST] = grown, end, cost
                new[_JOB], new[_PARENT], new[_NEXT] = job, state, buckets[bucket]
                buckets[bucket], least = size, min(least, bound)
                size += 1
                if size == len(states):
                    return size, least
    return size, least


@kernel
def _holds_its_own(states: Integers, rival: int, subset: int, end: int, cost: int) -> bool:
    """Whether no rival of the same subset dominates it. Marks those that it dominates."""
    while rival >= 0:
        if states[rival, _SUBSET] == subset:
            if states[rival, _END] <= end and states[rival, _COST] <= cost:
                return False
            if states[rival, _END] >= end and states[rival, _COST] >= cost:
                states[rival, _JOB] = _BEATEN
        rival = states[rival, _NEXT]
    return True


@kernel
def _is_improvable(
    jobs: Integers, states: Integers, state: int, job: int, end: int, cost: int, tail: Integers
) -> bool:
    """Whether a shift or swap of ``job`` with one before it costs less and ends no later."""
    tail[0] = job  # the last jobs, backwards
    for depth in range(1, len(tail)):
        if not state:
            break
        tail[depth], state = states[state, _JOB], states[state, _PARENT]
        for move in range(3 if depth > 1 else 1):
            time, total = states[state, _END], states[state, _COST]
            for at in range(depth, -1, -1):
                if move == 0:  # the job goes first
                    moved = tail[0 if at == depth else at + 1]
                elif move == 1:  # the first goes last
                    moved = tail[at - 1 if at else depth]
                else:
                    moved = tail[0 if at == depth else at if at else depth]
                time = max(time, jobs[0, moved]) + jobs[3, moved]
                total += jobs[2, moved] * max(0, time - jobs[1, moved])
            if time <= end and total < cost:
                return True
    return False


def warm_up() -> None:
    zero = np.zeros(1, np.int64)
    grid, table = Grid(Instance(zero, zero, zero, 1)), np.zeros((4, 1), np.int64)
    labels = np.zeros(1), grid.rest, grid.openers, 1, 0.0
    _extend(table, *labels, table, np.zeros(1, np.int32), 0, 0, 0)
