"""A disjunctive model of the rules. It uses none of the paper's structure, (s2)-(s5).

Event 2i is train i reaching the siding, and event 2i + 1 its leaving. Each pair of trains picks
one of four arrangements, and an arrangement is a few least gaps between events.
"""

import math
from functools import partial
from itertools import combinations

import numpy as np

from optbench import milp
from optbench.milp.model import Floats, Indices
from optbench.milp.within_run import round_bound

from ..common.spacing import arrangements
from ..common.stage import Stage, Times

_MOST_STEPS = 100_000
"""With big Ms up to this, a solver's tolerance on a binary is well below one step."""


class PairModel:
    """Times count from the first release, in steps of ``_step`` ticks.

    Where the step does not divide the data, everything is rounded down. Each schedule, rounded
    down too, then stays a solution, so the model is a relaxation and its bounds hold.
    """

    def __init__(self, stage: Stage) -> None:
        self._stage, self._trains = stage, stage.trains
        instance, trains = stage.instance, stage.trains
        self._zero = min(train.release for train in trains)
        self._near, far = np.array([instance.legs(train) for train in trains]).T
        running = [*instance.running_times, *(instance.ordinary_running_times or ())]
        releases = np.array([train.release - self._zero for train in trains])
        self._earliest = np.repeat(releases + self._near, 2)
        # In a schedule without idle time, each event follows another by at most the longest gap.
        longest_gap = 2 * max(running) + instance.headway
        latest = np.full(2 * len(trains), self._earliest.max() + 2 * len(trains) * longest_gap)
        to_excess = np.array([self._zero - stage.reference(train) for train in trains])
        to_excess += far
        counts = np.array([stage.counts(train) for train in trains])
        latest = np.where(np.repeat(counts, 2), latest, np.minimum(latest, -to_excess.repeat(2)))

        self._to_excess, self._counts = to_excess, counts
        data = [*running, instance.headway, *releases.tolist(), *to_excess.tolist()]
        divisor = math.gcd(*data)
        step = self._step = divisor * -(-int(latest.max()) // (divisor * _MOST_STEPS))
        earliest, latest = self._earliest // step, latest // step
        self._offset = int(to_excess[counts].sum()) if stage.is_sum else 0

        builder = self._builder = milp.ModelBuilder()
        costs = np.outer(counts & stage.is_sum, [0, 1]).ravel()
        # Continuous times would do, but HiGHS 1.16 then presolves some optima away.
        events = builder.add_variables(
            len(latest), lower=earliest, upper=latest, cost=costs, integer=True
        )
        builder.add_terms(
            builder.add_rows((len(trains), 1), lower=0), events.reshape(-1, 2), [-1, 1]
        )
        if not stage.is_sum:
            self._offset = stage.unhindered_value
            largest = builder.add_variables(cost=1, integer=True)
            lower = np.maximum((to_excess[counts] - self._offset) // step, -latest.max())
            rows = builder.add_rows(len(lower), lower=lower)
            builder.add_terms(rows, largest)
            builder.add_terms(rows, events[1::2][counts], -1)

        arranged = partial(arrangements, instance, trains)
        pairs = list(combinations(range(len(trains)), 2))
        choices = builder.add_binaries((len(pairs), 4))
        builder.add_terms(builder.add_equations((len(pairs), 1), 1), choices)
        gaps = [
            (choice, *gap)
            for (one, other), own in zip(pairs, choices, strict=True)
            for choice, arrangement in zip(
                own, [*arranged(one, other), *arranged(other, one)], strict=True
            )
            for gap in arrangement
        ]
        self._gaps = np.array(gaps, np.int64).reshape(-1, 4)
        choice, earlier, later, least = self._gaps.T
        least = least // step
        relief = np.maximum(0, latest[earlier] + least - earliest[later])
        rows = builder.add_rows(len(gaps), lower=least - relief)
        builder.add_terms(rows, events[later])
        builder.add_terms(rows, events[earlier], -1)
        builder.add_terms(rows, choice, -relief)

    def build(self) -> milp.Model:
        return self._builder.build()

    def in_ticks(self, bound: float) -> int:
        return self._step * round_bound(bound) + self._offset

    def exclude(self, choices: Indices) -> None:
        """Forbids making all these choices together."""
        self._builder.add_terms(self._builder.add_rows(upper=len(choices) - 1), choices)

    def decode(self, values: Floats) -> tuple[Times | None, Indices]:
        """The earliest times for the chosen arrangements, in ticks, or None if there are none.

        With them come the choices to blame: no schedule that makes them all is better.
        """
        gaps = self._gaps[values[self._gaps[:, 0]] > 0.5].tolist()
        gaps += [[-1, 2 * train, 2 * train + 1, 0] for train in range(len(self._trains))]
        events = self._earliest.tolist()
        causes: dict[int, tuple[int, int]] = {}
        for _ in range(len(events) + 1):
            delayed = None
            for choice, earlier, later, least in gaps:
                if events[later] < events[earlier] + least:
                    events[later], delayed = events[earlier] + least, later
                    causes[later] = choice, earlier
            if delayed is None:
                break
        if delayed is not None:  # its causes lead to a cycle
            return None, _choices_behind([delayed], causes)
        excess = np.array(events[1::2]) + self._to_excess
        if len(overdue := np.flatnonzero(~self._counts & (excess > 0))):
            return None, _choices_behind([2 * int(overdue[0]) + 1], causes)
        counted = np.flatnonzero(self._counts)
        critical = counted if self._stage.is_sum else counted[[excess[counted].argmax()]]
        absolute = np.array(events) + self._zero
        departures, leavings = (absolute[::2] - self._near).tolist(), absolute[1::2].tolist()
        times = dict(zip(self._trains, zip(departures, leavings, strict=True), strict=True))
        return times, _choices_behind((2 * critical + 1).tolist(), causes)


def _choices_behind(events: list[int], causes: dict[int, tuple[int, int]]) -> Indices:
    """``causes`` has the choice and the event that last delayed each event; it is used up."""
    choices = set()
    for event in events:
        while event in causes:
            choice, event = causes.pop(event)
            choices.add(choice)
    return np.array(sorted(choices - {-1}), np.int64)
