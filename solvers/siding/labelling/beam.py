"""Thins out a layer of labels by lower bounds, and remembers the best bound that it dropped."""

import numpy as np

from .merging import Integers
from .moves import LONG_AGO
from .programme import UNREACHABLE, Labels, Programme


class Beam:
    """Keeps the ``width`` most promising of the labels that may end below ``cutoff``."""

    def __init__(self, programme: Programme, width: int, cutoff: int) -> None:
        self._programme, self._width, self._cutoff = programme, width, cutoff
        self.bound = cutoff
        """No schedule through a dropped label is better."""
        self._delays = _least_delays(programme)

    def __call__(self, labels: Labels) -> Labels:
        estimates = self._estimates(labels)
        kept = np.flatnonzero(estimates < self._cutoff)
        if len(kept) > self._width:
            kept = kept[np.lexsort((labels.time[kept], estimates[kept]))]
            self.bound = min(self.bound, int(estimates[kept[self._width]]))
        return labels.take(kept[: self._width])

    def _estimates(self, labels: Labels) -> Integers:
        """Each queue's remaining trains run a headway apart, as if no other queue existed."""
        programme, stage = self._programme, self._programme.stage
        trip, headway = stage.instance.trip, stage.instance.headway
        finished, situations = programme.finished(labels), programme.moves.result[labels.move]
        estimates, in_time = labels.cost.copy(), np.ones(len(labels.cost), bool)
        for at, queue in enumerate(programme.queues):
            # The train at position k departs at k headways plus the larger of `front` and `own[k]`.
            done, offsets = finished[:, at], headway * np.arange(len(queue))
            front = labels.time + self._delays[situations, at] - headway * done
            own = np.maximum.accumulate(np.array([train.release for train in queue]) - offsets)
            extra = offsets + trip - np.array(list(map(stage.reference, queue)))
            if stage.is_sum and stage.counts(queue[0]):
                free = np.maximum(done, np.searchsorted(own, front))
                estimates += front * (free - done) + _tail_sums(own)[free] + _tail_sums(extra)[done]
                continue
            excess = np.maximum(front + _tail_maxima(extra)[done], _tail_maxima(own + extra)[done])
            if stage.counts(queue[0]):
                estimates = np.maximum(estimates, excess)
            else:
                in_time &= excess <= 0
        return np.where(in_time, estimates, UNREACHABLE)


def _least_delays(programme: Programme) -> Integers:
    """By situation and queue: from the last express to the next train's arrival, less a trip."""
    instance, moves = programme.stage.instance, programme.moves
    delays = np.empty((len(moves.situations), len(programme.queues)), np.int64)
    for row, last in zip(delays, moves.situations, strict=True):
        row[:] = [moves.clearance(last, origin) for origin in moves.origins]
        if last.still_waiting >= 0:
            return_trip = 2 * instance.running_times[last.origin]
            row[last.still_waiting] = instance.headway + return_trip - instance.trip
    return delays


def _tail_sums(values: Integers) -> Integers:
    return np.cumsum(np.append(values, 0)[::-1])[::-1]


def _tail_maxima(values: Integers) -> Integers:
    return np.maximum.accumulate(np.append(values, LONG_AGO)[::-1])[::-1]
