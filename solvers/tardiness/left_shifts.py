"""Property 6: the best way to shift several jobs left at once, and a descent by such shifts."""

from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.parameters import Parameters, comma_separated
from optbench.problems.tardiness.types import Instance, Integers

from . import local_search
from .common.incumbent import Incumbent
from .common.schedules import heaviest_first, job_costs, require_tardiness, starts_by_job

MOST_JOBS = 500


class ShiftParameters(Parameters):
    order: Annotated[tuple[int, ...] | None, comma_separated] = None
    """The order to improve, as rows counted from 1. Default: a local optimum of single shifts."""
    shifted: Annotated[tuple[int, ...] | None, comma_separated] = None
    """N': the rows to shift, once, in the order that they shall have. Default: a descent by the
    k heaviest late jobs, for every k."""


class _State(NamedTuple):
    end: int
    cost: int
    job: int
    previous: "_State | None"


def solve(instance: Instance, parameters: ShiftParameters, run: Run) -> None:
    require_tardiness(instance, MOST_JOBS)
    best, count = Incumbent(instance, run), instance.job_count
    shifted = _jobs("shifted", parameters.shifted or (), count)
    if parameters.order is None:
        order = heaviest_first(instance)
        start = Incumbent(instance, run, is_part=True) if shifted else best
        local_search.descend(start, order, ["left"])
        order = start.order
    else:
        order = np.array(_jobs("order", parameters.order, count), np.int64)
        if len(order) < count:
            raise UnavailableError(f"order: it has {len(order)} of the {count} rows")
    if shifted:
        best.offer(best_left_shifts(instance, order, shifted))
        return
    best.offer(order)
    cost = None
    while best.cost != cost:
        cost = best.cost
        for jobs in _heaviest_late_jobs(instance, best.order):
            if not run.remaining:
                return
            best.offer(best_left_shifts(instance, best.order, jobs))
        local_search.descend(best, best.order, ["left"])


def best_left_shifts(instance: Instance, order: Integers, shifted: Sequence[int]) -> Integers:
    """The cheapest order with ``shifted`` in that order, each ahead of all others that it preceded.

    It merges two chains. A pair of their beginnings keeps the undominated ends and costs.
    """
    release, due, weight, lengths = (
        column.tolist()
        for column in (instance.release, instance.due, instance.weight, instance.lengths)
    )

    def followed(front: list[_State], job: int) -> Iterator[_State]:
        for state in front:
            end = max(state.end, release[job]) + lengths[job]
            yield _State(end, state.cost + weight[job] * max(0, end - due[job]), job, state)

    stays = ~np.isin(order, shifted)
    others, others_before = order[stays].tolist(), np.cumsum(stays)[np.argsort(order)]
    fronts: list[list[_State]] = [[] for _ in range(len(others) + 1)]
    fronts[0] = [_State(0, 0, -1, None)]
    for placed in range(len(shifted) + 1):
        most = others_before[shifted[placed]] if placed < len(shifted) else len(others)
        for passed in range(len(others) + 1):
            states = (
                list(followed(fronts[passed], shifted[placed - 1])) if placed else fronts[passed]
            )
            if passed:
                states += followed(fronts[passed - 1], others[passed - 1])
            fronts[passed] = _undominated(states) if passed <= most else []
    state, jobs = fronts[-1][-1], []
    while state.previous is not None:
        jobs.append(state.job)
        state = state.previous
    return np.array(jobs[::-1], np.int64)


def _undominated(states: list[_State]) -> list[_State]:
    """The cheapest comes last."""
    front: list[_State] = []
    for state in sorted(states, key=lambda state: state[:2]):
        if not front or state.cost < front[-1].cost:
            front.append(state)
    return front


def _heaviest_late_jobs(instance: Instance, order: Integers) -> Iterator[list[int]]:
    late = order[job_costs(instance, order, starts_by_job(instance, order)[order]) > 0]
    ranks = np.argsort(np.argsort(-instance.weight[late], kind="stable"))
    return (late[ranks < size].tolist() for size in range(2, len(late) + 1))


def _jobs(name: str, rows: Sequence[int], count: int) -> list[int]:
    if len(set(rows)) < len(rows) or not all(1 <= row <= count for row in rows):
        raise UnavailableError(f"{name}: give rows from 1 to {count}, none of them twice")
    return [row - 1 for row in rows]


ALGORITHM = Algorithm(
    solve,
    "the best left shifts of a set of jobs at once",
    "heuristic",
    ShiftParameters,
    warm_up=local_search.warm_up,
)
