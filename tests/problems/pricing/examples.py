"""Three sites and three customers. At prices 8 and 6 the second customer is indifferent."""

from fractions import Fraction

from optbench.problems.pricing.types import Instance

COSTS = [[1, 2, 9], [7, 4, 1], [20, 20, 20]]
BUDGETS = [9, 10, 7]
TEXT = "3 3 2\n1 2 9\n7 4 1\n20 20 20\n9 10 7\n"


def example(threshold=None):
    costs = [list(map(Fraction, row)) for row in COSTS]
    return Instance(costs, list(map(Fraction, BUDGETS)), 2, threshold and Fraction(threshold))
