"""Fixing and bounds on small random programs, against enumeration."""

from itertools import product

import numpy as np
import pytest
from scipy import sparse

from optbench.solvers.rppdp.bounds.first_order import DualBound
from optbench.solvers.rppdp.bounds.program import AT_UPPER, AT_ZERO, FREE, matrix_of, program_of


def random_dual(seed):
    """Rows that some point meets, and multipliers that are far from optimal."""
    rng = np.random.default_rng(seed)
    upper, rows = 1 + seed % 2, 5
    matrix = rng.choice([0, 0, 0, 0, 1, 1, 1, -1, -2], (rows, 7))
    is_equation = rng.random(rows) < 0.6
    sides = matrix @ (rng.integers(upper + 1, size=7) * (rng.random(7) < 0.6)) * 1.0
    costs = np.split(rng.integers(-3, 12, 7) * 1.0, [4] if seed % 3 else [])
    program = program_of(sparse.csr_array(matrix), sides, is_equation, upper, costs, 5.0)
    duals = np.minimum(rng.normal(size=rows), program.ceiling)
    shares = rng.dirichlet(np.ones(len(costs)))
    return DualBound(program, np.zeros(7), np.append(duals, shares), 1.0, is_warm=False)


def points(dual):
    """The cost of each feasible point, by its values in the first program."""
    program, found = dual.program, {}
    grid = np.array(list(product(range(int(program.upper) + 1), repeat=len(dual.columns))), float)
    slack = program.sides - grid @ matrix_of(program).toarray().T
    for point in grid[((slack == 0) | ((slack > 0) & (program.ceiling == 0))).all(axis=1)]:
        values = np.zeros(7)
        values[dual.full], values[dual.columns] = program.upper, point
        parts = np.split(program.cost * point, program.blocks[1:-1])
        found[tuple(values)] = (program.offsets + [part.sum() for part in parts]).max()
    return found


def test_a_part_has_exactly_the_points_that_agree_with_its_fixings():
    infeasible = implied = 0
    for seed in range(200):
        dual = random_dual(seed)
        states = np.random.default_rng(seed).choice([*[FREE] * 8, AT_ZERO, AT_UPPER], 7)
        fixed, wanted = states != FREE, (states == AT_UPPER) * dual.program.upper
        expected = {p: cost for p, cost in points(dual).items() if (p == wanted)[fixed].all()}
        part = dual.part(states.astype(np.int8))
        assert expected == ({} if part.bound == np.inf else points(part)), seed
        infeasible += part.bound == np.inf
        implied += len(part.columns) < (~fixed).sum()
    assert min(infeasible, implied) > 20


@pytest.mark.parametrize("steps", [1, 30, 300])
def test_bounds_and_fixings_hold_however_far_the_iterations_got(steps):
    fixed = 0
    for seed in range(150):
        dual = random_dual(seed)
        everything = points(dual)
        cutoff = min(everything.values()) + seed % 4
        for _ in range(3):
            dual.advance(steps)
        assert dual.bound <= min(everything.values()), seed
        part = dual.part(dual.fixings(cutoff))
        good = {point for point, cost in everything.items() if cost <= cutoff}
        assert good <= points(part).keys(), seed
        fixed += len(points(part)) < len(everything)
    assert fixed > 20
