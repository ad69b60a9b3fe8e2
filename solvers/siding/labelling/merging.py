"""Drops the labels that another label makes needless."""

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

Integers = NDArray[np.int64]


@kernel
def survivors(
    nodes: Integers, times: Integers, costs: Integers, across_times: bool
) -> NDArray[np.bool_]:
    """The cheapest label of each node and time; ``across_times``, only if none earlier is as cheap.

    Each slot of a hash table heads the list of its surviving labels.
    """
    size = 2
    while size < 2 * len(nodes):
        size *= 2
    heads, following = np.empty(size, np.int32), np.empty(len(nodes), np.int32)
    heads[:] = -1
    alive = np.zeros(len(nodes), np.bool_)
    for label in range(len(nodes)):
        node, time, cost = nodes[label], times[label], costs[label]
        mixed = (node * 0x2545F4914F6CDD1D + (0 if across_times else time)) * 0x5851F42D4C957F2D
        slot = (mixed >> 32) & (size - 1)
        while heads[slot] >= 0 and not (
            nodes[heads[slot]] == node and (across_times or times[heads[slot]] == time)
        ):
            slot = (slot + 1) & (size - 1)
        other = heads[slot]
        while other >= 0 and not (times[other] <= time and costs[other] <= cost):
            other = following[other]
        if other >= 0:
            continue
        other, last = heads[slot], label
        while other >= 0:
            if time <= times[other] and cost <= costs[other]:
                alive[other] = False
            else:
                following[last] = other
                last = other
            other = following[other]
        following[last], heads[slot], alive[label] = -1, label, True
    return alive
