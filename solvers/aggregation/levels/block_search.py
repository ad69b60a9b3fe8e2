"""The upper level (B3) by the paper's sequential fixing of variables."""

from collections.abc import Callable

import numpy as np

from optbench.algorithm import Run

from . import tube
from .layout import Candidate, Incumbent, Layout, check_time
from .line import Design, Plan
from .tact_times import balance
from .tube_kernels import Stages, search_tube

Planner = Callable[[Design, Plan | None], Candidate]
"""Solves the middle level for a design; it may start from the plan of a similar one."""


def first_candidate(planner: Planner, blocks: int) -> Candidate:
    """The better of aggregating all blocks and none."""
    designs = dict.fromkeys([(False,) * blocks, (True,) * blocks])
    return max((planner(design, None) for design in designs), key=lambda found: found.profit)


def fix_sequentially(planner: Planner, current: Candidate, run: Run) -> Candidate:
    """Flip the best of the blocks not yet flipped, for as long as the profit grows."""
    free = list(range(len(current.layout.design)))
    while free:
        best, flipped = current, None
        for block in free:
            check_time(run)
            design = list(current.layout.design)
            design[block] = not design[block]
            neighbour = planner(tuple(design), current.plan)
            if neighbour.profit > best.profit:
                best, flipped = neighbour, block
        if flipped is None:
            break
        current = best
        free.remove(flipped)
    return current


def plan_by_tube(
    layout: Layout,
    start: Plan | None,
    incumbent: Incumbent,
    run: Run,
    width: int,
    counts_production: bool = True,
) -> Candidate:
    stages = tube.stages_of(layout, run)
    if start is None:
        start = incumbent.offer(layout.priced(tube.greedy_plan(stages, counts_production))).plan
    return incumbent.offer(layout.priced(tube.wander(stages, layout.trimmed(start), width, run)))


def warm_up() -> None:
    vector, matrix, cube = np.ones(1), np.ones((1, 1)), np.ones((1, 1, 1))
    balance(matrix, vector, vector, np.zeros(1, np.int64), vector, vector, 1.0)
    capacities, contents = cube.astype(np.int64), matrix.astype(np.int64)
    stages = Stages(cube, cube, capacities, vector, matrix, matrix, contents, *[matrix] * 3)
    search_tube(stages, *tube.greedy_plan(stages, True), 1, 1, 1)
