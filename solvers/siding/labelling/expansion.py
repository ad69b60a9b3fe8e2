"""The successors of labels: the paper's sets W, read forwards."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

from .merging import Integers


class Tables(NamedTuple):
    """A stage as arrays. A move has two roles: the express (0) and the waiting train (1)."""

    queue: Integers
    """By move and role; negative if no train waits."""
    lead: Integers
    """By move and role: the express departs at least this long after that train's release."""
    arrival: Integers
    """By move and role: from the express's departure to that train's arrival; 0 if it stays."""
    result: Integers
    """By move: the situation that it leaves."""
    gap: Integers
    """By situation and move; negative if the move may not follow."""
    origin: Integers
    """By queue, as are the rest."""
    size: Integers
    stride: Integers
    counts: NDArray[np.bool_]
    release: Integers
    reference: Integers


@kernel
def expand(
    tables: Tables, is_sum: bool, labels: Integers, first: int, stop: int, children: Integers
) -> int:
    """Fills ``children`` and returns their number. Rows are the fields of ``Labels``."""
    finished, left = np.empty(len(tables.size), np.int64), np.empty(2, np.int64)
    count = 0
    for parent in range(first, stop):
        left[0] = left[1] = 0
        for queue in range(len(finished)):
            finished[queue] = labels[0, parent] // tables.stride[queue] % (tables.size[queue] + 1)
            left[tables.origin[queue]] += tables.size[queue] - finished[queue]
        situation = tables.result[labels[1, parent]]
        for move in range(len(tables.result)):
            possible = tables.gap[situation, move] >= 0
            if not possible:
                continue
            time, roles = (
                labels[2, parent] + tables.gap[situation, move],
                1 + (tables.queue[move, 1] >= 0),
            )
            for role in range(roles):
                queue = tables.queue[move, role]
                possible &= finished[queue] < tables.size[queue]
                time = max(time, tables.release[queue, finished[queue]] + tables.lead[move, role])
            progress, cost = labels[0, parent], labels[3, parent]
            for role in range(roles):
                queue = tables.queue[move, role]
                if tables.arrival[move, role] == 0:  # (g4): it stays only for a further express
                    possible &= left[1 - tables.origin[queue]] > 1
                    continue
                progress += tables.stride[queue]
                excess = (
                    time + tables.arrival[move, role] - tables.reference[queue, finished[queue]]
                )
                if tables.counts[queue]:
                    cost = cost + excess if is_sum else max(cost, excess)
                else:  # (g6), (g7): no priority train is later than the first stage allows
                    possible &= excess <= 0
            if possible:
                children[0, count], children[1, count], children[2, count] = progress, move, time
                children[3, count], children[4, count] = cost, parent
                count += 1
    return count
