"""Rows as a file states them: a sense and a side."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from optbench.milp.exporting.spelling import distinct
from optbench.milp.extras import SideRow, linear_parts
from optbench.milp.model import Floats, Indices, Model
from optbench.milp.options import SOLVER_INFINITY


class Rows(NamedTuple):
    origins: Indices
    names: list[str]
    senses: NDArray[np.str_]
    """E, G or L."""
    sides: Floats
    ranges: Floats
    """The distance to the other side, or 0."""


def with_side_rows(model: Model) -> Model:
    """The model with the linear terms of its side rows below its matrix."""
    if not (rows := list(model.extras.rows)):
        return model
    matrix, lower, upper = linear_parts(rows, model.variable_count)
    names = model.row_names and [*model.row_names, *(row.name for row in rows)]
    return replace(
        model,
        matrix=sparse.vstack([model.matrix, matrix], format="csr"),
        row_lower=np.append(model.row_lower, lower),
        row_upper=np.append(model.row_upper, upper),
        row_names=names or None,
    )


def side_rows_by_place(model: Model, rows: Rows) -> dict[int, SideRow]:
    """Of a model that has been given its side rows: which of the stated rows each one is."""
    first = model.row_count - len(model.extras.rows)
    places = np.flatnonzero(rows.origins >= first).tolist()
    return {at: model.extras.rows[rows.origins[at] - first] for at in places}


def stated_rows(model: Model, names: list[str], *, with_ranges: bool) -> Rows:
    """A free row is left out. One with two sides becomes two, unless a range states it exactly."""
    lower, upper = model.row_lower, model.row_upper
    has_lower, has_upper = lower > -SOLVER_INFINITY, upper < SOLVER_INFINITY
    has_both = has_lower & has_upper & (lower != upper)
    widths = np.subtract(upper, lower, out=np.zeros(len(lower)), where=has_both)
    is_range = with_ranges & (widths > 0) & (lower + widths == upper)
    first, second = np.flatnonzero(has_lower | has_upper), np.flatnonzero(has_both & ~is_range)
    senses = np.select([lower == upper, has_lower], ["E", "G"], "L")
    return Rows(
        np.concatenate([first, second]),
        distinct(
            [names[row] for row in first.tolist()] + [f"{names[row]}_upper" for row in second]
        ),
        np.concatenate([senses[first], np.full(len(second), "L")]),
        np.concatenate([np.where(has_lower, lower, upper)[first], upper[second]]),
        np.concatenate([(widths * is_range)[first], np.zeros(len(second))]),
    )
