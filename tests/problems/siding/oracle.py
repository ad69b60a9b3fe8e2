"""The optimum over all whole-number schedules, from the paper's rules for a pair of trains."""

from functools import cache
from math import inf

from hypothesis import strategies as st

from tests.problems.siding.examples import track


def overlap(first, second):
    return max(first[0], second[0]) < min(first[1], second[1])


@cache
def fit(headway, running, origin, wait, other_running, other_origin, other_wait, lag):
    """Whether two trains can run, the second departing ``lag`` after the first."""

    def times(running, end, departs, stay):
        reaches = departs + running[end]
        return departs, reaches, reaches + stay, reaches + stay + running[1 - end]

    one, two = times(running, origin, 0, wait), times(other_running, other_origin, lag, other_wait)
    if abs(one[1] - two[1]) < headway or overlap(one[1:3], two[1:3]):
        return False
    if origin == other_origin:
        lags = [second - first for first, second in zip(one, two, strict=True)]
        return all(min(own) >= headway or max(own) <= -headway for own in (lags[:2], lags[2:]))
    if abs(one[0] - two[3]) < headway or abs(one[3] - two[0]) < headway:
        return False
    if overlap(one[:2], two[2:]) or overlap(one[2:], two[:2]):
        return False
    return not overlap(one[::3], two[::3]) or (wait > 0) != (other_wait > 0)


def optimum(instance):
    trains = sorted(instance.trains, key=lambda train: not train.is_priority)
    speeds = instance.ordinary_running_times or instance.running_times, instance.running_times
    headway, slowest = instance.headway, max(map(sum, speeds))
    horizon = max(train.release for train in trains) + len(trains) * (slowest + headway)

    def extend(placed, first, second, best):
        if len(placed) == len(trains):
            return first, second
        train = trains[len(placed)]
        running = speeds[train.is_priority]
        trip = sum(running)
        for arrives in range(train.release + trip, horizon + 1):
            if train.is_priority:
                value = max(first, arrives - train.due), second
            elif instance.criterion == "total-time":
                value = first, max(second, 0) + arrives - train.release
            else:
                value = first, max(second, arrives - train.due)
            for departs in range(train.release, arrives - trip + 1):
                own = running, train.origin, arrives - trip - departs
                if value < best and all(fit(headway, *it, *own, departs - at) for it, at in placed):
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
    ordinary = draw(st.none() | st.tuples(*[st.integers(headway + 1, headway + 3)] * 2))
    return track(*running, headway, *trains, criterion=criterion, ordinary=ordinary)


def cases():
    trains = ("Ao", 0, 7), ("Ap", 1, 9), ("Bo", 0, 7), ("Bp", 1, 11)
    return [
        track(4, 3, 2, *trains),
        track(2, 3, 1, *trains[:3], criterion="max-lateness"),
        track(2, 3, 1, *trains[:3], ordinary=(5, 4)),
    ]
