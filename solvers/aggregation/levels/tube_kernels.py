"""One pass of the wandering tube, and its greedy start."""

from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel
from optbench.milp.model import Floats, Indices

REACH = 2
"""Counts are tried up to this many steps either side of the reference."""


class Stages(NamedTuple):
    """The middle level under one design. Row -1 of ``before`` is the initial state."""

    cycle_times: Floats
    """By interval, group and point of the frontier; ascending."""
    cycle_costs: Floats
    capacities: Indices
    """By interval, group before and group; negative where the step is barred."""
    durations: Floats
    change_costs: Floats
    change_times: Floats
    contents: Indices
    demanded: Floats
    holding: Floats
    backlog: Floats


@kernel
def _lot_cost(stages: Stages, interval: int, before: int, group: int, count: int) -> float:
    """Changeover and production, read off the chords of the frontier."""
    cost = stages.change_costs[before, group]
    if count == 0:
        return cost
    times, costs = stages.cycle_times[interval, group], stages.cycle_costs[interval, group]
    allowed = (stages.durations[interval] - stages.change_times[before, group]) / count
    allowed = max(allowed, times[0])
    for point in range(1, len(times)):
        if allowed < times[point]:
            share = (allowed - times[point - 1]) / (times[point] - times[point - 1])
            return cost + count * (costs[point - 1] + share * (costs[point] - costs[point - 1]))
    return cost + count * costs[-1]


@kernel
def greedy(stages: Stages, counts_production: bool) -> tuple[Indices, Indices]:
    """In each interval, the control that costs least there. That cost is convex in the count."""
    intervals, products = stages.demanded.shape
    groups, counts = np.zeros(intervals, np.int64), np.zeros(intervals, np.int64)
    made = np.zeros(products)
    before = np.int64(-1)
    for interval in range(intervals):
        least = np.inf
        for group in range(len(stages.contents)):
            low, high = np.int64(0), stages.capacities[interval, before, group]
            while low <= high:
                middle = (low + high) // 2
                rise = 0.0
                for count in range(middle, min(middle + 1, high) + 1):
                    cost = 0.0
                    if counts_production:
                        cost = _lot_cost(stages, interval, int(before), group, count)
                    for product in range(products):
                        stock = made[product] + count * stages.contents[group, product]
                        stock -= stages.demanded[interval, product]
                        held = stock * stages.holding[interval, product]
                        cost += max(held, -stock * stages.backlog[interval, product])
                    if cost < least:
                        least, groups[interval], counts[interval] = cost, group, count
                    rise = cost - rise
                if rise < 0:
                    low = middle + 2
                else:
                    high = middle - 1
        before = groups[interval]
        for product in range(products):
            made[product] += counts[interval] * stages.contents[before, product]
    return groups, counts


@kernel
def _logistics(
    stocks: Floats, holding: Floats, backlog: Floats, interval: int, product: int, offset: int
) -> tuple[float, float]:
    """What a product costs in this interval and in the later ones, with its stocks shifted."""
    now = later = 0.0
    for at in range(len(stocks) - 1, interval - 1, -1):
        later += now
        stock = stocks[at, product] + offset
        now = max(stock * holding[at, product], -stock * backlog[at, product])
    return now, later


