"""Optima from the definitions alone, over all orders."""

from itertools import permutations

from hypothesis import strategies as st

from tests.problems.tardiness.examples import jobs


def starts_of(instance, order):
    starts, time = {}, int(instance.release.min())
    for job in order:
        starts[job] = max(time, int(instance.release[job]))
        time = starts[job] + int(instance.lengths[job])
    return starts


def is_active(instance, starts):
    lengths = instance.lengths.tolist()
    return not any(
        all(
            not -lengths[job] < time - starts[other] < lengths[other]
            for other in starts
            if other != job
        )
        for job, start in starts.items()
        for time in range(instance.release[job], start)
    )


def value(instance, order):
    lengths = instance.lengths.tolist()
    ends = {job: start + lengths[job] for job, start in starts_of(instance, order).items()}
    if instance.objective == "max-late":
        return sum(end > instance.due[job] for job, end in ends.items())
    if instance.objective == "tardiness":
        cost = sum(instance.weight[j] * max(0, end - instance.due[j]) for j, end in ends.items())
        return cost / (instance.time_scale * instance.weight_scale)
    total = max if instance.objective == "max-makespan" else sum
    return total(ends.values()) / instance.time_scale


def optimum(instance):
    orders = permutations(range(instance.job_count))
    if instance.objective == "tardiness":
        return min(value(instance, order) for order in orders)
    return max(value(instance, o) for o in orders if is_active(instance, starts_of(instance, o)))


@st.composite
def instances(draw):
    job = st.tuples(st.integers(0, 8), st.integers(0, 12), st.integers(0, 4), st.integers(1, 5))
    *columns, lengths = zip(*draw(st.lists(job, min_size=1, max_size=5)), strict=True)
    others = ["max-late", "max-makespan", "max-completion"]
    objective = draw(st.sampled_from(["tardiness"] * 3 + others))
    return jobs(draw(st.integers(1, 4) | st.just(lengths)), *columns, objective)


def cases():
    release, due = [3, 0, 1, 7, 5, 2], [6, 9, 4, 10, 8, 13]
    return [
        jobs(3, release, due, [6, 2, 1, 9, 4, 3]),
        jobs(3, release, due, objective="max-late"),
        jobs([2, 5, 1, 3, 4, 2], release, due, [6, 2, 1, 9, 4, 3]),
        jobs([2, 5, 1, 3, 4, 2], release, due, objective="max-completion"),
    ]
