"""Recursions (12) and (19), run forwards from (9), so that only reachable times arise.

Labels are handled a layer at a time; a layer holds those with the same number of finished trains.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from optbench.errors import UnavailableError
from optbench.problems.siding.types import Instance, Train

from ..common.stage import Stage, Times
from .expansion import Tables, expand
from .merging import Integers, survivors
from .moves import LONG_AGO, Kind, Moves, queues_of

UNREACHABLE = 2**62
_PAIRS_PER_SLICE = 200_000


class Labels(NamedTuple):
    progress: Integers
    """The number of finished trains in each queue, as the digits of one number."""
    move: Integers
    time: Integers
    cost: Integers
    parent: Integers
    """Its position in the layer that the move came from."""

    def take(self, chosen: np.ndarray) -> "Labels":
        return Labels(*(column[chosen] for column in self))


class Programme:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.queues = stage, queues_of(stage)
        self.sizes = np.array([len(queue) for queue in self.queues])
        radices = [len(queue) + 1 for queue in self.queues]
        if math.prod(radices) * (len(radices) + 4) >= UNREACHABLE:
            raise UnavailableError("too many windows lie inside one another; use milp")
        self.moves = Moves(stage, self.queues)
        self.states = 0
        self._tables = _tables(stage, self.queues, self.moves)
        self._advance = np.count_nonzero(self._tables.arrival, axis=1)

    def finished(self, labels: Labels) -> Integers:
        """By label (row) and queue (column)."""
        return labels.progress[:, None] // self._tables.stride % (self.sizes + 1)

    def sweep(
        self, has_time: Callable[[], bool], select: Callable[[Labels], Labels] | None = None
    ) -> Times | None:
        """The best schedule, or None if no label is left. Raises TimeoutError.

        Without ``select`` all the paper's states are kept. With it, dominated labels go, and it
        may thin out each layer further.
        """
        count = int(self.sizes.sum())
        # Move 0 leaves the siding empty, and so long ago its direction does not matter.
        start = (0, 0, LONG_AGO, 0 if self.stage.is_sum else LONG_AGO, 0)
        pending: dict[int, list[Labels]] = {0: [Labels(*(np.array([part]) for part in start))]}
        history = {}
        for layer in range(count + 1):
            if layer not in pending:
                continue
            labels = Labels(*map(np.concatenate, zip(*pending.pop(layer), strict=True)))
            labels = self._merged(labels, select is not None)
            if select and layer:
                labels = select(labels)
            labels = labels.take(np.argsort(labels.progress, kind="stable"))
            self.states += len(labels.time)
            history[layer] = labels.move.astype(np.int16), labels.parent.astype(np.int32)
            for children in self._children(labels) if layer < count else ():
                if not has_time():
                    raise TimeoutError
                children = self._merged(children, select is not None)
                for advance in (1, 2):
                    chosen = np.flatnonzero(self._advance[children.move] == advance)
                    if len(chosen):
                        pending.setdefault(layer + advance, []).append(children.take(chosen))
        if count not in history or not len(labels.cost):
            return None
        sequence, layer, at = [], count, int(labels.cost.argmin())
        while layer:
            move, at = (int(column[at]) for column in history[layer])
            sequence.append(move)
            layer -= int(self._advance[move])
        return self.moves.times(sequence[::-1])

    def _children(self, labels: Labels) -> Iterator[Labels]:
        """In slices that share one buffer. Neighbours by progress have many children in common."""
        rows, count = np.array(labels), len(labels.time)
        step = min(count, 1 + _PAIRS_PER_SLICE // len(self.moves.list))
        buffer = np.empty((len(labels), step * len(self.moves.list)), np.int64)
        for first in range(0, count, max(step, 1)):
            stop = min(first + step, count)
            found = expand(self._tables, self.stage.is_sum, rows, first, stop, buffer)
            yield Labels(*buffer[:, :found])

    def _merged(self, labels: Labels, across_times: bool) -> Labels:
        nodes = labels.progress * len(self.moves.situations) + self.moves.result[labels.move]
        return labels.take(np.flatnonzero(survivors(nodes, labels.time, labels.cost, across_times)))


def _tables(stage: Stage, queues: list[list[Train]], moves: Moves) -> Tables:
    express, kind, waiting = np.array(moves.list).T
    origins, sizes = np.array(moves.origins), np.array([len(queue) for queue in queues])
    return_trips = 2 * np.array(stage.instance.running_times)[origins[express]]
    releases, references = np.zeros((2, len(queues), sizes.max() + 1), np.int64)
    for at, queue in enumerate(queues):
        releases[at, : len(queue)] = [train.release for train in queue]
        references[at, : len(queue)] = list(map(stage.reference, queue))
    trips = np.full_like(kind, stage.instance.trip)
    return Tables(
        queue=np.column_stack([express, waiting]),
        lead=np.column_stack([np.zeros_like(kind), moves.lead]),
        arrival=np.column_stack([trips, return_trips * (kind == Kind.RELEASES)]),
        result=moves.result,
        gap=np.where(moves.allowed, moves.gap, -1),
        origin=origins,
        size=sizes,
        stride=np.cumprod([1, *(sizes[:-1] + 1)]),
        counts=np.array([stage.counts(queue[0]) for queue in queues]),
        release=releases,
        reference=references,
    )


def warm_up() -> None:
    instance = Instance((Train("1", 0, False, 0, 4),), (2, 2), 1)
    Programme(Stage(instance)).sweep(lambda: True)
