"""The branch and bound of section 5: level j chooses the start of the job in row j."""

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.kernels import kernel
from optbench.parameters import Parameters
from optbench.problems.tardiness.types import Instance, Integers

from .common.incumbent import Incumbent
from .common.schedules import require_equal_lengths, require_tardiness

MOST_JOBS = 100
_WORK_PER_SLICE = 5_000_000
_FAR = 1 << 60
_RELEASE, _DUE, _WEIGHT = range(3)
_START, _COST_BEFORE, _NEXT, _COUNT, _NODES, _BEST_START = range(6)


class BranchingParameters(Parameters):
    property1: bool = True
    """Whether to prune pairs of jobs that Property 1 puts in the other order."""


def solve(instance: Instance, parameters: BranchingParameters, run: Run) -> None:
    require_tardiness(instance, MOST_JOBS)
    require_equal_lengths(instance)
    count, length = instance.job_count, instance.processing
    jobs = np.array([instance.release, instance.due, instance.weight])
    levels = np.zeros((6, count), np.int64)
    levels[_COUNT, 0] = -1
    options = np.zeros((count, 3 * (count + 1) ** 2), np.int64)
    best, level, upper = Incumbent(instance, run), 0, _FAR
    steps = _WORK_PER_SLICE // count**2
    while level >= 0 and run.remaining:
        level, upper = _search(
            jobs, length, parameters.property1, levels, options, level, upper, steps
        )
        if upper < _FAR:
            best.offer(np.argsort(levels[_BEST_START]))
    run.note(nodes=int(levels[_NODES].sum()), nodes_by_level=levels[_NODES].tolist())
    if level < 0:
        best.declare_optimal()


@kernel
def _search(
    jobs: Integers,
    length: int,
    property1: bool,
    levels: Integers,
    options: Integers,
    job: int,
    upper: int,
    steps: int,
) -> tuple[int, int]:
    """Depth first, earliest start first. Returns the level reached, -1 at the end, and UB."""
    starts = levels[_START]
    placed = np.empty(len(starts), np.int64)
    for _ in range(steps):
        if job < 0:
            break
        if levels[_COUNT, job] < 0:
            cost_left = upper - 1 - levels[_COST_BEFORE, job]
            latest = _FAR
            if jobs[_WEIGHT, job]:
                latest = jobs[_DUE, job] - length + cost_left // jobs[_WEIGHT, job]
            levels[_COUNT, job] = _list_starts(
                jobs[_RELEASE], length, starts, job, latest, placed, options[job]
            )
            levels[_NEXT, job] = 0
        if levels[_NEXT, job] == levels[_COUNT, job]:
            job -= 1
            continue
        start = starts[job] = options[job, levels[_NEXT, job]]
        levels[_NEXT, job] += 1
        delay = max(0, start + length - jobs[_DUE, job])
        cost = levels[_COST_BEFORE, job] + jobs[_WEIGHT, job] * delay
        if cost >= upper:
            job -= 1  # later starts cost no less
        elif not (property1 and _breaks_property1(jobs, length, starts, job)):
            levels[_NODES, job] += 1
            if job + 1 < len(starts):
                job += 1
                levels[_COST_BEFORE, job], levels[_COUNT, job] = cost, -1
            else:
                upper = cost
                for other in range(len(starts)):
                    levels[_BEST_START, other] = starts[other]
    return job, upper


@kernel
def _list_starts(
    release: Integers,
    length: int,
    starts: Integers,
    job: int,
    latest: int,
    placed: Integers,
    found: Integers,
) -> int:
    """Theta_j up to ``latest``, rising, gap by gap between the placed jobs. Returns its size."""
    for other in range(job):
        _insert(placed, other, starts[other])
    unplaced, size = len(release) - job - 1, 0
    for gap in range(job + 1):
        before = placed[gap - 1] if gap else -_FAR
        after = placed[gap] if gap < job else _FAR
        low, high = max(before + length, release[job]), min(after - length, latest)
        if low > high:
            continue
        if low == release[job]:
            size = _insert(found, size, low)
        for start in range(
            before + length, min(before + (unplaced + 1) * length, high) + 1, length
        ):
            if start >= low:  # Omega_1
                size = _insert(found, size, start)
        aligned = low
        for other in range(job + 1, len(release)):
            if release[other] > before + length:
                last = min(release[other] + unplaced * length, high)
                for start in range(release[other] + length, last + 1, length):
                    if start >= low:  # Omega_2
                        size = _insert(found, size, start)
                        if start > aligned and (after - start) % length == 0:
                            aligned = start
        if gap < job:
            for start in range(after - unplaced * length, high + 1, length):
                if start >= aligned:  # Omega_3
                    size = _insert(found, size, start)
    return size


@kernel
def _insert(rising: Integers, size: int, value: int) -> int:
    at = size
    while at and rising[at - 1] > value:
        at -= 1
    if at and rising[at - 1] == value:
        return size
    for moved in range(size, at, -1):
        rising[moved] = rising[moved - 1]
    rising[at] = value
    return size + 1


@kernel
def _breaks_property1(jobs: Integers, length: int, starts: Integers, job: int) -> bool:
    """Whether the job should change places with one placed before it.

    Every rule of the property compares the two orders' costs. Ties go to the earlier due date,
    then the larger weight, then the earlier row, so that the rules cannot contradict each other.
    """
    for other in range(job):
        first, second = (other, job) if starts[other] < starts[job] else (job, other)
        if jobs[_RELEASE, second] > starts[first]:
            continue
        early, late = starts[first] + length, starts[second] + length
        due1, due2 = jobs[_DUE, first], jobs[_DUE, second]
        weight1, weight2 = jobs[_WEIGHT, first], jobs[_WEIGHT, second]
        loss = weight1 * (max(late, due1) - max(early, due1))
        gain = weight2 * (max(late, due2) - max(early, due2))
        if gain > loss:
            return True
        if gain == loss and (weight2 >= weight1 or late <= due1):  # rule 1 or 2(a)
            is_heavier = weight2 > weight1 or (weight2 == weight1 and second < first)
            if due2 < due1 or (due2 == due1 and is_heavier):
                return True
    return False


def _warm_up() -> None:
    table = np.zeros((6, 1), np.int64)
    _search(table, 1, True, table, table, 0, 0, 0)


ALGORITHM = Algorithm(
    solve,
    "the paper's branch and bound over starts",
    "exact",
    BranchingParameters,
    warm_up=_warm_up,
)
