"""The paper's expresses as moves, and formulas (5)-(9) for the time between two of them."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from optbench.problems.siding.types import Train

from ..common.stage import Stage, Times

LONG_AGO = -(2**60)
NO_QUEUE = -1


class Kind(IntEnum):
    """The paper's b: what the express finds in the siding."""

    EMPTY = 0
    KEEPS_WAITING = 1
    RELEASES = 2


class Situation(NamedTuple):
    """All that the future needs to know about the last express, beside its time."""

    origin: int
    kind: Kind
    still_waiting: int = NO_QUEUE


class Move(NamedTuple):
    """The next train of one queue runs through, perhaps past the next of another."""

    express: int
    kind: Kind
    waiting: int


def queues_of(stage: Stage) -> list[list[Train]]:
    """Chains of trains that some optimal schedule runs in sequence, as (s2) has it.

    Under condition (1) there is one per direction and category. Nested windows need more.
    """
    queues: list[list[Train]] = []
    for train in sorted(stage.trains, key=lambda train: (train.release, train.due)):
        fitting = [
            queue
            for queue in queues
            if (queue[-1].origin, queue[-1].is_priority) == (train.origin, train.is_priority)
            and stage.reference(queue[-1]) <= stage.reference(train)
        ]
        if fitting:
            max(fitting, key=lambda queue: queue[-1].due).append(train)
        else:
            queues.append([train])
    return queues


class Moves:
    """Tables by situation (row) and move (column). Situation 0 is the start, long ago."""

    def __init__(self, stage: Stage, queues: list[list[Train]]) -> None:
        self._instance, self._queues = stage.instance, queues
        self.origins = origins = [queue[0].origin for queue in queues]
        self.list = [Move(queue, Kind.EMPTY, NO_QUEUE) for queue in range(len(queues))] + [
            Move(express, kind, waiting)
            for express in range(len(queues))
            for waiting in range(len(queues))
            if origins[express] != origins[waiting]
            for kind in (Kind.KEEPS_WAITING, Kind.RELEASES)
        ]
        results = [
            Situation(origins[express], kind, waiting if kind is Kind.KEEPS_WAITING else NO_QUEUE)
            for express, kind, waiting in self.list
        ]
        self.situations = list(dict.fromkeys([Situation(0, Kind.EMPTY), *results]))
        self.result = np.array([self.situations.index(result) for result in results])
        self.allowed = np.array([[self._allows(s, m) for m in self.list] for s in self.situations])
        self.gap = np.array([[self._gap(s, m) for m in self.list] for s in self.situations])
        self.lead = np.array([self._lead(move) for move in self.list])

    def times(self, sequence: Sequence[int]) -> Times:
        """The schedule in which every train of these moves departs as early as it can."""
        times, left = {}, [queue[::-1] for queue in self._queues]
        situation, time = self.situations[0], LONG_AGO
        for number in sequence:
            move = self.list[number]
            express = left[move.express].pop()
            departs = max(time + self._gap(situation, move), express.release)
            if move.kind is not Kind.EMPTY and situation.kind is not Kind.KEEPS_WAITING:
                release = left[move.waiting][-1].release
                waiter_departs = max(time + self._waiter_gap(situation, move), release)
                departs = max(departs, waiter_departs + self._lead(move))
            passes = departs + self._instance.running_times[express.origin]
            times[express] = (departs, passes)
            if move.kind is Kind.RELEASES:
                times[left[move.waiting].pop()] = (waiter_departs, passes)
            situation, time = self.situations[self.result[number]], departs
        return times

    def _allows(self, last: Situation, move: Move) -> bool:
        """(26) While a train stays in the siding, the next express must pass it too.

        The paper omits the condition that it is the same train.
        """
        return last.kind is not Kind.KEEPS_WAITING or move.waiting == last.still_waiting

    def _lead(self, move: Move) -> int:
        """The waiting train departs at least this long before the express."""
        near = self._instance.running_times[self.origins[move.express]]
        return self._instance.trip - 2 * near + self._instance.headway

    def _waiter_gap(self, last: Situation, move: Move) -> int:
        """(5) The least time from the last express's departure to that of the next to wait."""
        return self.clearance(last, 1 - self.origins[move.express])

    def _gap(self, last: Situation, move: Move) -> int:
        """(7) The least time between the departures of two expresses, apart from releases."""
        gap = self.clearance(last, self.origins[move.express])
        if move.kind is Kind.EMPTY or last.kind is Kind.KEEPS_WAITING:
            return gap
        return max(gap, self._waiter_gap(last, move) + self._lead(move))

    def clearance(self, last: Situation, origin: int) -> int:
        """How long after the last express a train may start from ``origin``."""
        instance = self._instance
        if origin != last.origin:
            return instance.trip + instance.headway
        if last.kind is Kind.RELEASES:
            return 2 * instance.running_times[origin] + instance.headway
        return instance.headway
