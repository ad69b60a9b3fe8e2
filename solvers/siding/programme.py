"""Recursions (12) and (19), run forwards from (9), so that only reachable times arise.

Labels are handled a layer at a time; a layer holds those with the same number of finished trains.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optbench.errors import UnavailableError

from .merging import Integers, survivors
from .moves import LONG_AGO, Kind, Moves, queues_of
from .stage import Stage, Times

UNREACHABLE = 2**62
_PAIRS_PER_SLICE = 2 * 10**6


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
        self._strides = np.cumprod([1, *radices[:-1]])
        self._express, self._kind, self._waiting = np.array(self.moves.list).T
        self._origins = np.array(self.moves.origins)
        self._counts = np.array([stage.counts(queue[0]) for queue in self.queues])
        self._releases, self._references = np.zeros((2, len(radices), max(radices)), np.int64)
        for at, queue in enumerate(self.queues):
            self._releases[at, : len(queue)] = [train.release for train in queue]
            self._references[at, : len(queue)] = list(map(stage.reference, queue))

    def finished(self, labels: Labels) -> Integers:
        """By label (row) and queue (column)."""
        return labels.progress[:, None] // self._strides % (self.sizes + 1)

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
            self.states += len(labels.time)
            history[layer] = labels.move.astype(np.int16), labels.parent.astype(np.int32)
            step = 1 + _PAIRS_PER_SLICE // len(self._kind)
            for first in range(0, len(labels.time) if layer < count else 0, step):
                if not has_time():
                    raise TimeoutError
                parents = np.arange(first, min(first + step, len(labels.time)))
                children = self._merged(self._children(labels, parents), select is not None)
                releases = self._kind[children.move] == Kind.RELEASES
                for advance, chosen in ((1, ~releases), (2, releases)):
                    if chosen.any():
                        pending.setdefault(layer + advance, []).append(children.take(chosen))
        if count not in history or not len(labels.cost):
            return None
        sequence, layer, at = [], count, int(labels.cost.argmin())
        while layer:
            move, at = (int(column[at]) for column in history[layer])
            sequence.append(move)
            layer -= 2 if self._kind[move] == Kind.RELEASES else 1
        return self.moves.times(sequence[::-1])

    def _merged(self, labels: Labels, across_times: bool) -> Labels:
        nodes = labels.progress * len(self.moves.situations) + self.moves.result[labels.move]
        return labels.take(np.flatnonzero(survivors(nodes, labels.time, labels.cost, across_times)))

    def _children(self, layer: Labels, parents: Integers) -> Labels:
        labels, moves = layer.take(parents), self.moves
        finished, situations = self.finished(labels), moves.result[labels.move]
        left = self.sizes - finished
        has_next, is_alone = left > 0, self._kind == Kind.EMPTY
        # (g4): a train is kept waiting only for a further express.
        has_two = left @ (self._origins[:, None] == self._origins) > 1
        rows, move = np.nonzero(
            moves.allowed[situations]
            & has_next[:, self._express]
            & (has_next[:, self._waiting] | is_alone)
            & (has_two[:, self._express] | (self._kind != Kind.KEEPS_WAITING))
        )
        express, waiting = self._express[move], self._waiting[move]
        express_at, waiting_at = (
            (express, finished[rows, express]),
            (waiting, finished[rows, waiting]),
        )
        time = labels.time[rows] + moves.gap[situations[rows], move]
        time = np.maximum(time, self._releases[express_at])
        waiter_ready = self._releases[waiting_at] + moves.lead[move]
        time = np.where(is_alone[move], time, np.maximum(time, waiter_ready))

        instance = self.stage.instance
        return_trips = 2 * np.array(instance.running_times)[self._origins]
        progress, cost = labels.progress[rows], labels.cost[rows]
        in_time = np.ones(len(rows), bool)
        for at, arrives, finishes in (
            (express_at, time + instance.trip, np.True_),
            (waiting_at, time + return_trips[express], self._kind[move] == Kind.RELEASES),
        ):
            excess, counts = arrives - self._references[at], self._counts[at[0]]
            combined = cost + excess if self.stage.is_sum else np.maximum(cost, excess)
            cost = np.where(finishes & counts, combined, cost)
            in_time &= ~finishes | counts | (excess <= 0)  # (g6) and (g7)
            progress += finishes * self._strides[at[0]]
        return Labels(progress, move, time, cost, parents[rows]).take(np.flatnonzero(in_time))
