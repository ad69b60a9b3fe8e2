"""Rows as a file states them: a sense and a side."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.milp.exporting.spelling import distinct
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
