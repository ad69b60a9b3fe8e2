"""The polynomial special cases of sections 1 and 4, by a dynamic program over intervals.

Given a ranking, no job starts while one of higher rank waits. The table holds, for two starts s
and e, the least cost of running between them the jobs ranked so far that are released in (s, e].
"""

from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.kernels import kernel
from optbench.parameters import Parameters
from optbench.problems.tardiness.types import Instance, Integers

from .common.incumbent import Incumbent
from .common.schedules import (
    Floats,
    candidate_starts,
    job_costs,
    require_equal_lengths,
    require_tardiness,
)

MOST_JOBS = 200
MOST_STARTS = 2500


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    require_tardiness(instance, MOST_JOBS)
    require_equal_lengths(instance)
    times = candidate_starts(instance)
    if len(times) > MOST_STARTS:
        raise UnavailableError(f"it takes at most {MOST_STARTS:,} possible starts; use exact")
    ranking = np.lexsort((instance.due, -instance.weight))
    best = Incumbent(instance, run)
    if (starts := _best_starts(instance, ranking, times, run)) is None:
        return
    best.offer(np.argsort(starts))
    if _is_agreeable(instance, ranking):
        run.note(special_case="agreeable")
        best.declare_optimal()
        return
    for job in ranking:
        if _is_agreeable(instance, others := ranking[ranking != job]):
            run.note(special_case="agreeable but for one job")
            _try_each_start(best, job, others, times)
            return


def _is_agreeable(instance: Instance, ranking: Integers) -> bool:
    """Whether no heavier job is due later, so that rule 1 of Property 1 proves the ranking."""
    return bool((np.diff(instance.due[ranking]) >= 0).all())


def _try_each_start(best: Incumbent, job: int, others: Integers, times: Integers) -> None:
    instance = best.instance
    for start in times[times >= instance.release[job]]:
        if job_costs(instance, job, start) >= best.cost:
            break
        clear = times[np.abs(times - start) >= instance.processing]
        if (starts := _best_starts(instance, others, clear, best.run)) is not None:
            starts[job] = start
            best.offer(np.argsort(starts))
        elif not best.run.remaining:
            return
    best.declare_optimal()


def _best_starts(
    instance: Instance, ranking: Integers, times: Integers, run: Run
) -> Integers | None:
    """By job. None if the ranked jobs do not fit ``times``, or the run's time is up."""
    length = instance.processing
    beyond = max(times.max(initial=0), instance.release.max()) + length
    points = np.concatenate([[-length], times, [beyond]])
    table = np.where(points[:, None] + length <= points, 0.0, np.inf)
    firsts = np.searchsorted(points, instance.release[ranking]).tolist()
    choices = []
    for job, first in zip(ranking, firsts, strict=True):
        costs = job_costs(instance, job, points).astype(float)
        choices.append(np.zeros((first, len(points) - first), np.int16))
        for row in range(first):
            if not run.remaining:
                return None
            _add_job(table, costs, row, first, choices[-1][row])
    if np.isinf(table[0, -1]):
        return None
    starts, taken = np.zeros(instance.job_count, np.int64), [0, len(points) - 1]
    for job, first, choice in reversed(list(zip(ranking, firsts, choices, strict=True))):
        at = bisect_right(taken, first - 1)
        taken.insert(at, int(choice[taken[at - 1], taken[at] - first]))
        starts[job] = points[taken[at]]
    return starts


@kernel
def _add_job(table: Floats, costs: Floats, row: int, first: int, choice: NDArray[np.int16]) -> None:
    """Update the intervals from point ``row`` that hold a job released at point ``first``."""
    size = len(costs)
    least = np.full(size, np.inf)
    for start in range(first, size):
        before = table[row, start] + costs[start]
        if before < np.inf:
            for end in range(start + 1, size):
                if before + table[start, end] < least[end]:
                    least[end], choice[end - first] = before + table[start, end], start
        table[row, start] = least[start]


def _warm_up() -> None:
    _add_job(np.zeros((1, 1)), np.zeros(1), 0, 1, np.zeros(1, np.int16))


ALGORITHM = Algorithm(
    solve,
    "the best order that serves heavier jobs first; exact in the polynomial special cases",
    "heuristic",
    warm_up=_warm_up,
)
