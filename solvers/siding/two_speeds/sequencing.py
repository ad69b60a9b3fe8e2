"""A dynamic programme over the order in which trains reach the siding."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from optbench.problems.siding.types import Instance, Train

from ..common.spacing import spacing
from ..common.stage import Stage, Times
from ..labelling.moves import queues_of
from .extension import (
    BOUND,
    COST,
    HOLDER,
    KINDS,
    LEAVES,
    NEVER,
    NEXT,
    NOBODY,
    REACHED,
    STEP,
    Integers,
    Line,
    children,
    extend,
    total_excess,
    undominated,
)


class Sequencing:
    def __init__(self, stage: Stage) -> None:
        self.states, self._stage = 0, stage
        queues = queues_of(stage)
        self._trains = [train for queue in queues for train in (*queue, None)]
        firsts = np.cumsum([0, *(len(queue) + 1 for queue in queues[:-1])])
        self._line = _line(stage, queues, firsts)
        self._root = np.r_[np.full(NEXT, self._line.ready.min()), firsts]
        self._root[BOUND], self._root[HOLDER] = stage.unhindered_value, NOBODY
        self._root[COST] = 0 if stage.is_sum else self._root[BOUND]

    def sweep(self, width: int, cutoff: int, has_time: Callable[[], bool]) -> tuple[Times, int]:
        """The best schedule found below ``cutoff``, or an empty one, and a bound on the optimum.

        Keeps ``width`` labels for each number of trains. Raises TimeoutError.
        """
        layer, bound, steps = self._root[None], cutoff, []
        for _ in self._stage.trains:
            if not has_time():
                raise TimeoutError
            labels = children(self._line, layer, cutoff)
            kept = undominated(labels)
            if not len(kept):
                return {}, bound
            kept = kept[np.lexsort((labels[kept, REACHED], labels[kept, BOUND]))]
            if len(kept) > width:
                bound = min(bound, int(labels[kept[width], BOUND]))
            layer = labels[kept[:width]]
            steps.append(layer[:, STEP].astype(np.int32))
            self.states += len(layer)
        return self._times(steps), min(bound, int(layer[0, BOUND]))

    def _times(self, steps: list[NDArray[np.int32]]) -> Times:
        """Repeats the steps that led to the last layer's first label."""
        row, taken = 0, []
        for layer in reversed(steps):
            row, step = divmod(int(layer[row]), 2 * (len(self._root) - NEXT))
            taken.append(step)
        label, reached, leaves = self._root, {}, {}
        for step in reversed(taken):
            at, child = label[NEXT + step // 2], np.empty_like(label)
            extend(self._line, label, step, child)
            label = child
            reached[at] = leaves[at] = int(label[REACHED])
            leaves[label[HOLDER]] = int(label[LEAVES])
        legs = self._stage.instance.legs
        return {
            train: (reached[at] - legs(train)[0], leaves[at])
            for at, train in enumerate(self._trains)
            if train
        }


def _line(stage: Stage, queues: list[list[Train]], firsts: Integers) -> Line:
    instance, size = stage.instance, len(stage.trains) + len(queues)
    samples = [Train("", kind // 2, bool(kind % 2), 0, 0) for kind in range(KINDS)]
    line = Line(
        kind=np.zeros(size, np.int64),
        ready=np.full(size, NEVER),
        to_excess=np.zeros(size, np.int64),
        counts=np.zeros(size, np.bool_),
        needs=np.zeros((size, len(queues)), np.int64),
        tail=np.full(size, -NEVER),
        alone=np.zeros(size, np.int64),
        spacings=np.array([[spacing(instance, one, it) for it in samples] for one in samples]),
        headway=instance.headway,
        is_sum=stage.is_sum,
    )
    for first, queue in zip(firsts, queues, strict=True):
        for at, train in reversed(list(enumerate(queue, first))):
            near, far = instance.legs(train)
            line.kind[at] = 2 * train.origin + train.is_priority
            line.counts[at], line.ready[at] = stage.counts(train), train.release + near
            line.to_excess[at] = far - stage.reference(train)
            line.tail[at] = max(line.to_excess[at], line.tail[at + 1] + instance.headway)
            if stage.is_sum and stage.counts(train):
                rest = total_excess(line, at + 1, line.ready[at] + instance.headway)
                line.alone[at] = line.ready[at] + line.to_excess[at] + rest
    for column, (first, queue) in enumerate(zip(firsts, queues, strict=True)):
        # Two trains of a kind can swap their paths, so one that is earlier in both goes first.
        own, alike = slice(first, first + len(queue)), line.kind == line.kind[first]
        released = np.searchsorted(line.ready[own], line.ready[alike])
        due = np.searchsorted(-line.to_excess[own], -line.to_excess[alike], "right")
        line.needs[alike, column] = first + np.minimum(released, due)
    return line


def warm_up() -> None:
    instance = Instance((Train("1", 0, False, 0, 4),), (2, 2), 1)
    Sequencing(Stage(instance)).sweep(1, NEVER, lambda: True)
