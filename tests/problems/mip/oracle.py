"""Tiny programs, solved by trying every whole point; the last variable may be continuous."""

import itertools
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

from optbench import milp
from optbench.problems.mip.types import Instance
from tests.support import generated


def optimum(instance):
    model = instance.model
    assert model.integer[:-1].all()
    matrix = model.matrix.toarray().tolist()
    rows = list(zip(matrix, model.row_lower.tolist(), model.row_upper.tolist(), strict=True))
    ranges = [range(int(a), int(b) + 1) for a, b in zip(model.lower, model.upper, strict=True)]
    values = []
    for first in itertools.product(*ranges[:-1]):
        candidates = {*ranges[-1]}
        if not model.integer[-1]:  # then the best value makes a row or a bound tight
            candidates |= {
                (Fraction(side) - _dot(row, first)) / Fraction(row[-1])
                for row, *sides in rows
                for side in sides
                if row[-1] and np.isfinite(side)
            }
        for last in candidates:
            point = [*first, last]
            fits = all(low <= _dot(row, point) <= high for row, low, high in rows)
            if fits and ranges[-1][0] <= last <= ranges[-1][-1]:
                values.append(float(_dot(model.cost.tolist(), point)) + model.offset)
    return (max if model.maximise else min)(values, default=None)


def _dot(numbers, point):
    return sum(Fraction(number) * value for number, value in zip(numbers, point, strict=False))


@st.composite
def instances(draw):
    count, small = draw(st.integers(1, 4)), st.integers(-3, 3)

    def each(strategy):
        return np.array(draw(st.lists(strategy, min_size=count, max_size=count)))

    builder, lower = milp.ModelBuilder(), each(st.integers(-2, 1))
    variables = builder.add_variables(
        count,
        lower=lower,
        upper=lower + each(st.integers(0, 3)),
        cost=each(small),
        integer=[True] * (count - 1) + [draw(st.booleans())],
        name="x",
    )
    for _ in range(draw(st.integers(0, 3))):
        side, widths = draw(small), st.sampled_from([0, 1, np.inf])
        row = builder.add_rows(lower=side - draw(widths), upper=side + draw(widths))
        builder.add_terms(row, variables, each(small))
    return Instance(builder.build(maximise=draw(st.booleans()), offset=draw(small)))


def cases():
    return [
        generated("mip", variables=7, rows=2, integer_share=1, seed=1),
        generated("mip", variables=6, rows=3, integer_share=0.85, seed=2),
    ]
