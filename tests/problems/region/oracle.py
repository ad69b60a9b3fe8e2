"""The largest region over all orders, each summed over the ways to spread its jobs over cells."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise, permutations, product
from math import factorial, prod

from hypothesis import strategies as st

from tests.problems.region.examples import jobs


def volume(instance, order):
    """A fixed job takes the cell that is its own point, which adds no dimension."""
    cells = list(pairwise(sorted({*instance.lower, *instance.upper})))
    choices = [
        [cell for cell in cells if low <= cell[0] and cell[1] <= high] or [(low, high)]
        for low, high in ((instance.lower[job], instance.upper[job]) for job in order)
    ]
    return sum(
        prod(
            Fraction((high - low) ** count, factorial(count))
            for (low, high), count in Counter(spread).items()
            if low < high
        )
        for spread in product(*choices)
        if all(first <= second for first, second in pairwise(spread))
    )


def optimum(instance):
    orders = [instance.order] if instance.order else permutations(range(instance.job_count))
    largest = max(volume(instance, order) for order in orders)
    return [0 if largest else 2], float(largest)


@st.composite
def instances(draw):
    drawn = draw(st.lists(st.tuples(*[st.integers(0, 4)] * 2), min_size=1, max_size=4))
    order = draw(st.none() | st.permutations(range(len(drawn))))
    return jobs(*((low, low + width) for low, width in drawn), order=order)


def cases():
    intervals = (1, 9), (2, 7), (4, 5), (3, 3), (3, 8)
    return [jobs(*intervals), jobs(*intervals, order=[0, 3, 1, 2, 4])]
