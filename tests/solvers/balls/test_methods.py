from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from optbench.errors import UnavailableError
from optbench.problems.balls.types import Instance
from tests.support import generated, solve_here


def balls(rows):
    """Each row is a centre, then a radius."""
    table = np.array(rows, float)
    return Instance(table[:, :-1].copy(), table[:, -1].copy(), tuple("xyzw"[: table.shape[1] - 1]))


def solve_exactly(matrix):
    for at in range(len(matrix)):
        if matrix[at][at] == 0:  # a Gram matrix needs no pivoting
            return None
        matrix[at] = matrix[at] / matrix[at][at]
        for other in set(range(len(matrix))) - {at}:
            matrix[other] = matrix[other] - matrix[other][at] * matrix[at]
    return [row[-1] for row in matrix]


def least_power(rows):
    """In fractions: the optimum has equal power in some set of balls, within their affine hull."""
    table = np.array([[Fraction(int(value)) for value in row] for row in rows])
    centres, radii = table[:, :-1], table[:, -1]
    values = []
    for size in range(1, centres.shape[1] + 2):
        for first, *rest in combinations(range(len(rows)), size):
            edges = centres[rest] - centres[first]
            sides = ((edges**2).sum(axis=1) - radii[rest] ** 2 + radii[first] ** 2) / 2
            shares = solve_exactly(list(np.column_stack([edges @ edges.T, sides])))
            if shares is not None:
                point = centres[first] + np.array(shares, object) @ edges
                values.append(max(((centres - point) ** 2).sum(axis=1) - radii**2))
    return min(values)


def assert_all_answer(instance, has_point):
    methods = [("balls3", {}), ("balls3", {"planar": "balls2"})]
    methods += [("balls1", {}), ("balls2", {})] * (instance.dimension == 2)
    for name, parameters in methods:
        result = solve_here("balls", instance, name, **parameters)
        assert result.status == ("feasible" if has_point else "infeasible"), (name, result.reason)
    result = solve_here("balls", instance)
    assert result.status == ("optimal" if has_point else "infeasible"), result.reason
    assert (result.certificate is None) == has_point
    return result


@pytest.mark.parametrize(
    ("rows", "has_point"),
    [
        # The printed BALLS1 splits the circle at y = 0: a bad point, a false no, a false yes.
        ([(0, -1, 1), (0, 0, 1), (1, 0, 1)], True),
        ([(-1, -1, 2), (0, -2, 2), (0, 0, 1)], True),
        ([(-2, -2, 3), (2, -1, 2), (0, 1, 1)], False),
        # One ball is left, at the start or on a cut.
        ([(0, 0, 2), (0, 0, 1)], True),
        ([(0, 0, 0, 1), (0, 0, 1, 1)], True),
        # Coinciding ends open the sequence.
        ([(4, 3, 5), (-5, 0, 5), (0, -1, 1)], True),
        # The printed BALLS3 pairs a ball with itself, and leaves a centre unrotated.
        ([(0, 0, 0, 2), (1, 0, 0, 2), (-1, -1, 0, 1)], True),
        ([(1, 0, 0, 1), (2, 0, 0, 1)], True),
        # Single, identical, tangent from outside and inside, points, nearly tangent.
        ([(3, 4, 0)], True),
        ([(0, 0, 0), (0, 0, 0)], True),
        ([(1, 1, 2)] * 3, True),
        ([(0, 0, 0.1), (0.3, 0, 0.2)], True),
        ([(0, 0, 1), (2, 0, 1), (1, 1, 1)], True),
        ([(0, 0, 1), (2, 0, 1), (1, 2, 1.9)], False),
        ([(0, 0, 5), (3, 4, 0), (6, 8, 5)], True),
        ([(0, 0, 3), (2, 0, 1), (4, 0, 1)], True),
        ([(0, 0, 1), (2.0000001, 0, 1)], False),
        ([(0, -1e6, 1e6), (0, 1, 1), (1, 0, 1)], True),
        ([(0, -1e6, 1e6), (0, 1.001, 1)], False),
    ],
)
def test_the_papers_slips_and_degenerate_cases(rows, has_point):
    assert_all_answer(balls(rows), has_point)


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [1, 2, 3, 4])
def test_all_methods_agree_with_rational_enumeration(dimension):
    rng = np.random.default_rng(dimension)
    signs = Counter()
    for case in range(150 if dimension < 4 else 60):
        centres = rng.integers(-3, 4, (rng.integers(2, 6), dimension))
        lengths = np.linalg.norm(centres, axis=1)
        if case % 3 == 0 and (is_whole := lengths % 1 == 0).any():  # spheres through the origin
            centres = np.vstack([centres[is_whole], -2 * centres[is_whole][:1], centres[:1]])
            lengths = np.linalg.norm(centres, axis=1)
        radii = np.ceil(lengths) - (case % 3 > 0) * rng.integers(0, 2, len(lengths))
        rows = np.column_stack([centres, np.maximum(radii, 0)])
        expected = least_power(rows)
        signs[np.sign(expected)] += 1
        result = assert_all_answer(balls(rows), expected <= 0)
        if expected <= 0:
            assert result.objective == pytest.approx(float(expected), abs=1e-9)
        rows[:, :-1] += 1000
        assert_all_answer(balls(rows * 0.1), expected <= 0)
    assert min(signs[sign] for sign in (-1, 0, 1)) >= 3, signs


@pytest.mark.parametrize(("margin", "status"), [(0.01, "optimal"), (-0.01, "infeasible")])
def test_many_balls_in_many_dimensions(margin, status):
    instance = generated("balls", balls=2000, dimension=30, margin=margin)
    assert solve_here("balls", instance).status == status


def test_planar_methods_decline_other_dimensions():
    with pytest.raises(UnavailableError, match="use balls3"):
        solve_here("balls", balls([(0, 0, 0, 1)]), "balls1")