@kernel
def search_tube(
    stages: Stages, groups: Indices, counts: Indices, step: int, radius: int, width: int
) -> tuple[Indices, Indices, float]:
    """The DP over states whose cumulative output is within ``radius`` of the given plan's.

    Each interval keeps ``width`` states per group: those that would cost least if the given plan
    were followed from there on. So the result is never worse than that plan.
    """
    intervals, products = stages.demanded.shape
    contents, holding, backlog = stages.contents, stages.holding, stages.backlog
    group_count = len(contents)
    stocks = _stocks(stages, groups, counts)

    shape = (intervals + 1, group_count * width)
    costs, scores = np.empty(shape), np.empty(shape)
    parents, lots = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    offsets = np.zeros((intervals + 1, group_count * width, products), np.int64)
    idle, offset = np.zeros(products, np.int64), np.zeros(products, np.int64)
    idle_now, idle_later = np.empty(products), np.empty(products)
    worst, sizes = np.zeros(group_count, np.int64), np.zeros(group_count, np.int64)
    for group in range(group_count):
        for product in range(products):
            sizes[group] += contents[group, product]
    for interval in range(intervals + 1):
        for state in range(shape[1]):
            costs[interval, state] = scores[interval, state] = np.inf
    costs[0, 0] = 0.0
    for interval in range(intervals):
        stage, reference = interval + 1, groups[interval]
        for group in range(group_count):
            worst[group] = group * width
        for parent in range(shape[1]):
            if costs[interval, parent] == np.inf:
                continue
            before = parent // width if interval else -1
            # A lot changes few products, so first price them all as if nothing were made.
            for product in range(products):
                missed = counts[interval] * contents[reference, product]
                idle[product] = offsets[interval, parent, product] - missed
                idle_now[product], idle_later[product] = _logistics(
                    stocks, holding, backlog, interval, product, idle[product]
                )
            for group in range(group_count):
                capacity = stages.capacities[interval, before, group]
                if capacity < 0:
                    continue
                centre = counts[interval] * sizes[reference] // sizes[group]
                cheapest = stages.cycle_costs[interval, group, -1]
                first, tried = group * width, -1
                for choice in range(-REACH - 1, REACH + 2):
                    count = max(0, min(centre + choice * step, capacity))
                    if abs(choice) > REACH:
                        count = capacity if choice > 0 else 0
                    if count <= tried:
                        continue
                    tried = count
                    distance = 0
                    for product in range(products):
                        offset[product] = idle[product] + count * contents[group, product]
                        distance = max(distance, abs(offset[product]))
                    if distance > radius:
                        continue
                    cost, ahead = costs[interval, parent], 0.0
                    for product in range(products):
                        now, later = idle_now[product], idle_later[product]
                        if offset[product] != idle[product]:
                            now, later = _logistics(
                                stocks, holding, backlog, interval, product, offset[product]
                            )
                        cost += now
                        ahead += later
                    slot = worst[group]
                    least_making = count * cheapest
                    if cost + ahead + least_making >= scores[stage, slot]:
                        continue
                    cost += _lot_cost(stages, interval, before, group, count)
                    slot = _slot_for(offset, offsets, scores, stage, first, width, slot)
                    if cost + ahead >= scores[stage, slot]:
                        continue
                    costs[stage, slot], scores[stage, slot] = cost, cost + ahead
                    parents[stage, slot], lots[stage, slot] = parent, count
                    for product in range(products):
                        offsets[stage, slot, product] = offset[product]
                    worst[group] = _worst_state(scores, stage, first, width, worst[group])
    return _trace_back(costs, parents, lots, width)


@kernel
def _stocks(stages: Stages, groups: Indices, counts: Indices) -> Floats:
    """What the plan leaves after each interval, by product; a backlog is negative."""
    intervals, products = stages.demanded.shape
    stocks = np.empty((intervals, products))
    for product in range(products):
        made = 0
        for interval in range(intervals):
            made += counts[interval] * stages.contents[groups[interval], product]
            stocks[interval, product] = made - stages.demanded[interval, product]
    return stocks


@kernel
def _slot_for(
    offset: Indices,
    offsets: Indices,
    scores: Floats,
    stage: int,
    first: int,
    width: int,
    worst: int,
) -> int:
    """The state that a new one competes with: that of the same output, or else the worst."""
    slot = worst
    for state in range(first, first + width):
        is_same = scores[stage, state] < np.inf
        for product in range(len(offset)):
            is_same &= offsets[stage, state, product] == offset[product]
        if is_same:
            slot = state
    return slot


@kernel
def _worst_state(scores: Floats, stage: int, first: int, width: int, worst: int) -> int:
    """Of a group's states; ``worst`` stays on a tie."""
    for state in range(first, first + width):
        if scores[stage, state] > scores[stage, worst]:
            worst = state
    return worst


@kernel
def _trace_back(
    costs: Floats, parents: Indices, lots: Indices, width: int
) -> tuple[Indices, Indices, float]:
    """The groups and counts that lead to the cheapest final state, and its cost."""
    intervals, state = len(costs) - 1, 0
    for other in range(costs.shape[1]):
        if costs[intervals, other] < costs[intervals, state]:
            state = other
    least = costs[intervals, state]
    groups, counts = np.zeros(intervals, np.int64), np.zeros(intervals, np.int64)
    for stage in range(intervals, 0, -1):
        groups[stage - 1], counts[stage - 1] = state // width, lots[stage, state]
        state = parents[stage, state]
    return groups, counts, least
