"""The middle level (B2) by the wandering tube: a DP near the best plan so far, again and again."""

import numpy as np

from optbench.algorithm import Run

from .cycles import FRONTIER_POINTS
from .layout import Layout, check_time
from .line import TIME_SLACK, Plan
from .tube_kernels import Stages, greedy, search_tube

_STEPS_PER_CAPACITY = 8
_LEAST_GAIN = 1e-9


def stages_of(layout: Layout, run: Run) -> Stages:
    line = layout.line
    times, costs = np.ones((2, *line.viable.shape, FRONTIER_POINTS))
    for interval, group in np.argwhere(line.viable).tolist():
        check_time(run)
        frontier = layout.cycle(interval, group).frontier
        times[interval, group] = [regime.time for regime in frontier]
        costs[interval, group] = [regime.cost for regime in frontier]
    available = line.durations[:, None, None] - line.change_times
    fitting = np.floor(available * TIME_SLACK / times[:, None, :, 0])
    capacities = np.clip(fitting, -1, np.where(line.viable, line.max_counts, -1)[:, None])
    return Stages(
        times,
        costs,
        capacities.astype(np.int64),
        line.durations,
        line.change_costs,
        line.change_times,
        line.contents,
        line.demanded,
        line.holding,
        line.backlog,
    )


def greedy_plan(stages: Stages, counts_production: bool) -> Plan:
    return Plan(*greedy(stages, counts_production))


def wander(stages: Stages, plan: Plan, width: int, run: Run) -> Plan:
    """The tube starts wide enough for any change of group, and narrows when it finds nothing."""
    step = max(1, -(-int(stages.capacities.max()) // _STEPS_PER_CAPACITY))
    radius_per_step = _STEPS_PER_CAPACITY * int(stages.contents.max())
    least = np.inf
    while step and run.remaining:
        groups, counts, cost = search_tube(stages, *plan, step, step * radius_per_step, width)
        if cost < least * (1 - _LEAST_GAIN):
            plan, least = Plan(groups, counts), cost
        else:
            step //= 2
    return plan
