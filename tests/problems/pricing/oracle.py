"""Brute force from section 1 of the paper, for whole data.

A customer's choice depends only on price plus radius, and whole values of that sum suffice.
"""

from fractions import Fraction
from itertools import combinations, product

from hypothesis import strategies as st

from optbench.problems.pricing.types import Instance

PARAMETERS = {name: {"iterations": 3} for name in ("vnd1", "vnd2", "vnd2-plain")}


def optimum(instance):
    if instance.threshold is None:
        return float(max(sum(paid) for paid in _sales(instance)))
    radii = [
        min((sum(paid) - instance.threshold) / len(paid), *paid)  # no price may turn negative
        for paid in _sales(instance)
        if sum(paid) >= instance.threshold
    ]
    return float(max(radii)) if radii else None


def _sales(instance):
    """What the buyers pay, for each choice of sites and prices."""
    costs = [[int(cost) for cost in row] for row in instance.costs]
    budgets = [int(budget) for budget in instance.budgets]
    assert (costs, budgets) == (instance.costs, instance.budgets)
    for sites in combinations(costs, instance.facilities):
        for prices in product(range(max(budgets) + 2), repeat=len(sites)):
            paid = []
            for customer, budget in enumerate(budgets):
                total, transport = min(
                    (price + row[customer], row[customer])
                    for price, row in zip(prices, sites, strict=True)
                )
                if total <= budget:
                    paid.append(total - transport)
            yield paid


def _instance(costs, budgets, facilities, threshold=None):
    exact = [list(map(Fraction, row)) for row in costs]
    return Instance(exact, list(map(Fraction, budgets)), facilities, threshold)


@st.composite
def instances(draw):
    customers = draw(st.integers(1, 4))

    def amounts(values):
        return st.lists(st.sampled_from(values), min_size=customers, max_size=customers)

    costs = draw(st.lists(amounts([1, 0, 2, 5]), min_size=1, max_size=3))
    data = costs, draw(amounts([5, 6, 2, 0])), draw(st.integers(1, len(costs)))
    most = Fraction(optimum(_instance(*data)))
    thresholds = [value for value in (most / 2, most, most + 1, Fraction(1, 3)) if value > 0]
    return _instance(*data, draw(st.sampled_from([*thresholds, None])))


def cases():
    costs = [[1, 9, 4, 12, 7, 3], [8, 2, 11, 3, 6, 9], [5, 6, 1, 8, 2, 13], [10, 4, 7, 1, 9, 5]]
    budgets = [17, 9, 21, 12, 6, 15]
    return [_instance(costs, budgets, 2), _instance(costs, budgets, 2, Fraction(31))]
