"""The optimum over all whole-number schedules. Every rule concerns one train or two."""

from functools import cache
from math import inf

from optbench.errors import InvalidSolutionError
from tests.problems.siding.examples import evaluated, track


def optimum(instance):
    trains = sorted(instance.trains, key=lambda train: not train.is_priority)
    running, trip = instance.running_times, instance.trip
    horizon = max(train.release for train in trains) + len(trains) * (trip + instance.headway)

    @cache
    def fit(origin, wait, other_origin, other_wait, lag):
        kinds = [("AB"[end] + "o", -horizon, 0) for end in (origin, other_origin)]
        times = (0, running[origin] + wait), (lag, lag + running[other_origin] + other_wait)
        try:
            return bool(evaluated(track(*running, instance.headway, *kinds), *times))
        except InvalidSolutionError:
            return False

    def extend(placed, first, second, best):
        if len(placed) == len(trains):
            return first, second
        train = trains[len(placed)]
        for arrives in range(train.release + trip, horizon + 1):
            if train.is_priority:
                value = max(first, arrives - train.due), second
            elif instance.criterion == "total-time":
                value = first, max(second, 0) + arrives - train.release
            else:
                value = first, max(second, arrives - train.due)
            for departs in range(train.release, arrives - trip + 1):
                own = train.origin, arrives - trip - departs
                if value < best and all(fit(*other, *own, departs - at) for other, at in placed):
                    best = extend([*placed, (own, departs)], *value, best)
        return best

    first, second = extend([], -inf, -inf, (inf, inf))
    return [first] if first > -inf else [], second if second > -inf else 0
