"""Labels as rows of integers, and how one more train at the siding extends them.

One train has the siding. The next to come either runs past it, or takes the siding over once it
has left. Trains of one direction and category are of one kind, and the past restricts the future
only through the earliest times at which each kind may reach and leave the siding.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

Integers = NDArray[np.int64]

NOBODY, KINDS = -1, 4
BOUND, STEP, REACHED, COST, LEAVES, REACHING = range(6)
LEAVING, HOLDER = REACHING + KINDS, REACHING + 2 * KINDS
NEXT = HOLDER + 1
"""A label's columns, of which less is better from COST to HOLDER.

STEP is its parent's row times twice the queues, plus twice the last train's queue, plus 1 if that
ran past. REACHED is when that train came. COST covers the trains that have left. HOLDER has the
siding until LEAVES at least. REACHING and LEAVING go by kind. NEXT is the next train, by queue.
"""
_REACHING, _CLEARING, _FOLLOWING, _RESUMING = range(4)
NEVER = 2**62


class Line(NamedTuple):
    """The trains are numbered queue by queue, and a spare number ends each queue."""

    kind: Integers
    ready: Integers
    """When it can reach the siding; NEVER for a spare number."""
    to_excess: Integers
    """From its leaving the siding to its share of the objective, or its delay past the deadline."""
    counts: NDArray[np.bool_]
    needs: Integers
    """By train and queue, how far that queue must have come before it."""
    tail: Integers
    """The largest excess from it on in its queue, if they leave a headway apart from time 0."""
    alone: Integers
    """The sum of the excesses from it on in its queue, if nothing else were on the line."""
    spacings: Integers
    """By two kinds, the fields of ``Spacing``."""
    headway: int
    is_sum: bool


@kernel
def children(line: Line, layer: Integers, cutoff: int) -> Integers:
    """The labels with one more train that may lead to a value below the cutoff."""
    steps = 2 * (layer.shape[1] - NEXT)
    found, count = np.empty((len(layer) * steps, layer.shape[1]), np.int64), 0
    for parent in range(len(layer)):
        for step in range(steps):
            if extend(line, layer[parent], step, found[count]) and found[count, BOUND] < cutoff:
                found[count, STEP] = parent * steps + step
                count += 1
    return found[:count]


@kernel
def extend(line: Line, label: Integers, step: int, child: Integers) -> bool:
    """Fills in ``child``. False if the step is not allowed, or loses a deadline."""
    queue, runs_past = step // 2, step % 2
    train, holder = label[NEXT + queue], label[HOLDER]
    if line.ready[train] == NEVER or (runs_past and holder == NOBODY):
        return False
    for other in range(len(label) - NEXT):
        if label[NEXT + other] < line.needs[train, other]:
            return False
    for column in range(len(label)):
        child[column] = label[column]
    kind = line.kind[train]
    if not runs_past and holder != NOBODY:
        _leave(line, child, holder, label[LEAVES])
    reaches = max(line.ready[train], child[REACHING + kind])
    leaves = max(reaches, child[LEAVING + kind])
    if runs_past:
        if not line.counts[train] and leaves + line.to_excess[train] > 0:
            return False
        reaches, resumes = leaves, leaves + line.spacings[line.kind[holder], kind, _RESUMING]
        child[LEAVES] = max(label[LEAVES], resumes)
        _leave(line, child, train, leaves)
    else:
        child[HOLDER], child[LEAVES] = train, leaves
    for other in range(KINDS):
        follows = reaches + line.spacings[kind, other, _REACHING]
        child[REACHING + other] = max(child[REACHING + other], follows)
    child[REACHED], child[NEXT + queue] = reaches, train + 1
    _level(line, child)
    return _bound(line, child)


@kernel
def _leave(line: Line, label: Integers, train: int, time: int) -> None:
    if line.counts[train]:
        excess = time + line.to_excess[train]
        label[COST] = label[COST] + excess if line.is_sum else max(label[COST], excess)
    kind, gaps = line.kind[train], line.spacings
    for other in range(KINDS):
        label[REACHING + other] = max(label[REACHING + other], time + gaps[kind, other, _CLEARING])
        label[LEAVING + other] = max(label[LEAVING + other], time + gaps[kind, other, _FOLLOWING])


@kernel
def _level(line: Line, label: Integers) -> None:
    """Raises the times that can hold up no train, so that more labels dominate each other."""
    for kind in range(KINDS):
        first = NEVER
        for column in range(NEXT, len(label)):
            if line.kind[label[column]] == kind:
                first = min(first, line.ready[label[column]])
        label[REACHING + kind] = max(label[REACHING + kind], first)
        label[LEAVING + kind] = max(label[LEAVING + kind], label[REACHING + kind])


@kernel
def _bound(line: Line, label: Integers) -> bool:
    """As if the queues did not hinder each other from here on; False if a deadline is lost."""
    bound = label[COST]
    for column in range(HOLDER, len(label)):
        train = label[column]
        if line.ready[train] == NEVER:
            continue
        leaves = max(line.ready[train], label[LEAVING + line.kind[train]])
        if column == HOLDER:
            excess = label[LEAVES] + line.to_excess[train]
        elif line.is_sum and line.counts[train]:
            excess = total_excess(line, train, leaves)
        else:
            excess = leaves + line.tail[train]
        if line.counts[train]:
            bound = bound + excess if line.is_sum else max(bound, excess)
        elif excess > 0:
            return False
    label[BOUND] = max(bound, label[BOUND])
    if not line.is_sum:
        label[COST] = label[BOUND]
    return True


@kernel
def total_excess(line: Line, train: int, leaves: int) -> int:
    """Of the rest of a queue, which begins to leave then."""
    total = 0
    while leaves > line.ready[train]:
        total += leaves + line.to_excess[train]
        train, leaves = train + 1, leaves + line.headway
    return total + line.alone[train]


@kernel
def undominated(labels: Integers) -> Integers:
    """Their rows. Labels are compared if the same trains have come, and the same one stays."""
    mask = 1
    while mask < 2 * len(labels):
        mask = 2 * mask + 1
    heads, following = np.full(mask + 1, NOBODY), np.full(len(labels), NOBODY)
    is_kept = np.zeros(len(labels), np.bool_)
    for new in range(len(labels)):
        key = 0
        for column in range(HOLDER, labels.shape[1]):
            key = (key * 1_000_003 + labels[new, column]) % 2_147_483_647
        slot = key & mask
        other, previous, is_kept[new] = heads[slot], NOBODY, True
        while other != NOBODY and is_kept[new]:
            if _dominates(labels, other, new):
                is_kept[new] = False
            elif not _dominates(labels, new, other):
                previous = other
            elif previous == NOBODY:
                is_kept[other], heads[slot] = False, following[other]
            else:
                is_kept[other], following[previous] = False, following[other]
            other = following[other]
        if is_kept[new]:
            following[new], heads[slot] = heads[slot], new
    return np.flatnonzero(is_kept)


@kernel
def _dominates(labels: Integers, one: int, other: int) -> bool:
    column = COST
    while column < HOLDER and labels[one, column] <= labels[other, column]:
        column += 1
    while HOLDER <= column < labels.shape[1] and labels[one, column] == labels[other, column]:
        column += 1
    return column == labels.shape[1]
