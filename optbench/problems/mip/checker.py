"""Recomputes bounds, integrality, rows and the objective, by the rules of MIPLIB's checker."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optbench.errors import InvalidSolutionError
from optbench.milp.model import Floats
from optbench.problem import Evaluation
from optbench.problems.mip.types import Instance, Solution

_LARGEST_VALUE = 1e20
"""Solvers take this for infinity."""


@dataclass(frozen=True)
class _Misses:
    """By how much each variable or row misses one kind of rule, and by how much it may."""

    rule: str
    values: Floats
    amounts: Floats
    allowed: Floats

    @property
    def shares(self) -> Floats:
        return self.amounts / self.allowed


def check(instance: Instance, solution: Solution) -> Evaluation:
    model, settings = instance.model, instance.settings
    values = as_array(instance, solution)
    activities, sizes = row_activities(model.matrix, values)
    tolerance = settings.feasibility_tolerance
    fractions = np.where(model.integer, np.abs(values - np.round(values)), 0.0)
    kinds = [
        _outside("bound", values, np.abs(values), model.lower, model.upper, tolerance),
        _Misses(
            "integrality", values, fractions, np.full(len(values), settings.integrality_tolerance)
        ),
        _outside("row", activities, sizes, model.row_lower, model.row_upper, tolerance),
    ]
    if count := sum(np.count_nonzero(kind.shares > 1) for kind in kinds):
        worst = max(kinds, key=lambda kind: kind.shares.max(initial=0.0))
        others = f"; it is the worst of {count:,} violations" if count > 1 else ""
        raise InvalidSolutionError(worst.rule, _describe(instance, worst) + others)
    used = np.flatnonzero(values)
    objective = math.fsum([model.offset, *(model.cost[used] * values[used]).tolist()])
    details = {f"{kind.rule}_violation": float(kind.amounts.max(initial=0.0)) for kind in kinds}
    return Evaluation(objective + 0.0, details=details)


def as_array(instance: Instance, solution: Solution) -> Floats:
    is_verbatim = solution.values.keys() <= instance.positions.keys()
    known = instance.positions if is_verbatim else instance.written_positions
    try:
        positions = [known[name] for name in solution.values]
    except KeyError as error:
        raise InvalidSolutionError("variable", f"the model has none named {error}") from None
    if len(set(positions)) < len(positions):
        raise InvalidSolutionError("variable", "one is given twice, with and without its spaces")
    values = np.zeros(instance.model.variable_count)
    values[positions] = list(solution.values.values())
    for position in np.flatnonzero(~(np.abs(values) < _LARGEST_VALUE)).tolist():
        detail = f"'{instance.names[position]}' is {values[position]:g}, which counts as infinite"
        raise InvalidSolutionError("variable", detail)
    return values


def row_activities(matrix: sparse.csr_array, values: Floats) -> tuple[Floats, Floats]:
    """Each row's value, and its size: the larger of the sums of its positive and negative terms.

    Terms of one sign cannot cancel, so rounding errors stay far below any tolerance of that size.
    """
    terms = matrix.data * values[matrix.indices]
    filled = np.flatnonzero(np.diff(matrix.indptr))
    positive, negative = np.zeros((2, matrix.shape[0]))
    positive[filled] = np.add.reduceat(np.maximum(terms, 0.0), matrix.indptr[filled])
    negative[filled] = np.add.reduceat(np.maximum(-terms, 0.0), matrix.indptr[filled])
    return positive - negative, np.maximum(positive, negative)


def _outside(
    rule: str, values: Floats, sizes: Floats, lower: Floats, upper: Floats, tolerance: float
) -> _Misses:
    below, above = lower - values, values - upper
    side = np.nan_to_num(np.where(below > above, lower, upper), posinf=0.0, neginf=0.0)
    allowed = tolerance * np.maximum(np.maximum(sizes, np.abs(side)), 1.0)
    return _Misses(rule, values, np.maximum(np.maximum(below, above), 0.0), allowed)


def _describe(instance: Instance, misses: _Misses) -> str:
    model, at = instance.model, int(np.argmax(misses.shares))
    value, is_row = misses.values[at], misses.rule == "row"
    name = instance.row_name(at) if is_row else instance.names[at]
    lower, upper = (model.row_lower, model.row_upper) if is_row else (model.lower, model.upper)
    if misses.rule == "integrality":
        place = "from a whole number"
    elif value < lower[at]:
        place = f"below its limit of {lower[at]:.12g}"
    else:
        place = f"above its limit of {upper[at]:.12g}"
    amount, allowed = misses.amounts[at], misses.allowed[at]
    return f"'{name}' is {value:.12g}, which is {amount:.3g} {place} ({allowed:.3g} is allowed)"
