"""Optima from the definitions alone, over all orders."""

import random
from itertools import permutations

from tests.problems.tardiness.examples import jobs


def random_jobs(seed, objective="tardiness"):
    """Small ranges make ties, zero weights and idle time common."""
    rng = random.Random(seed)
    count, length = rng.randint(1, 6), rng.choice([1, 2, 3, 5, 10])
    span, heaviest = rng.randint(1, count + 1) * length, rng.choice([2, 9, 100])

    def draw(most):
        return [rng.randint(0, most) for _ in range(count)]

    return jobs(length, draw(span), draw(span + 3 * length), draw(heaviest), objective)


def starts_of(instance, order):
    starts, time = {}, 0
    for job in order:
        starts[job] = max(time, int(instance.release[job]))
        time = starts[job] + instance.processing
    return starts


def is_active(instance, starts):
    return not any(
        all(abs(time - starts[other]) >= instance.processing for other in starts if other != job)
        for job, start in starts.items()
        for time in range(instance.release[job], start)
    )


def value(instance, order):
    ends = {job: start + instance.processing for job, start in starts_of(instance, order).items()}
    if instance.objective == "tardiness":
        return sum(instance.weight[j] * max(0, end - instance.due[j]) for j, end in ends.items())
    if instance.objective == "max-late":
        return sum(end > instance.due[job] for job, end in ends.items())
    return (max if instance.objective == "max-makespan" else sum)(ends.values())


def optimum(instance):
    orders = permutations(range(instance.job_count))
    if instance.objective == "tardiness":
        return min(value(instance, order) for order in orders)
    return max(value(instance, o) for o in orders if is_active(instance, starts_of(instance, o)))
