"""The optimum over all whole-number schedules, from the paper's rules for a pair of trains."""

from functools import cache
from math import inf

from hypothesis import strategies as st

from tests.problems.siding.examples import track


def overlap(first, second):
    return max(first[0], second[0]) < min(first[1], second[1])


@cache
def fit(running, headway, origin, wait, other_origin, other_wait, lag):
    """Whether two trains can run, the second departing ``lag`` after the first."""

    def times(end, departs, stay):
        reaches = departs + running[end]
        return departs, reaches, reaches + stay, reaches + stay + running[1 - end]

    one, two = times(origin, 0, wait), times(other_origin, lag, other_wait)
    if abs(one[1] - two[1]) < headway or overlap(one[1:3], two[1:3]):
        return False
    if origin == other_origin:
        return abs(one[0] - two[0]) >= headway and abs(one[3] - two[3]) >= headway
    if abs(one[0] - two[3]) < headway or abs(one[3] - two[0]) < headway:
        return False
    if overlap(one[:2], two[2:]) or overlap(one[2:], two[:2]):
        return False
    return not overlap(one[::3], two[::3]) or (wait > 0) != (other_wait > 0)


def optimum(instance):
    trains = sorted(instance.trains, key=lambda train: not train.is_priority)
    line, trip = (instance.running_times, instance.headway), sum(instance.running_times)
    horizon = max(train.release for train in trains) + len(trains) * (trip + instance.headway)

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
                if value < best and all(fit(*line, *it, *own, departs - at) for it, at in placed):
                    best = extend([*placed, (own, departs)], *value, best)
        return best

    first, second = (t / instance.ticks_per_unit for t in extend([], -inf, -inf, (inf, inf)))
    return [first] if first > -inf else [], second if second > -inf else 0


@st.composite
def instances(draw):
    headway = draw(st.integers(1, 2))
    running = [headway + draw(st.integers(1, 2)) for _ in "AB"]
    train = st.tuples(st.sampled_from(["Ap", "Bo", "Ao", "Bp"]), *[st.integers(0, 7)] * 2)
    drawn = draw(st.lists(train, min_size=1, max_size=4))
    trains = [(kind, release, release + window) for kind, release, window in drawn]
    criterion = draw(st.sampled_from(["total-time", "max-lateness"]))
    return track(*running, headway, *trains, criterion=criterion)


def cases():
    trains = ("Ao", 0, 7), ("Ap", 1, 9), ("Bo", 0, 7), ("Bp", 1, 11)
    return [track(4, 3, 2, *trains), track(2, 3, 1, *trains[:3], criterion="max-lateness")]
