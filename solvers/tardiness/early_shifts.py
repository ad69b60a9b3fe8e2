"""The heuristic of section 7.2 for the most late jobs: run the punctual ones earlier."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.parameters import Parameters
from optbench.problems.tardiness.types import Instance, Integers, Solution

from .algorithm1 import fill_slots
from .common.schedules import earliest_starts, latest_starts, require_equal_lengths, starts_by_job


class ShiftParameters(Parameters):
    property18: bool = True
    """Whether a punctual job may also take the place of two earlier ones."""


def solve(instance: Instance, parameters: ShiftParameters, run: Run) -> None:
    if instance.objective != "max-late":
        raise UnavailableError("it maximises the late jobs: set objective to max-late")
    require_equal_lengths(instance)

    def report() -> None:
        run.report_solution(Solution(starts=instance.file_times(starts_by_job(instance, order))))

    order = np.array(fill_slots(instance, latest_starts(instance)), np.int64)
    merit, moves = _merit(instance, order), Counter[str]()
    report()
    position = quiet = 0
    while quiet < len(order) and run.remaining:
        quiet += 1
        for kind, moved in _moves(instance, order, position, parameters.property18):
            if (new := _merit(instance, moved)) > merit:
                is_better = new[0] > merit[0]
                order, merit, quiet = moved, new, 0
                moves[kind] += 1
                if is_better:
                    report()
                break
            if not run.remaining:
                break
        position = (position + 1) % len(order)
    run.note(shifts=moves["shift"], exchanges=moves["exchange"])


def _moves(
    instance: Instance, order: Integers, position: int, property18: bool
) -> Iterator[tuple[str, Integers]]:
    """For the job at ``position``, if it is on time and has waited."""
    job, length = order[position], instance.processing
    starts, release = earliest_starts(instance.release[order], length), instance.release[job]
    if starts[position] == release or starts[position] + length > instance.due[job]:
        return
    if property18 and (moved := exchanged(instance, order, position)) is not None:
        yield "exchange", moved
    for target in range(np.searchsorted(starts, release - length, "right"), position):
        yield "shift", np.insert(np.delete(order, position), target, job)


def exchanged(instance: Instance, order: Integers, position: int) -> Integers | None:
    """Property 18, where it applies: j5, at ``position``, changes places with j2 and j3."""
    job, length = order[position], instance.processing
    starts, release = earliest_starts(instance.release[order], length), instance.release[job]
    second = int(np.searchsorted(starts, release)) - 1
    fourth = second + 2
    applies = (
        second >= 1
        and fourth < position
        and release < starts[second] + length
        and starts[second - 1] + length > release - length
        and starts[fourth] == instance.release[order[fourth]] < release + 2 * length
        and starts[position] + length < instance.due[job]
    )
    if not applies:
        return None
    parts = order[:second], [job], order[fourth:position], order[second:fourth]
    return np.concatenate([*parts, order[position + 1 :]])


def _merit(instance: Instance, order: Integers) -> tuple[int, float, int]:
    """Late jobs; then later starts; then punctual jobs further ahead. Least if it is not active."""
    releases, length = instance.release[order], instance.processing
    starts = earliest_starts(releases, length)
    first_releases = np.minimum.accumulate(releases[::-1])[::-1]
    free_from = np.append(0, starts[:-1] + length)
    if (np.maximum(free_from, first_releases) + length <= starts).any():
        return -1, 0, 0
    is_late = starts + length > instance.due[order]
    return int(is_late.sum()), float(starts.sum(dtype=float)), int(np.flatnonzero(is_late).sum())


ALGORITHM = Algorithm(
    solve,
    "for max-late: moves punctual jobs earlier, from algorithm1",
    "heuristic",
    ShiftParameters,
)
