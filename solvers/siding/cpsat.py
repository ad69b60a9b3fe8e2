"""The disjunctive rules in CP-SAT. A cap on delays keeps to the pairs of trains that can meet."""

import math
from collections.abc import Iterator
from typing import Any

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp.backends.cpsat.constraint_models import Value, load, new_model, search
from optbench.parameters import Parameters
from optbench.problems.siding.types import Instance

from .common.spacing import arrangements
from .common.stage import Stage, Times, solve_in_stages

_FIRST_CAP_IN_TRIPS = 5


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    solve_in_stages(instance, run, lambda stage, start: _Search(stage, start, run).solve())


class _Search:
    """Times count from the first release, and values from the stage's unhindered one."""

    def __init__(self, stage: Stage, start: Times, run: Run) -> None:
        self._stage, self._best, self._run = stage, start, run
        self._trains = sorted(stage.trains, key=lambda train: train.release)
        self._zero, self._floor = self._trains[0].release, stage.unhindered_value
        self._bound = 0

    @property
    def _excess(self) -> int:
        return self._stage.value(self._best) - self._floor

    def solve(self) -> Times | None:
        cap = _FIRST_CAP_IN_TRIPS * self._stage.instance.trip
        while self._bound < self._excess:
            if not self._search(min(cap, self._excess)):
                return None
            cap *= 2
        return {train: self._best[train] for train in self._trains}

    def _search(self, cap: int) -> bool:
        """Whether it ended. A schedule in which a train exceeds the cap has more excess too."""
        stage, model = self._stage, new_model()
        windows = list(self._windows(cap))
        events = [model.new_int_var(*window, "") for window in windows for _ in ("in", "out")]
        for first, (_, latest) in enumerate(windows):
            if not self._run.remaining:
                return False
            model.add(events[2 * first] <= events[2 * first + 1])
            self._add_pairs(model, events, first, latest)
        terms = [
            events[2 * at + 1] + self._to_excess(at)
            for at, train in enumerate(self._trains)
            if stage.counts(train)
        ]
        if stage.is_sum:
            model.minimize(sum(terms) - self._floor)
        else:
            model.minimize(largest := model.new_int_var(0, cap, ""))
            for term in terms:
                model.add(largest >= term - self._floor)

        def take(value: Value) -> None:
            pairs = zip(self._trains, (value(events) + self._zero).reshape(-1, 2), strict=True)
            legs = stage.instance.legs
            times = {train: (int(at) - legs(train)[0], int(out)) for train, (at, out) in pairs}
            if stage.value(times) < stage.value(self._best):
                self._best = times
                stage.report_solution(self._run, times)

        def prove(bound: float) -> None:
            self._bound = max(self._bound, int(min(bound, cap + 1, self._excess)))
            stage.report_bound(self._run, self._floor + self._bound)

        outcome = search(self._run, model, take, prove).outcome
        if outcome is milp.Outcome.INFEASIBLE:
            prove(math.inf)
        return outcome is not milp.Outcome.LIMIT

    def _to_excess(self, at: int) -> int:
        train = self._trains[at]
        return self._zero + self._stage.instance.legs(train)[1] - self._stage.reference(train)

    def _windows(self, cap: int) -> Iterator[tuple[int, int]]:
        """In which each train is at the siding."""
        stage = self._stage
        for at, train in enumerate(self._trains):
            ready = train.release - self._zero + stage.instance.legs(train)[0]
            if not stage.counts(train):
                yield ready, -self._to_excess(at)
            else:
                yield ready, cap + (ready if stage.is_sum else self._floor - self._to_excess(at))

    def _add_pairs(self, model: Any, events: list[Any], first: int, latest: int) -> None:
        """With each later train that can set out before this one has cleared the line."""
        instance, trains = self._stage.instance, self._trains
        cleared = self._zero + latest + instance.legs(trains[first])[1] + instance.headway
        for second in range(first + 1, len(trains)):
            if trains[second].release >= cleared:
                return
            choices = []
            for order in ((first, second), (second, first)):
                for gaps in arrangements(instance, trains, *order):
                    choices.append(model.new_bool_var(""))
                    for earlier, later, least in gaps:
                        model.add(events[earlier] + least <= events[later]).only_enforce_if(
                            choices[-1]
                        )
            model.add_exactly_one(choices)


ALGORITHM = Algorithm(
    solve, "the disjunctive rules in CP-SAT, under a growing cap", "exact", warm_up=load
)
