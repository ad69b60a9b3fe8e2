"""Checks a schedule and recomputes its objective, in exact arithmetic."""

import math
from fractions import Fraction
from itertools import pairwise

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.tardiness.types import Instance, Solution

_LATEST_START = 10**18
_NOISE_IN_LAST_PLACES = 8
Time = int | Fraction


def check(instance: Instance, solution: Solution) -> Evaluation:
    if len(solution.starts) != instance.job_count:
        detail = f"{len(solution.starts)} starts for {instance.job_count} jobs"
        raise InvalidSolutionError("jobs", detail)
    if any(abs(start) > _LATEST_START for start in solution.starts):
        raise InvalidSolutionError("format", f"a start lies beyond {_LATEST_START:.0e}")
    starts = [_scaled(start, instance.time_scale) for start in solution.starts]
    names, lengths = instance.names, instance.lengths.tolist()
    for name, start, release in zip(names, starts, instance.release.tolist(), strict=True):
        if start < release:
            raise InvalidSolutionError("release", f"job {name} starts before its release")
    order = sorted(range(len(starts)), key=starts.__getitem__)
    for first, second in pairwise(order):
        if starts[second] < starts[first] + lengths[first]:
            detail = f"job {names[second]} starts before job {names[first]} ends"
            raise InvalidSolutionError("overlap", detail)
    if instance.objective != "tardiness":
        _require_active(instance, starts, order)

    ends = [start + length for start, length in zip(starts, lengths, strict=True)]
    delays = [max(0, end - due) for end, due in zip(ends, instance.due.tolist(), strict=True)]
    cost = sum(w * delay for w, delay in zip(instance.weight.tolist(), delays, strict=True))
    details = {
        "weighted_tardiness": float(cost / (instance.time_scale * instance.weight_scale)),
        "makespan": float(max(ends) / instance.time_scale),
        "total_completion": float(sum(ends) / instance.time_scale),
        "late_jobs": sum(delay > 0 for delay in delays),
    }
    figure = {
        "tardiness": "weighted_tardiness",
        "max-makespan": "makespan",
        "max-completion": "total_completion",
        "max-late": "late_jobs",
    }[instance.objective]
    return Evaluation(details[figure], details=details)


def _scaled(start: float, scale: int) -> Time:
    """A start such as 0.1 + 0.2 means 0.3, though its float differs in the last place."""
    if isinstance(start, int):
        return start * scale
    exact = Fraction(start) * scale
    is_whole = abs(exact - round(exact)) <= _NOISE_IN_LAST_PLACES * math.ulp(start) * scale
    return round(exact) if is_whole else exact


def _require_active(instance: Instance, starts: list[Time], order: list[int]) -> None:
    release, lengths = instance.release.tolist(), instance.lengths.tolist()
    soonest_ends = (instance.release + instance.lengths)[order]
    ordered_lengths = instance.lengths[order]
    soonest_end = shortest = math.inf  # among the jobs from this position on
    for position in reversed(range(len(order))):
        job, previous = order[position], order[position - 1]
        start, free_from = starts[job], starts[previous] + lengths[previous] if position else 0
        if start > max(free_from, release[job]):
            raise InvalidSolutionError("active", f"job {instance.names[job]} could start earlier")
        soonest_end = min(soonest_end, release[job] + lengths[job])
        shortest = min(shortest, lengths[job])
        gap = math.floor(start - free_from)
        if soonest_end <= start and shortest <= gap:
            fits = (soonest_ends[position:] <= int(start)) & (ordered_lengths[position:] <= gap)
            if fits.any():
                moved, kept = instance.names[order[position + fits.argmax()]], instance.names[job]
                raise InvalidSolutionError("active", f"job {moved} fits the gap before job {kept}")
