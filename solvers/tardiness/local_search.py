"""Descent by the left shifts, right shifts and swaps of section 3.1."""

from collections.abc import Collection
from typing import Annotated, Literal, get_args

import numpy as np
from pydantic import Field

from optbench.algorithm import Algorithm, Run
from optbench.kernels import kernel
from optbench.parameters import Parameters, comma_separated
from optbench.problems.tardiness.types import Instance, Integers

from .common.incumbent import Incumbent
from .common.schedules import heaviest_first, require_tardiness

Move = Literal["left", "right", "swap"]
MOVES: tuple[Move, ...] = get_args(Move)
_LEFT, _RIGHT, _SWAP = range(3)
_WORK_PER_SLICE = 5_000_000
_SECONDS_BETWEEN_REPORTS = 1.0


class SearchParameters(Parameters):
    moves: Annotated[tuple[Move, ...], comma_separated] = Field(MOVES, min_length=1)
    """Any of left (shift), right (shift) and swap, separated by commas."""


def solve(instance: Instance, parameters: SearchParameters, run: Run) -> None:
    require_tardiness(instance)
    best = Incumbent(instance, run)
    best.offer(heaviest_first(instance))
    descend(best, best.order, parameters.moves)


def descend(best: Incumbent, order: Integers, moves: Collection[Move] = MOVES) -> None:
    """Offers ``best`` the local optimum that first improvements lead to from ``order``."""
    instance, run, order = best.instance, best.run, order.copy()
    jobs = instance.release, instance.due, instance.weight, instance.lengths
    kinds = np.array([MOVES.index(move) for move in moves], np.int64)
    cursor = np.array([0, 1, 0], np.int64)
    reported = run.elapsed
    while run.remaining and not _improve(*jobs, kinds, order, cursor):
        if run.elapsed > reported + _SECONDS_BETWEEN_REPORTS:
            best.offer(order)
            reported = run.elapsed
    best.offer(order)


@kernel
def _improve(
    release: Integers,
    due: Integers,
    weight: Integers,
    lengths: Integers,
    kinds: Integers,
    order: Integers,
    cursor: Integers,
) -> bool:
    """One slice of the descent; true at a local optimum.

    ``cursor`` holds the next pair of positions and the number of pairs since the last gain.
    """
    count = len(order)
    ends, costs = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    low, high, quiet = cursor[0], cursor[1], cursor[2]
    work, stale = 0, 0
    while quiet < count * (count - 1) // 2:
        if work > _WORK_PER_SLICE:
            cursor[0], cursor[1], cursor[2] = low, high, quiet
            return False
        _schedule_from(stale, release, due, weight, lengths, order, ends, costs)
        work += count - stale + 1
        stale, quiet = count, quiet + 1
        for kind in kinds:
            # A job released after all the others could be done only holds them up.
            if kind != _RIGHT and release[order[high]] >= ends[high]:
                continue
            improves, effort = _try_move(
                kind, low, high, release, due, weight, lengths, order, ends, costs
            )
            work += effort
            if improves:
                _make_move(kind, low, high, order)
                stale, quiet = low, 0
                break
        low, high = _next_pair(low, high, count)
    return True


@kernel
def _schedule_from(
    first: int,
    release: Integers,
    due: Integers,
    weight: Integers,
    lengths: Integers,
    order: Integers,
    ends: Integers,
    costs: Integers,
) -> None:
    """Renews the completion time and the cost so far after each position from ``first`` on."""
    for at in range(first, len(order)):
        job = order[at]
        ends[at + 1] = max(ends[at], release[job]) + lengths[job]
        costs[at + 1] = costs[at] + weight[job] * max(0, ends[at + 1] - due[job])


@kernel
def _try_move(
    kind: int,
    low: int,
    high: int,
    release: Integers,
    due: Integers,
    weight: Integers,
    lengths: Integers,
    order: Integers,
    ends: Integers,
    costs: Integers,
) -> tuple[bool, int]:
    """Whether the move lowers the cost, and how many jobs it took to tell."""
    count = len(order)
    end, cost = ends[low], costs[low]
    for at in range(low, count):
        job = order[_source(kind, low, high, at)]
        end = max(end, release[job]) + lengths[job]
        cost += weight[job] * max(0, end - due[job])
        is_no_better = at >= high and end >= ends[at + 1] and cost >= costs[at + 1]
        if is_no_better or cost >= costs[count]:
            return False, at - low + 1
    return True, count - low


@kernel
def _make_move(kind: int, low: int, high: int, order: Integers) -> None:
    before = order.copy()
    for at in range(low, high + 1):
        order[at] = before[_source(kind, low, high, at)]


@kernel
def _next_pair(low: int, high: int, count: int) -> tuple[int, int]:
    if high + 1 < count:
        return low, high + 1
    low = (low + 1) % (count - 1)
    return low, low + 1


@kernel
def _source(kind: int, low: int, high: int, at: int) -> int:
    """The position whose job the move brings to ``at``."""
    if at > high:
        return at
    if kind == _LEFT:
        return high if at == low else at - 1
    if kind == _RIGHT:
        return low if at == high else at + 1
    return high if at == low else low if at == high else at


def warm_up() -> None:
    zeros = np.zeros(3, np.int64)
    _improve(zeros, zeros, zeros, zeros, zeros, zeros[:1], zeros)


ALGORITHM = Algorithm(
    solve, "descent by shifts and swaps", "heuristic", SearchParameters, warm_up=warm_up
)
