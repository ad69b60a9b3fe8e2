"""A bound stays a bound however many terms its sums have."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from optbench.solvers.rppdp.bounds.program import program_of
from optbench.solvers.rppdp.bounds.reduced_costs import evaluate


@pytest.mark.parametrize("cost", [0.1, 0.3, 0.7, 1.1])
def test_equal_terms_whose_errors_add_up(cost):
    count = 240_000
    ones, costs = np.ones(count), np.full(count, cost)
    program = program_of(sparse.eye_array(count, format="csr"), ones, ones > 0, 1.0, [costs])
    bound = evaluate(program, np.append(costs, 1.0), np.empty(count))
    assert count * cost * (1 - 1e-9) < Fraction(bound) <= count * Fraction(cost)
