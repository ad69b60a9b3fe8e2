"""A graph of nested choices, and the passes that find the cheapest, soften it and prune it.

A node takes one of its arcs, and an arc needs all its tails, which are leaves or earlier nodes.
The last node is the root. Leaves have values that the caller sets, infinite for a barred one.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

from ..model.route_arcs import Floats

Places = NDArray[np.int32]
NONE = -1
FINITE = 1e300
_NEGLIGIBLE = 16.0
"""In temperatures: an arc that is dearer than its node's best by this much is never taken."""


class Choices(NamedTuple):
    first_arc: Places
    first_tail: Places
    tails: Places
    """Leaves count first, and then the nodes."""
    cost: Floats


@kernel
def cheapest(graph: Choices, leaves: Floats, share: float) -> tuple[Floats, Floats]:
    """The least value of each leaf and node, and by how much each arc exceeds that of its node.

    The arcs' costs count ``share`` times.
    """
    first_arc, first_tail, tails, cost = graph
    values, excess = np.empty(len(leaves) + len(first_arc) - 1), np.empty(len(cost))
    for leaf in range(len(leaves)):
        values[leaf] = leaves[leaf]
    for node in range(len(first_arc) - 1):
        least = math.inf
        for arc in range(np.uint64(first_arc[node]), np.uint64(first_arc[node + 1])):
            total = share * cost[arc]
            for at in range(np.uint64(first_tail[arc]), np.uint64(first_tail[arc + np.uint64(1)])):
                total += values[np.uint32(tails[at])]
            excess[arc], least = total, min(least, total)
        values[len(leaves) + node] = least
        if least < math.inf:
            for arc in range(np.uint64(first_arc[node]), np.uint64(first_arc[node + 1])):
                excess[arc] -= least
    return values, excess


@kernel
def spread(graph: Choices, leaf_count: int, excess: Floats, most: float) -> Floats:
    """Turn each arc's excess into that of the root's best choice with it, and give the leaves'.

    An excess above ``most`` may come out as infinite.
    """
    first_arc, first_tail, tails, _ = graph
    outside = np.full(leaf_count + len(first_arc) - 1, math.inf)
    outside[-1] = 0.0
    for node in range(len(first_arc) - 2, -1, -1):
        above = outside[leaf_count + node]
        for arc in range(np.uint64(first_arc[node]), np.uint64(first_arc[node + 1])):
            excess[arc] = total = excess[arc] + above
            if total <= most:
                for at in range(first_tail[arc], first_tail[arc + np.uint64(1)]):
                    outside[tails[at]] = min(outside[tails[at]], total)
    return outside[:leaf_count].copy()


@kernel
def within(graph: Choices, leaf_count: int, excess: Floats, most: float) -> Choices:
    """The arcs whose spread excess is at most that. A node left without a choice is folded away."""
    first_arc, first_tail, tails, cost = graph
    nodes, arcs, entries = len(first_arc) - 1, 0, 0
    for arc in range(len(cost)):
        if excess[arc] <= most:
            arcs, entries = arcs + 1, entries + first_tail[arc + 1] - first_tail[arc]
    new_arc, new_tail = np.zeros(arcs + 2, np.int32), np.zeros(arcs + 1, np.int32)
    new_tails, new_cost = np.empty(entries, np.int32), np.empty(arcs)
    stands_for, paid = np.empty(leaf_count + nodes, np.int32), np.zeros(leaf_count + nodes)
    for leaf in range(leaf_count):
        stands_for[leaf] = leaf
    kept = arcs = entries = 0
    for node in range(nodes):
        for arc in range(first_arc[node], first_arc[node + 1]):
            if excess[arc] <= most:
                new_cost[arcs] = cost[arc]
                for at in range(first_tail[arc], first_tail[arc + 1]):
                    new_cost[arcs] += paid[tails[at]]
                    if stands_for[tails[at]] != NONE:
                        new_tails[entries] = stands_for[tails[at]]
                        entries += 1
                arcs += 1
                new_tail[arcs] = entries
        own, place, is_root = arcs - new_arc[kept], leaf_count + node, node == nodes - 1
        if own == 1 and entries - new_tail[arcs - 1] <= 1 and not is_root:
            arcs -= 1
            stands_for[place] = new_tails[entries - 1] if entries > new_tail[arcs] else NONE
            paid[place], entries = new_cost[arcs], new_tail[arcs]
        elif own or is_root:
            stands_for[place] = leaf_count + kept
            kept += 1
            new_arc[kept] = arcs
    return Choices(new_arc[: kept + 1], new_tail[: arcs + 1], new_tails[:entries], new_cost[:arcs])


@kernel
def softened(
    graph: Choices, leaves: Floats, share: float, temperature: float, uses: Floats
) -> tuple[float, float]:
    """The soft minimum and the mean of the arcs' costs; ``uses`` gets the chance of each leaf."""
    first_arc, first_tail, tails, cost = graph
    count, nodes = len(leaves), len(first_arc) - 1
    values, odds, sums = np.empty(count + nodes), np.empty(len(cost)), np.empty(nodes)
    for leaf in range(count):
        values[leaf] = leaves[leaf]
    for node in range(nodes):
        first, end, least = np.uint64(first_arc[node]), np.uint64(first_arc[node + 1]), math.inf
        for arc in range(first, end):
            total = share * cost[arc]
            for at in range(np.uint64(first_tail[arc]), np.uint64(first_tail[arc + np.uint64(1)])):
                total += values[np.uint32(tails[at])]
            odds[arc], least = total, min(least, total)
        total = 0.0
        for arc in range(first, end):
            heat = (odds[arc] - least) / temperature
            odds[arc] = 1.0 if heat == 0 else math.exp(-heat) if heat < _NEGLIGIBLE else 0.0
            total += odds[arc]
        sums[node] = total
        values[count + node] = least - temperature * math.log(total) if total > 1 else least
    root, paid, flow = values[-1], 0.0, values
    flow[:] = 0.0
    flow[-1] = 1.0
    for node in range(nodes - 1, -1, -1):
        if flow[count + node] > 1e-9:
            for arc in range(np.uint64(first_arc[node]), np.uint64(first_arc[node + 1])):
                if odds[arc]:
                    taken = flow[count + node] * odds[arc] / sums[node]
                    paid += taken * cost[arc]
                    for at in range(first_tail[arc], first_tail[arc + np.uint64(1)]):
                        flow[np.uint32(tails[at])] += taken
    for leaf in range(count):
        uses[leaf] = flow[leaf]
    return root, paid


def either(one: Choices, other: Choices, leaf_count: int) -> Choices:
    """A graph whose root chooses between the roots of these two."""
    nodes, arcs, entries = len(one.first_arc) - 1, len(one.cost), len(one.tails)
    roots = leaf_count + nodes + np.array([-1, len(other.first_arc) - 2])
    moved = np.where(other.tails < leaf_count, other.tails, other.tails + nodes)
    first_arc = np.r_[one.first_arc, arcs + other.first_arc[1:], arcs + len(other.cost) + 2]
    ends = entries + len(moved) + np.array([1, 2])
    first_tail = np.r_[one.first_tail, entries + other.first_tail[1:], ends]
    return Choices(
        first_arc.astype(np.int32),
        first_tail.astype(np.int32),
        np.r_[one.tails, moved, roots].astype(np.int32),
        np.r_[one.cost, other.cost, 0.0, 0.0],
    )


def nth_least(values: Floats, place: int) -> float:
    """From a sample: about so many of the values are smaller."""
    step = 1 + place // 500
    return float(np.partition(values[::step], place // step - 1)[place // step - 1])
