from fractions import Fraction

from optbench.problems.region import PROBLEM
from optbench.problems.region.types import Instance

PI_3 = [1, 2, 3, 6, 5, 4, *range(7, 19)]


def jobs(*intervals, order=None):
    lower, upper = (
        tuple(Fraction(str(end)) for end in ends) for ends in zip(*intervals, strict=True)
    )
    return Instance(lower, upper, None if order is None else tuple(order))


def evaluated(instance, order=None, **claims):
    order = order or range(1, instance.job_count + 1)
    return PROBLEM.evaluate(instance, {"order": list(order), **claims})
