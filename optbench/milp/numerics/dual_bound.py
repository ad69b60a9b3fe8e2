"""The bound that duals prove for a linear program."""

from typing import NamedTuple

import numpy as np

from optbench.milp.model import Floats, Model
from optbench.milp.options import SOLVER_INFINITY

DUAL_TOLERANCE = 1e-6
_LARGE_COEFFICIENT = 100
"""From here on, a row's dual counts in proportion to its row, or it could shift costs unseen."""


class DualSide(NamedTuple):
    bound: float
    """It holds if the violation is negligible."""
    violation: float
    """The largest price that points to no limit, as a share of its cost or of the unit."""


def dual_bound(model: Model, values: Floats, duals: Floats) -> float | None:
    """None if the duals are not feasible."""
    side = dual_side(model, values, duals)
    return side.bound if side.violation <= DUAL_TOLERANCE else None


def dual_side(
    model: Model,
    values: Floats,
    duals: Floats,
    tolerance: float = DUAL_TOLERANCE,
    unit: float = 1.0,
) -> DualSide:
    """Let each dual and reduced cost price the limit that its sign points to.

    One within the tolerance of zero may point to a generous limit by mere noise. It then prices
    the value, as do all that point to an infinite limit, and counts towards the violation.
    """
    reduced = model.cost - duals @ model.matrix
    prices = model.sign * np.concatenate([reduced, duals])
    levels = np.concatenate([values, model.matrix @ values])
    lower = np.concatenate([model.lower, model.row_lower])
    upper = np.concatenate([model.upper, model.row_upper])
    limits = np.where(prices > 0, lower, upper)
    row_sizes = np.maximum(model.row_maxima(np.abs(model.matrix.data)) / _LARGE_COEFFICIENT, 1)
    shares = np.abs(prices) / np.append(np.maximum(np.abs(model.cost), unit), unit / row_sizes)
    is_far = np.abs(limits - levels) > np.maximum(np.abs(levels), 1)
    is_unpriced = (np.abs(limits) >= SOLVER_INFINITY) | (is_far & (shares <= tolerance))
    bound = model.sign * (prices @ np.where(is_unpriced, levels, limits)) + model.offset
    return DualSide(float(bound), float(shares[is_unpriced].max(initial=0)))
