"""The dynamic program over the sets of jobs that run first, cut down by prices and exchanges.

Layer k holds the prefixes of k jobs that may begin a schedule cheaper than the incumbent. Of the
best completions of a prefix, take those with the earliest starts, and then the lowest ranks of
jobs. That one is active and no exchange of two jobs improves it, so no other step is needed.
"""

import math

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.tardiness.types import Integers

from ..common.incumbent import Incumbent
from ..common.schedules import Floats
from .priced_network import PricedNetwork

_RELEASE, _LAST_FREE, _WEIGHT, _RANK, _EARLIEST, _LATEST, _CODE = range(7)
"""The columns of a job: also its last start without tardiness, its window, its share of a hash."""
_END, _COST, _PARENT, _LAST_JOB, _HASH, _FIRST_WORD = range(6)
"""The columns of a prefix. The words hold a bit for each job that has run, in order of release."""
_BOUND, _PRICES_LEFT = range(2)
"""The columns of a prefix's values."""
_JOBS_PER_WORD = 63
_WHOLE_WORD = 2**_JOBS_PER_WORD - 1
_CHILDREN_PER_PREFIX = 4


def search_prefixes(
    best: Incumbent, network: PricedNetwork, prices: Floats, noise: float, width: int
) -> int:
    """Keeps the ``width`` prefixes of lowest bound in each layer; returns how many in all.

    Gives ``best`` the schedule that it ends with, and the least bound of what it had to drop.
    """
    instance, count = best.instance, best.instance.job_count
    by_release = np.argsort(instance.release, kind="stable")
    jobs, after = _job_table(network)[by_release], network.costs_after(prices)
    prices = prices[by_release]
    margin = 2 * noise  # the prices left are a running sum, with rounding of its own
    fixed = jobs, prices, instance.processing, network.times, after, best.cost - 1 + margin

    columns = _FIRST_WORD + count // _JOBS_PER_WORD + 1
    layer, values = np.zeros((1, columns), np.int64), np.array([[0.0, prices.sum()]])
    layer[0, _END] = jobs[0, _RELEASE]
    room = _CHILDREN_PER_PREFIX * width + count
    children, child_values = np.empty((room, columns), np.int64), np.empty((room, 2))
    steps: list[NDArray[np.int32]] = []
    dropped = math.inf
    while len(layer) and len(steps) < count and best.run.remaining:
        size, extended = _extend(*fixed, layer, values, children, child_values)
        if extended < len(layer):
            dropped = min(dropped, values[extended, _BOUND])
        ranking = np.argsort(child_values[:size, _BOUND], kind="stable")
        if size > width:
            dropped = min(dropped, child_values[ranking[width], _BOUND])
        layer, values = children[ranking[:width]], child_values[ranking[:width]]
        steps.append(layer[:, _PARENT : _LAST_JOB + 1].astype(np.int32))
    if len(layer) and len(steps) == count:
        best.offer(by_release[_trace_back(steps, int(layer[:, _COST].argmin()))])
    elif len(layer):
        dropped = min(dropped, values[0, _BOUND])
    best.raise_bound(best.cost if dropped == math.inf else math.ceil(dropped - margin))
    return sum(map(len, steps))


def _job_table(network: PricedNetwork) -> Integers:
    instance = network.instance
    ranks = np.lexsort((-instance.weight, instance.due)).argsort()
    codes = np.random.default_rng(0).integers(_WHOLE_WORD, size=instance.job_count)
    last_free = instance.due - instance.processing
    return np.column_stack(
        [instance.release, last_free, instance.weight, ranks, *network.start_ranges, codes]
    )


def _trace_back(steps: list[NDArray[np.int32]], at: int) -> list[int]:
    order = []
    for layer in reversed(steps):
        at, job = layer[at].tolist()
        order.append(job)
    return order[::-1]


