"""A disjunctive model of the six rules. It uses none of the paper's structure, (s2)-(s5).

Event 2i is train i reaching the siding, and event 2i + 1 its leaving. Each pair of trains picks
one of four arrangements, and an arrangement is a few least gaps between events.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp.model import Floats
from optbench.milp.within_run import options_for, round_bound
from optbench.parameters import Parameters
from optbench.problems.siding.types import Instance

from .common.stage import Stage, Times, solve_in_stages

Gap = tuple[int, int, int]
"""An event, a later one, and the least time between them."""


class PairModel:
    """Times count from the first release, which keeps the coefficients small."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._trains = stage, stage.trains
        instance, trains = stage.instance, stage.trains
        self._zero = min(train.release for train in trains)
        self._near = np.array([instance.running_times[train.origin] for train in trains])
        releases = np.array([train.release - self._zero for train in trains])
        self._earliest = np.repeat(releases + self._near, 2)
        # In a schedule without idle time, each event follows another by at most the longest gap.
        longest_gap = 2 * max(instance.running_times) + instance.headway
        latest = np.full(2 * len(trains), self._earliest.max() + 2 * len(trains) * longest_gap)
        to_excess = np.array([self._zero - stage.reference(train) for train in trains])
        to_excess += instance.trip - self._near
        counts = np.array([stage.counts(train) for train in trains])
        latest = np.where(np.repeat(counts, 2), latest, np.minimum(latest, -to_excess.repeat(2)))

        builder = milp.ModelBuilder()
        costs = np.outer(counts & stage.is_sum, [0, 1]).ravel()
        # Continuous times would do, but HiGHS 1.16 then presolves some optima away.
        events = builder.add_variables(
            len(latest), lower=self._earliest, upper=latest, cost=costs, integer=True
        )
        builder.add_terms(
            builder.add_rows((len(trains), 1), lower=0), events.reshape(-1, 2), [-1, 1]
        )
        if not stage.is_sum:
            largest = builder.add_variables(lower=stage.unhindered_value, cost=1, integer=True)
            rows = builder.add_rows(int(counts.sum()), lower=to_excess[counts])
            builder.add_terms(rows, largest)
            builder.add_terms(rows, events[1::2][counts], -1)

        pairs = list(combinations(range(len(trains)), 2))
        choices = builder.add_binaries((len(pairs), 4))
        builder.add_terms(builder.add_equations((len(pairs), 1), 1), choices)
        gaps = [
            (choice, *gap)
            for (one, other), own in zip(pairs, choices, strict=True)
            for choice, arrangement in zip(
                own, [*self._arrangements(one, other), *self._arrangements(other, one)], strict=True
            )
            for gap in arrangement
        ]
        self._gaps = np.array(gaps, np.int64).reshape(-1, 4)
        choice, earlier, later, least = self._gaps.T
        relief = np.maximum(0, latest[earlier] + least - self._earliest[later])
        rows = builder.add_rows(len(gaps), lower=least - relief)
        builder.add_terms(rows, events[later])
        builder.add_terms(rows, events[earlier], -1)
        builder.add_terms(rows, choice, -relief)
        self.model = builder.build(offset=float(to_excess[counts].sum()) if stage.is_sum else 0.0)

    def _arrangements(self, first: int, second: int) -> Iterator[list[Gap]]:
        """The two in which ``first`` reaches the siding first: it runs on, or lets the other by."""
        headway = self._stage.instance.headway
        reaches, leaves, other_reaches, other_leaves = (
            2 * train + event for train in (first, second) for event in (0, 1)
        )
        in_turn, no_stop = (reaches, other_reaches, headway), (other_leaves, other_reaches, 0)
        if self._trains[first].origin == self._trains[second].origin:
            yield [in_turn, (leaves, other_leaves, headway), (leaves, other_reaches, 0)]
            yield [in_turn, no_stop, (other_leaves, leaves, headway)]
        else:
            yield [(leaves, other_reaches, 2 * int(self._near[second]) + headway)]
            yield [in_turn, no_stop, (other_leaves, leaves, 0)]

    def decode(self, values: Floats) -> Times | None:
        """The earliest whole times for the chosen arrangements, free of the solver's tolerances."""
        _, earlier, later, least = self._gaps[values[self._gaps[:, 0]] > 0.5].T
        events = self._earliest.copy()
        for _ in range(len(events) + 1):
            previous = events.copy()
            np.maximum.at(events, later, events[earlier] + least)
            events[1::2] = np.maximum(events[1::2], events[::2])
            if (events == previous).all():
                events += self._zero
                departures, leavings = (events[::2] - self._near).tolist(), events[1::2].tolist()
                return dict(zip(self._trains, zip(departures, leavings, strict=True), strict=True))
        return None


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    def solve_stage(stage: Stage, start: Times) -> Times | None:
        pairs = PairModel(stage)

        def report(values: Floats) -> None:
            if times := pairs.decode(values):
                stage.report_solution(run, times)

        options = options_for(
            run,
            log=True,
            absolute_gap=0.5,
            on_solution=report,
            on_bound=lambda bound: stage.report_bound(run, round_bound(bound)),
        )
        run.note(variables=pairs.model.variable_count, constraints=pairs.model.row_count)
        result = milp.solve(pairs.model, run.backend, options)
        if result.values is None or result.bound is None:
            return None
        times = pairs.decode(result.values)
        return times if times and stage.value(times) <= round_bound(result.bound) else None

    solve_in_stages(instance, run, solve_stage)


ALGORITHM = Algorithm(
    solve, "a disjunctive model of the rules, once for each stage", "exact", uses_backend=True
)
