"""Splits the jobs where the machine is sure to be idle, and joins the blocks' results."""

import numpy as np

from optbench.problems.tardiness.types import Instance, Integers

from ..common.incumbent import Incumbent
from .block_search import BlockSearch

_SECONDS_BETWEEN_REPORTS = 0.1


def search_blocks(best: Incumbent) -> None:
    """Every block gets a schedule and a bound before any gets a proof."""
    run, blocks = best.run, _independent_blocks(best.instance)
    parts = [Incumbent(_part(best.instance, jobs), run, is_part=True) for jobs in blocks]
    searches = sorted(map(BlockSearch, parts), key=lambda search: search.best.instance.job_count)

    def report() -> float:
        """Returns when the next report is due."""
        if sum(part.cost for part in parts) < best.cost:
            orders = [jobs[part.order] for jobs, part in zip(blocks, parts, strict=True)]
            best.offer(np.concatenate(orders))
        best.raise_bound(sum(part.bound for part in parts))
        return run.elapsed + _SECONDS_BETWEEN_REPORTS

    due = 0.0
    for stage in (BlockSearch.find_schedule, BlockSearch.find_bound, BlockSearch.prove):
        for search in searches:
            for _ in () if search.is_over else stage(search):
                if run.elapsed >= due:
                    due = report()
        report()
        if stage is BlockSearch.find_bound:
            run.note(root_bound=best.in_file_units(best.bound))
    run.note(blocks=len(blocks), iterations=sum(search.ascent.iterations for search in searches))
    if obstacles := [
        search.obstacle for search in searches if search.obstacle and not search.is_over
    ]:
        run.report_doubt(obstacles[0])


def _independent_blocks(instance: Instance) -> list[Integers]:
    """A block ends, in whatever order it runs, before the next one's first release."""
    arrivals = np.argsort(instance.release, kind="stable")
    release, lengths = instance.release[arrivals].tolist(), instance.lengths[arrivals].tolist()
    cuts, work = [], 0
    for at in range(1, len(arrivals)):
        work += lengths[at - 1]
        if release[at - 1] + work <= release[at]:
            cuts.append(at)
            work = 0
    return np.split(arrivals, cuts)


def _part(instance: Instance, jobs: Integers) -> Instance:
    """Its time starts at 0."""
    origin = instance.release[jobs].min()
    release, due = instance.release[jobs] - origin, instance.due[jobs] - origin
    return Instance(release, due, instance.weight[jobs], 1).with_lengths(instance.lengths[jobs])
