"""One stage of the lexicographic problem, and what every method needs around its two stages."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from optbench.algorithm import Run
from optbench.problems.siding.types import Instance, Train

Times = Mapping[Train, tuple[int, int]]
"""When each train departs and leaves the siding."""


@dataclass(frozen=True)
class Stage:
    instance: Instance
    allowed_lateness: int | None = None
    """F*, the result of stage one, if there are priority trains."""
    is_first: bool = False
    """Stage one ignores the ordinary trains, which can all run later."""

    @property
    def trains(self) -> list[Train]:
        return [train for train in self.instance.trains if train.is_priority or not self.is_first]

    @property
    def is_sum(self) -> bool:
        return not self.is_first and self.instance.criterion == "total-time"

    def counts(self, train: Train) -> bool:
        """Whether the train enters this stage's objective; if not, it has a deadline."""
        return train.is_priority == self.is_first

    def reference(self, train: Train) -> int:
        """What is subtracted from the train's arrival, for the objective or the deadline."""
        if not self.counts(train):
            return train.due + (self.allowed_lateness or 0)
        return train.release if self.is_sum else train.due

    def value(self, times: Times) -> int:
        terms = [
            times[train][1] + self.instance.legs(train)[1] - self.reference(train)
            for train in self.trains
            if self.counts(train)
        ]
        return sum(terms) if self.is_sum else max(terms, default=0)

    @property
    def unhindered_value(self) -> int:
        """A lower bound: each train runs at its release."""
        legs = self.instance.legs
        return self.value({t: (t.release, t.release + legs(t)[0]) for t in self.trains})

    def report_bound(self, run: Run, ticks: int) -> None:
        in_units = self.instance.in_units
        if self.is_first:
            run.report_bound(in_units(Stage(self.instance).unhindered_value), [in_units(ticks)])
        else:
            first = [] if self.allowed_lateness is None else [in_units(self.allowed_lateness)]
            run.report_bound(in_units(ticks), first)

    def report_solution(self, run: Run, times: Times) -> None:
        run.report_solution(self.instance.solution(completed(self.instance, times)))


def completed(instance: Instance, times: Times) -> Times:
    """Adds the missing trains after the others, without stops and priority trains first."""
    result = dict(times)
    missing = [train for train in instance.trains if train not in times]
    earliest = min(train.release for train in instance.trains)
    for train, (_, leaves) in times.items():
        earliest = max(earliest, leaves + instance.legs(train)[1] + instance.headway)
    free_from = [earliest, earliest]
    ahead: dict[int, tuple[int, int]] = {}
    for train in sorted(missing, key=lambda train: (not train.is_priority, train.release)):
        departs = max(train.release, free_from[train.origin])
        near, far = instance.legs(train)
        if train.origin in ahead:  # it may be slower
            passes, arrives = (time + instance.headway for time in ahead[train.origin])
            departs = max(departs, passes - near, arrives - near - far)
        result[train] = (departs, departs + near)
        ahead[train.origin] = (departs + near, departs + near + far)
        free_from[train.origin] = departs + instance.headway
        free_from[1 - train.origin] = departs + near + far + instance.headway
    return result


def solve_in_stages(
    instance: Instance, run: Run, solve_stage: Callable[[Stage, Times], Times | None]
) -> None:
    """``solve_stage`` gets a feasible schedule and returns one proved optimal, or None."""
    times, allowed_lateness = completed(instance, {}), None
    run.report_solution(instance.solution(times))
    for is_first in (True, False):
        stage = Stage(instance, allowed_lateness, is_first)
        if not any(map(stage.counts, instance.trains)):
            continue
        stage.report_bound(run, stage.unhindered_value)
        best = solve_stage(stage, times)
        if best is None:
            return
        times, allowed_lateness = completed(instance, best), stage.value(best)
        stage.report_solution(run, times)
        stage.report_bound(run, stage.value(best))
