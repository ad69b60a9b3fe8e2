"""The dynamic program of section 3 over subsets of jobs, with releases respected.

It runs forwards: a subset keeps the pairs (end, cost) that no other of its schedules beats in both.
"""

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.kernels import kernel
from optbench.parameters import Parameters
from optbench.problems.tardiness.types import Instance, Integers

from .common.incumbent import Incumbent
from .common.schedules import require_tardiness

MOST_JOBS = 25
_SUBSETS_PER_SLICE = 1 << 14


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    require_tardiness(instance, MOST_JOBS)
    search_subsets(Incumbent(instance, run))


def search_subsets(best: Incumbent) -> None:
    if states := prove_by_subsets(best):
        best.run.note(states=states)


def prove_by_subsets(best: Incumbent) -> int:
    """Returns the number of states, or 0 if time ran out."""
    instance, run = best.instance, best.run
    subsets = 1 << instance.job_count
    first = np.zeros(subsets + 1, np.int64)
    first[1] = 1  # the empty subset has the one state (0, 0)
    states = np.zeros((subsets + 1024, 2), np.int64)
    jobs = instance.release, instance.due, instance.weight, instance.lengths
    subset = 1
    while subset < subsets:
        if not run.remaining:
            return 0
        stop = min(subset + _SUBSETS_PER_SLICE, subsets)
        subset = _extend(*jobs, first, states, subset, stop)
        if subset < stop:
            states.resize((len(states) * 3 // 2, 2), refcheck=False)
    best.offer(_trace_back(instance, first, states))
    best.declare_optimal()
    return int(first[-1])


@kernel
def _extend(
    release: Integers,
    due: Integers,
    weight: Integers,
    lengths: Integers,
    first: Integers,
    states: Integers,
    begin: int,
    stop: int,
) -> int:
    """Returns the first subset left undone: before ``stop`` if ``states`` is full."""
    count = len(release)
    for subset in range(begin, stop):
        low = high = first[subset]
        for job in range(count):
            if not subset >> job & 1:
                continue
            before = subset ^ (1 << job)
            for state in range(first[before], first[before + 1]):
                end = max(states[state, 0], release[job]) + lengths[job]
                cost = states[state, 1] + weight[job] * max(0, end - due[job])
                if not _is_dominated(states, low, high, end, cost):
                    if high == len(states):
                        return subset
                    high = _add_to_front(states, low, high, end, cost)
        first[subset + 1] = high
    return stop


@kernel
def _is_dominated(states: Integers, low: int, high: int, end: int, cost: int) -> bool:
    while low < high and (states[low, 0] > end or states[low, 1] > cost):
        low += 1
    return low < high


@kernel
def _add_to_front(states: Integers, low: int, high: int, end: int, cost: int) -> int:
    """The state replaces those that it dominates in ``states[low:high]``; returns the new high."""
    kept = low
    for other in range(low, high):
        if states[other, 0] < end or states[other, 1] < cost:
            states[kept, 0], states[kept, 1] = states[other, 0], states[other, 1]
            kept += 1
    states[kept, 0], states[kept, 1] = end, cost
    return kept + 1


def _trace_back(instance: Instance, first: Integers, states: Integers) -> Integers:
    def states_of(subset: int) -> list[list[int]]:
        return states[first[subset] : first[subset + 1]].tolist()

    subset = (1 << instance.job_count) - 1
    end, cost = min(states_of(subset), key=lambda state: state[1])
    order, lengths = [], instance.lengths
    while subset:
        job, end, cost = next(
            (job, earlier_end, earlier_cost)
            for job in range(instance.job_count)
            if subset >> job & 1
            for earlier_end, earlier_cost in states_of(subset ^ (1 << job))
            if max(earlier_end, instance.release[job]) + lengths[job] == end
            and earlier_cost + instance.weight[job] * max(0, end - instance.due[job]) == cost
        )
        order.append(job)
        subset ^= 1 << job
    return np.array(order[::-1], np.int64)


def warm_up() -> None:
    empty = np.zeros(0, np.int64)
    _extend(empty, empty, empty, empty, empty, np.zeros((0, 2), np.int64), 0, 0)


ALGORITHM = Algorithm(solve, "dynamic programming over subsets of jobs", "exact", warm_up=warm_up)
