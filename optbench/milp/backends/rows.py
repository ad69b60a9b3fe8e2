"""Rows with one side each, for the solvers that have no ranges."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optbench.milp.model import Floats, Indices, Model


class OneSidedRows(NamedTuple):
    """The equations, then the lower sides, then the upper ones. A range stands twice."""

    origins: Indices
    senses: NDArray[np.str_]
    """E, G or L."""
    sides: Floats
    original_count: int

    @classmethod
    def of(cls, model: Model) -> "OneSidedRows":
        lower, upper = model.row_lower, model.row_upper
        groups = [
            np.flatnonzero(lower == upper),
            *(np.flatnonzero((lower != upper) & np.isfinite(side)) for side in (lower, upper)),
        ]
        origins, senses = np.concatenate(groups), np.repeat([*"EGL"], [*map(len, groups)])
        sides = np.where(senses == "L", upper[origins], lower[origins])
        return cls(origins, senses, sides, model.row_count)

    def joined(self, duals: ArrayLike) -> Floats:
        """The duals of the model's own rows."""
        return np.bincount(self.origins, duals, self.original_count).astype(np.float64)


def with_thresholds(model: Model) -> tuple[Floats, NDArray[np.bool_]]:
    """The lower bounds as solvers state them, and which variables may also be 0."""
    lower, is_semi = model.lower.copy(), np.zeros(model.variable_count, bool)
    for variable, least in model.extras.thresholds.items():
        lower[variable], is_semi[variable] = least, True
    return lower, is_semi
