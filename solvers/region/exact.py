"""The volume of a given order, or the order of largest volume."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from optbench.algorithm import Algorithm, Run
from optbench.problems.region import magnitudes
from optbench.problems.region.types import Instance, Interval

from .best_order import branching, insertion_search
from .common import measuring
from .common.measuring import VolumeParameters, log_probability, measure
from .midpoint import midpoint_order

_JOBS_PER_BLOCK = 9


@dataclass
class Group:
    """Jobs that overlap no others, so that their order is a problem of its own."""

    intervals: list[Interval]
    """In the best order known."""
    jobs: list[list[int]]
    """Those of each interval; only equal fixed jobs share one."""
    log_bound: float = 0.0
    is_proved: bool = False

    def rearrange(self, order: list[int]) -> None:
        self.intervals = [self.intervals[at] for at in order]
        self.jobs = [self.jobs[at] for at in order]


def solve(instance: Instance, parameters: VolumeParameters, run: Run) -> None:
    if instance.order is not None:
        solution, log10_volume = measure(instance, instance.order, parameters.arithmetic)
        run.report_solution(solution)
        _report_bound(run, log10_volume)
        return
    groups = _independent_groups(instance)

    def report() -> None:
        order = [job for group in groups for jobs in group.jobs for job in jobs]
        solution, log10_volume = measure(instance, order, parameters.arithmetic)
        run.report_solution(solution)
        gaps = (g.log_bound - log_probability(g.intervals) for g in groups if not g.is_proved)
        _report_bound(run, log10_volume + max(0.0, math.fsum(gaps)) / math.log(10))

    report()
    reserve = 3 * run.elapsed + 0.05  # for one more slice of work and the last report

    def clock(share: float = 1.0) -> Callable[[], bool]:
        stop = reserve + (1 - share) * max(0.0, run.remaining - reserve)
        return lambda: run.remaining > stop

    pending = sorted((g for g in groups if not g.is_proved), key=lambda group: len(group.jobs))
    for at, group in enumerate(pending):
        group.rearrange(insertion_search.improve(group.intervals, clock(1 / (len(pending) - at))))
    if pending:
        report()
    nodes = 0
    # A first round with shared time gives every group a bound before a hard one takes the rest.
    for is_shared in (True, False):
        unfinished = []
        for at, group in enumerate(pending):
            has_time = clock(1 / (len(pending) - at) if is_shared else 1.0)
            outcome = branching.search(group.intervals, range(len(group.jobs)), has_time)
            if outcome is None:
                group.log_bound = min(group.log_bound, _bound_by_blocks(group, has_time))
            else:
                group.rearrange(outcome.order)
                group.log_bound = min(group.log_bound, outcome.log_bound)
                group.is_proved = outcome.is_proved
                nodes += outcome.nodes
            if not group.is_proved and not has_time():
                unfinished.append(group)
        if pending:
            report()
        pending = unfinished if clock()() else []
    run.note(nodes=nodes, groups=len(groups), proved_groups=sum(g.is_proved for g in groups))


def _independent_groups(instance: Instance) -> list[Group]:
    """From left to right, each in midpoint order."""
    intervals = instance.intervals
    group_of: dict[int, int] = {}
    count, reach = 0, -1
    for job in sorted(range(instance.job_count), key=intervals.__getitem__):
        count += intervals[job][0] >= reach
        group_of[job], reach = count - 1, max(reach, intervals[job][1])
    groups = [Group([], []) for _ in range(count)]
    for job in midpoint_order(instance):
        group, (lower, upper) = groups[group_of[job]], intervals[job]
        if lower == upper and group.intervals[-1:] == [(lower, upper)]:
            group.jobs[-1].append(job)
        else:
            group.intervals.append((lower, upper))
            group.jobs.append([job])
    for group in groups:
        # Without a nested pair, the exchange argument of ``branching`` fixes the whole order.
        group.is_proved = all(
            list(ends) == sorted(ends) for ends in zip(*group.intervals, strict=True)
        )
    return groups


def _bound_by_blocks(group: Group, has_time: Callable[[], bool]) -> float:
    """A sorted order is sorted on each of any disjoint blocks, and those events are independent."""
    total = 0.0
    for start in range(0, len(group.intervals), _JOBS_PER_BLOCK):
        block = group.intervals[start : start + _JOBS_PER_BLOCK]
        if has_time() and (outcome := branching.search(block, range(len(block)), has_time)):
            total += outcome.log_bound
    return total


def _report_bound(run: Run, log10_volume: float) -> None:
    bound, size = magnitudes.as_objective(log10_volume)
    run.report_bound(bound, [size])


def _warm_up() -> None:
    measuring.warm_up()
    nested = [(0, 5), (1, 4), (2, 3)]
    branching.search(nested, insertion_search.improve(nested, lambda: True), lambda: True)


ALGORITHM = Algorithm(
    solve,
    "the true volume of a given order, or else the best order by branch and bound",
    "exact",
    VolumeParameters,
    warm_up=_warm_up,
    revision=3,
)