@kernel
def _extend(
    jobs: Integers,
    prices: Floats,
    length: int,
    times: Integers,
    after: Floats,
    ceiling: float,
    layer: Integers,
    values: Floats,
    children: Integers,
    child_values: Floats,
) -> tuple[int, int]:
    """Fills the next layer. Returns its size, and how many prefixes there was room to extend."""
    slot_count = 2
    while slot_count < 2 * min(len(children), len(layer) * len(jobs)):
        slot_count *= 2
    slots, waiting, size = np.zeros(slot_count, np.int64), np.empty(len(jobs), np.int64), 0
    for parent in range(len(layer)):
        choices = _list_waiting(jobs, length, layer[parent], waiting)
        if size + choices > len(children):
            return size, parent
        at, found = 0, -1
        for job in waiting[:choices]:
            start = max(layer[parent, _END], jobs[job, _RELEASE])
            if not jobs[job, _EARLIEST] <= start <= jobs[job, _LATEST]:
                continue
            if found < 0 or times[at] != start:
                at = found = _first_from(times, start)
            cost = layer[parent, _COST] + _cost(jobs, job, start)
            prices_left = values[parent, _PRICES_LEFT] - prices[job]
            bound = cost + prices_left + after[at]
            if times[at] != start or bound > ceiling:
                continue
            if _should_yield(jobs, length, job, start, waiting[:choices]):
                continue
            child = children[size]
            for column in range(_FIRST_WORD, len(child)):
                child[column] = layer[parent, column]
            child[_FIRST_WORD + job // _JOBS_PER_WORD] |= 1 << job % _JOBS_PER_WORD
            child[_END], child[_COST] = start + length, cost
            child[_PARENT], child[_LAST_JOB] = parent, job
            child[_HASH] = layer[parent, _HASH] ^ jobs[job, _CODE]
            row = _admit(children, size, slots)
            if row >= 0:
                child_values[row, _BOUND], child_values[row, _PRICES_LEFT] = bound, prices_left
                size += row == size
    return size, len(layer)


@kernel
def _list_waiting(jobs: Integers, length: int, prefix: Integers, waiting: Integers) -> int:
    """Lists and counts the jobs that can come next without leaving room for another before."""
    job, count, too_late = 0, 0, 0
    while job < len(jobs) and (count == 0 or jobs[job, _RELEASE] < too_late):
        word = prefix[_FIRST_WORD + job // _JOBS_PER_WORD]
        if word == _WHOLE_WORD:
            job += _JOBS_PER_WORD - job % _JOBS_PER_WORD
            continue
        if not word >> job % _JOBS_PER_WORD & 1:
            if count == 0:
                too_late = max(prefix[_END], jobs[job, _RELEASE]) + length
            waiting[count] = job
            count += 1
        job += 1
    return count


@kernel
def _should_yield(jobs: Integers, length: int, job: int, start: int, waiting: Integers) -> bool:
    """Whether another job had better take this start, wherever in its window it would else run."""
    for other in waiting:
        if jobs[other, _RELEASE] > start:
            break
        if other == job:
            continue
        first, last = start + length, jobs[other, _LATEST]
        if last < first:
            return True
        gain = _cost(jobs, job, start) - _cost(jobs, other, start)
        gain += jobs[other, _RANK] < jobs[job, _RANK]  # which wins a tie
        # The loss at the later start is convex on either side of the other's due date.
        kink = min(max(jobs[other, _LAST_FREE], first), last)
        if (
            _cost(jobs, job, last) - _cost(jobs, other, last) < gain
            and _cost(jobs, job, first) - _cost(jobs, other, first) < gain
            and _cost(jobs, job, kink) - _cost(jobs, other, kink) < gain
        ):
            return True
    return False


@kernel
def _admit(children: Integers, new: int, slots: Integers) -> int:
    """The row that keeps the child ``new``: its own, that of one that it beats, or -1 if beaten.

    ``slots`` is a hash table of rows counted from 1.
    """
    child = children[new]
    slot = child[_HASH] & len(slots) - 1
    while slots[slot]:
        rival = children[slots[slot] - 1]
        column = _HASH
        while column < len(child) and rival[column] == child[column]:
            column += 1
        if column == len(child):
            if rival[_END] <= child[_END] and rival[_COST] <= child[_COST]:
                return -1
            if rival[_END] >= child[_END] and rival[_COST] >= child[_COST]:
                for column in range(_HASH):
                    rival[column] = child[column]
                return slots[slot] - 1
        slot = slot + 1 & len(slots) - 1
    slots[slot] = new + 1
    return new


@kernel
def _cost(jobs: Integers, job: int, start: int) -> int:
    return jobs[job, _WEIGHT] * max(start - jobs[job, _LAST_FREE], 0)


@kernel
def _first_from(times: Integers, start: int) -> int:
    """``np.searchsorted`` takes seconds to compile."""
    low, high = 0, len(times) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if times[middle] < start else (low, middle)
    return low


def warm_up() -> None:
    table, values = np.zeros((0, 0), np.int64), np.zeros((0, 2))
    _extend(table, np.zeros(0), 1, np.zeros(0, np.int64), np.zeros(0), 0.0, *(table, values) * 2)
