"""The least largest power in fractions: it is met at the radical centre of some of the balls."""

from fractions import Fraction
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from optbench.problems.balls.types import Instance


def optimum(instance):
    centres = np.array([list(map(Fraction, row)) for row in instance.centres.tolist()])
    squares = np.array([Fraction(radius) ** 2 for radius in instance.radii.tolist()])
    points = (
        _radical_centre(centres[list(rows)], squares[list(rows)])
        for size in range(1, instance.dimension + 2)
        for rows in combinations(range(len(squares)), size)
    )
    least = min(
        max(((centres - point) ** 2).sum(axis=1) - squares) for point in points if point is not None
    )
    return float(least) if least <= 0 else None


def _radical_centre(centres, squares):
    """The point of equal powers in the centres' affine hull; None if they are dependent."""
    edges = centres[1:] - centres[0]
    rows = [
        np.array([*(2 * edges @ edge), edge @ edge + squares[0] - square])
        for edge, square in zip(edges, squares[1:], strict=True)
    ]
    for at in range(len(rows)):  # a Gram matrix needs no pivoting
        if rows[at][at] == 0:
            return None
        pivot = rows[at] / rows[at][at]
        rows = [pivot if to == at else row - row[at] * pivot for to, row in enumerate(rows)]
    return centres[0] + sum(row[-1] * edge for row, edge in zip(rows, edges, strict=True))


def _instance(balls):
    table = np.array(balls, dtype=float)
    return Instance(table[:, :-1], table[:, -1], tuple("xyz"[: table.shape[1] - 1]))


@st.composite
def instances(draw):
    coordinates = [st.integers(-2, 2)] * draw(st.sampled_from([2, 3, 1]))
    ball = st.tuples(*coordinates, st.sampled_from([2, 1, 3, 5, 0]))
    return _instance(draw(st.lists(ball, min_size=1, max_size=5)))


def cases():
    through_origin = [(4, 3, 5), (-5, 0, 5), (0, -1, 1)]
    in_space = [(0, 0, 0, 4), (5, 1, 0, 4), (2, 4, 1, 3), (2, 1, 5, 5), (1, 2, -2, 4)]
    return [_instance(through_origin), _instance(in_space)]
