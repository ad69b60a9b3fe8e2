"""States a model in whole numbers, or says why that would change it."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from optbench.errors import UnavailableError
from optbench.milp.model import Floats, Indices, Model
from optbench.milp.numerics.tightening import implied_box
from optbench.milp.options import SOLVER_INFINITY

_LARGEST_SUM = 2**62 - 1
_LARGEST_VALUE = 2**53
_LARGEST_DENOMINATOR, _MOST_DIGITS = 10**5, 12
_NOISE = Fraction(1, 2**46)
"""The share by which arithmetic may have moved a number that was meant to be round."""


@dataclass(frozen=True)
class WholeModel:
    """Its first variables are the original's. It minimises ``factor`` times the costs."""

    sat: cp_model.CpModel
    factor: float


def in_whole_numbers(model: Model) -> WholeModel:
    lower, upper = _bounds(model)
    writer = _Writer(lower, upper)
    matrix, extras = model.matrix.copy(), model.extras
    matrix.sum_duplicates()
    for variable, bounds in enumerate(zip(lower, upper, strict=True)):
        writer.add_variable(*bounds, extras.thresholds.get(variable))
    sides = zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)
    for (start, end), (least, most) in zip(pairwise(matrix.indptr.tolist()), sides, strict=True):
        writer.add_row(matrix.indices[start:end], matrix.data[start:end], least, most)
    for row in extras.indicators:
        assert row.switch is not None
        least = -math.inf if row.sense == "L" else row.side
        most = math.inf if row.sense == "G" else row.side
        literal = row.switch if row.holds_at else -row.switch - 1
        writer.add_row(row.variables, row.coefficients, least, most, [literal])
    for width, members in extras.ordered_sets:
        writer.add_ordered_set(width, members)
    priced = np.flatnonzero(model.cost)
    costs, factor = writer.whole(priced, model.sign * model.cost[priced])
    objective = writer.sat.proto.objective
    objective.vars.extend(priced.tolist())
    objective.coeffs.extend(costs)
    if complaint := writer.sat.validate():
        raise _unavailable(complaint.splitlines()[0][:200])
    return WholeModel(writer.sat, model.sign * float(factor))


class _Writer:
    def __init__(self, lower: list[int], upper: list[int]) -> None:
        self.sat = cp_model.CpModel()
        self._reach = [max(-least, most) for least, most in zip(lower, upper, strict=True)]

    def add_variable(self, least: int, most: int, threshold: float | None) -> None:
        domain = cp_model.Domain(least, most)
        if threshold is not None:
            allowed = cp_model.Domain.from_intervals([[0, 0], [math.ceil(threshold), most]])
            domain = domain.intersection_with(allowed)
        self.sat.new_int_var_from_domain(cp_model.Domain(0, 0) if domain.is_empty() else domain, "")
        if domain.is_empty():
            self.sat.add_bool_or([])

    def add_row(
        self,
        variables: Indices,
        coefficients: Floats,
        lower: float,
        upper: float,
        only_if: list[int] | None = None,
    ) -> None:
        whole, factor = self.whole(variables, coefficients)
        least, most = -_whole_ceiling(-lower, factor), _whole_ceiling(upper, factor)
        row = self.sat.proto.constraints.add()
        row.enforcement_literal.extend(only_if or [])
        if least <= most:
            row.linear.vars.extend(variables.tolist())
            row.linear.coeffs.extend(whole)
        row.linear.domain.extend([least, most] if least <= most else [1, 1])

    def add_ordered_set(self, width: int, members: Indices) -> None:
        """One window of neighbours is open, and a member that lies in no open one is 0."""
        windows = [self.sat.new_bool_var("") for _ in range(len(members) - width + 1)]
        if len(windows) > 1:
            self.sat.add_exactly_one(windows)
            for at in range(len(members)):
                closed = [-window.index - 1 for window in windows[max(0, at - width + 1) : at + 1]]
                self.add_row(members[at : at + 1], np.ones(1), 0, 0, closed)

    def whole(self, variables: Indices, coefficients: Floats) -> tuple[list[int], Fraction]:
        """The coefficients times the least factor that makes them whole, and that factor."""
        fractions = [_meant(value) for value in coefficients.tolist()]
        multiple = math.lcm(*(each.denominator for each in fractions))
        whole = [each.numerator * (multiple // each.denominator) for each in fractions]
        divisor = math.gcd(*whole) or 1
        whole = [each // divisor for each in whole]
        reaches = (max(self._reach[variable], 1) for variable in variables.tolist())
        if sum(abs(c) * reach for c, reach in zip(whole, reaches, strict=True)) > _LARGEST_SUM:
            raise _unavailable("as whole numbers, its coefficients are too large for 64 bits")
        return whole, Fraction(multiple, divisor)


def _bounds(model: Model) -> tuple[list[int], list[int]]:
    is_whole = model.integer | ((model.lower == model.upper) & (model.lower == model.lower.round()))
    if not is_whole.all():
        raise _unavailable(f"{np.count_nonzero(~is_whole):,} of its variables are continuous")
    lower, upper = model.lower, model.upper
    if max(-lower.min(), upper.max()) > _LARGEST_VALUE:
        lower, upper = implied_box(model)
    if max(-lower.min(), upper.max()) > _LARGEST_VALUE:
        raise _unavailable("an integer has no bound, nor do the rows imply one")
    one = Fraction(1)
    least = [-_whole_ceiling(-value, one) for value in lower.tolist()]
    return least, [_whole_ceiling(value, one) for value in upper.tolist()]


def _whole_ceiling(side: float, factor: Fraction) -> int:
    """The largest whole number that is at most the side times the factor."""
    if abs(side) >= SOLVER_INFINITY:
        return int(math.copysign(1, side)) * _LARGEST_SUM
    return max(-_LARGEST_SUM, min(math.floor(_meant(side) * factor), _LARGEST_SUM))


@lru_cache(maxsize=1 << 16)
def _meant(value: float) -> Fraction:
    """The short decimal or small fraction that a float stands for, or else the float itself."""
    exact = Fraction(value)
    if exact.denominator == 1:
        return exact
    short = Fraction(f"{value:.{_MOST_DIGITS}g}")
    for guess in (short, exact.limit_denominator(_LARGEST_DENOMINATOR)):
        if abs(guess - exact) <= _NOISE * abs(exact):
            return guess
    return exact


def _unavailable(cause: str) -> UnavailableError:
    return UnavailableError(
        f"CP-SAT cannot take the model exactly: {cause}; choose another backend"
    )
