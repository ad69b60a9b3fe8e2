"""The middle level (B2) exactly: a DP whose state is the last group and the cumulative output."""

from typing import NamedTuple

import numpy as np

from optbench.algorithm import Run
from optbench.errors import UnavailableError
from optbench.milp.model import Floats, Indices

from .layout import Layout, check_time, logistics
from .line import Plan

MOST_CELLS = 12_000_000
"""Transitions of one interval times products; they are held in memory."""


class _States(NamedTuple):
    groups: Indices
    counts: Indices
    parents: Indices
    costs: Floats
    made: Indices


def best_plan(layout: Layout, run: Run) -> Plan:
    line = layout.line
    origin = np.zeros(1, np.int64)
    nothing = np.zeros((1, line.contents.shape[1]), np.int64)
    layers = [_States(origin - 1, origin, origin, np.zeros(1), nothing)]
    for interval in range(line.intervals):
        states, groups = layers[-1], np.flatnonzero(line.viable[interval]).tolist()
        befores, sizes = np.unique(states.groups, return_counts=True)
        transitions = sum(
            size * max(0, layout.capacity(interval, before, group) + 1)
            for before, size in zip(befores.tolist(), sizes.tolist(), strict=True)
            for group in groups
        )
        if transitions * nothing.size > MOST_CELLS:
            raise UnavailableError(
                f"the exact DP would need {transitions:,} transitions in interval {interval + 1}; "
                "use the algorithm exact, or fixing with lots=tube"
            )
        parts = [_successors(layout, states, interval, group, run) for group in groups]
        layers.append(_States(*map(np.concatenate, zip(*parts, strict=True))))

    state = layers[-1].costs.argmin()
    controls = []
    for states in reversed(layers[1:]):
        controls.append((states.groups[state], states.counts[state]))
        state = states.parents[state]
    return Plan(*np.array(controls[::-1]).T.copy())


def _successors(layout: Layout, states: _States, interval: int, group: int, run: Run) -> _States:
    line = layout.line
    befores, rows = np.unique(states.groups, return_inverse=True)
    capacities = [layout.capacity(interval, before, group) for before in befores]
    lot_costs = np.full((len(befores), max(0, *capacities) + 1), np.inf)
    for row, (before, capacity) in enumerate(zip(befores, capacities, strict=True)):
        for count in range(capacity + 1):
            check_time(run)
            making = count * layout.regime(interval, before, group, count).cost if count else 0
            lot_costs[row, count] = line.change_costs[before, group] + making
    parents, counts = np.nonzero(np.isfinite(lot_costs)[rows])
    costs = states.costs[parents] + lot_costs[rows[parents], counts]
    made = states.made[parents] + counts[:, None] * line.contents[group]

    kept = _cheapest_of_equal(made, costs)
    costs = costs[kept] + logistics(line, interval, made[kept])
    return _States(np.full(len(kept), group), counts[kept], parents[kept], costs, made[kept])


def _cheapest_of_equal(rows: Indices, costs: Floats) -> Indices:
    sizes = rows.max(axis=0, initial=0) + 1
    if np.log2(sizes).sum() < 62:
        keys = rows @ np.cumprod(np.append(1, sizes[:-1]))
        distinct, labels = np.unique(keys, return_inverse=True)
    else:
        distinct, labels = np.unique(rows, axis=0, return_inverse=True)
    labels = labels.ravel()
    least = np.full(len(distinct), np.inf)
    np.minimum.at(least, labels, costs)
    winners = np.flatnonzero(costs == least[labels])
    kept = np.empty(len(distinct), np.int64)
    kept[labels[winners]] = winners
    return kept
