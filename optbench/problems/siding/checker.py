"""The rules of the track. It demands nothing that only narrows the paper's search."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice, pairwise, product
from typing import NamedTuple

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.siding.types import Instance, Solution, Time, Train

Ticks = int | Fraction
_TIME = re.compile(r"-?\d{1,30}(/[1-9]\d{0,30}|(\.\d{1,30})?(e[-+]?\d\d?)?)", re.ASCII)
_ROUNDING_TICKS = Fraction(1, 10**6)


class Journey(NamedTuple):
    train: Train
    departs: Ticks
    reaches_siding: Ticks
    leaves_siding: Ticks
    arrives: Ticks

    @property
    def stops(self) -> bool:
        return self.leaves_siding > self.reaches_siding

    def span_next_to(self, terminal: int) -> tuple[Ticks, Ticks]:
        if terminal == self.train.origin:
            return self.departs, self.reaches_siding
        return self.leaves_siding, self.arrives


def check(instance: Instance, solution: Solution) -> Evaluation:
    schedule = journeys(instance, solution)
    _check_own_times(schedule)
    for terminal, name in enumerate(instance.ends):
        events = (
            (each.departs if each.train.origin == terminal else each.arrives, each.train.id)
            for each in schedule
        )
        _check_headway(instance, events, "terminal headway", name)
    arrivals = ((each.reaches_siding, each.train.id) for each in schedule)
    _check_headway(instance, arrivals, "siding headway", "the siding")
    meetings = list(_opposite_pairs_under_way(schedule))
    for first, second in meetings:
        _check_segments(instance, first, second)
    _check_following(instance, schedule)
    _check_siding(schedule)
    for first, second in meetings:
        if first.stops == second.stops:
            detail = f"{_both(first, second)} meet, so one must wait and the other must not stop"
            raise InvalidSolutionError("passing", detail)
    return _evaluation(instance, schedule)


def journeys(instance: Instance, solution: Solution) -> list[Journey]:
    """By departure."""
    if unknown := solution.trains.keys() - {train.id for train in instance.trains}:
        raise InvalidSolutionError("trains", f"there is no train '{min(unknown)}'")
    schedule = []
    for train in instance.trains:
        if (passage := solution.trains.get(train.id)) is None:
            raise InvalidSolutionError("trains", f"train {train.id} is missing")
        departs, leaves = _ticks(instance, passage.departs), _ticks(instance, passage.leaves_siding)
        near, far = instance.legs(train)
        schedule.append(Journey(train, departs, departs + near, leaves, leaves + far))
    return sorted(schedule, key=lambda journey: journey.departs)


def _ticks(instance: Instance, time: Time) -> Ticks:
    """Floating-point noise around a whole tick, as in 0.1 + 0.2, is dropped."""
    if not _TIME.fullmatch(str(time)):
        raise InvalidSolutionError("format", f"'{str(time)[:40]}' is not a usable time")
    ticks = Fraction(str(time)) * instance.ticks_per_unit
    return round(ticks) if abs(ticks - round(ticks)) <= _ROUNDING_TICKS else ticks


def _check_own_times(schedule: list[Journey]) -> None:
    for journey in schedule:
        name = f"train {journey.train.id}"
        if journey.departs < journey.train.release:
            raise InvalidSolutionError("release", f"{name} departs before its release")
        if journey.leaves_siding < journey.reaches_siding:
            raise InvalidSolutionError(
                "running time", f"{name} leaves the siding before it is there"
            )


def _check_headway(
    instance: Instance, events: Iterable[tuple[Ticks, str]], rule: str, place: str
) -> None:
    for (earlier, first), (later, second) in pairwise(sorted(events)):
        if later - earlier < instance.headway:
            times = " and ".join(
                instance.clock.text(instance.in_units(t)) for t in (earlier, later)
            )
            raise InvalidSolutionError(
                rule, f"trains {first} and {second} are at {place} at {times}"
            )


def _opposite_pairs_under_way(schedule: list[Journey]) -> Iterator[tuple[Journey, Journey]]:
    for at, first in enumerate(schedule):
        for second in islice(schedule, at + 1, None):
            if second.departs > first.arrives:
                break
            if second.train.origin != first.train.origin:
                yield first, second


def _check_segments(instance: Instance, first: Journey, second: Journey) -> None:
    for terminal, name in enumerate(instance.ends):
        starts, ends = zip(first.span_next_to(terminal), second.span_next_to(terminal), strict=True)
        if max(starts) < min(ends):
            detail = f"{_both(first, second)} meet between {name} and the siding"
            raise InvalidSolutionError("single track", detail)


def _check_following(instance: Instance, schedule: list[Journey]) -> None:
    """At one speed, the headways at the terminals imply this."""
    for origin, terminal in product((0, 1), repeat=2):
        own = (each for each in schedule if each.train.origin == origin)
        for first, second in pairwise(sorted(own, key=lambda each: each.span_next_to(terminal))):
            spans = zip(first.span_next_to(terminal), second.span_next_to(terminal), strict=True)
            if any(behind - ahead < instance.headway for ahead, behind in spans):
                place = f"between {instance.ends[terminal]} and the siding"
                detail = f"{_both(first, second)} come closer than a headway {place}"
                raise InvalidSolutionError("following", detail)


def _check_siding(schedule: list[Journey]) -> None:
    stopping = sorted((each for each in schedule if each.stops), key=lambda j: j.reaches_siding)
    for first, second in pairwise(stopping):
        if second.reaches_siding < first.leaves_siding:
            detail = f"{_both(first, second)} stand in the siding together"
            raise InvalidSolutionError("siding capacity", detail)


def _both(first: Journey, second: Journey) -> str:
    return f"trains {first.train.id} and {second.train.id}"


def _evaluation(instance: Instance, schedule: list[Journey]) -> Evaluation:
    def lateness(is_priority: bool) -> float | None:
        own = [j.arrives - j.train.due for j in schedule if j.train.is_priority == is_priority]
        return instance.in_units(max(own)) if own else None

    times = (each.arrives - each.train.release for each in schedule if not each.train.is_priority)
    total_time, first, second = instance.in_units(sum(times)), lateness(True), lateness(False)
    details = {
        "priority_max_lateness": first,
        "ordinary_total_time": total_time,
        "ordinary_max_lateness": second,
        "stops": sum(journey.stops for journey in schedule),
    }
    objective = total_time if instance.criterion == "total-time" else second or 0.0
    return Evaluation(objective, () if first is None else (first,), details)
