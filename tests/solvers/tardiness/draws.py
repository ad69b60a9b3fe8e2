"""Instances small enough for the oracle."""

import random

from tests.problems.tardiness.examples import jobs


def random_jobs(seed, objective="tardiness"):
    """Small ranges make ties, zero weights and idle time common."""
    rng = random.Random(seed)
    count, length = rng.randint(1, 6), rng.choice([1, 2, 3, 5, 10])
    span, heaviest = rng.randint(1, count + 1) * length, rng.choice([2, 9, 100])

    def draw(most):
        return [rng.randint(0, most) for _ in range(count)]

    return jobs(length, draw(span), draw(span + 3 * length), draw(heaviest), objective)
