"""Tells which kinds of parts a model has beside its matrix, and so which backends take it."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from optbench.milp.backends.contract import Part
from optbench.milp.extras import Products
from optbench.milp.model import Model

_ROUNDING = 1e-10
"""How far an eigenvalue may lie below 0, once the diagonal is scaled to 1."""


def parts_of(model: Model) -> set[Part]:
    extras = model.extras
    present = {
        Part.INDICATORS: bool(extras.indicators),
        Part.ORDERED_SETS: bool(extras.ordered_sets),
        Part.SEMI_CONTINUOUS: bool(extras.thresholds),
        Part.DISCRETE_QUADRATIC: extras.is_quadratic and not model.is_continuous,
    }
    parts = {part for part, is_present in present.items() if is_present}
    if cost := extras.quadratic_cost:
        is_easy = is_convex(cost.times(model.sign))
        parts.add(Part.CONVEX_OBJECTIVE if is_easy else Part.NONCONVEX_OBJECTIVE)
    for row in extras.quadratic_rows:
        is_easy = row.sense != "E" and is_convex(row.products.times(1 if row.sense == "L" else -1))
        parts.add(Part.CONVEX_ROWS if is_easy else Part.NONCONVEX_ROWS)
    return parts


def is_convex(products: Products) -> bool:
    """Whether elimination along the Hessian's diagonal meets only positive pivots."""
    used, places = np.unique([products.first, products.second], return_inverse=True)
    first, second = places.reshape(2, -1)
    hessian = Products(first, second, products.coefficients).hessian(len(used))
    if ((diagonal := hessian.diagonal()) <= 0).any():
        return False
    units = sparse.diags_array(diagonal**-0.5)
    shifted = (units @ hessian @ units + _ROUNDING * sparse.eye_array(len(used))).tocsc()
    try:
        factors = splu(shifted, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:  # a pivot of 0
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())
