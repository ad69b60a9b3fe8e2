"""A model as a file states it, and the rules that hold for every format."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from optbench.errors import InputError
from optbench.milp.model import Floats, Model
from optbench.milp.options import SOLVER_INFINITY
from optbench.problem import Sense
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.parts import Parts
from optbench.problems.mip.reading.refusals import refuse_first
from optbench.problems.mip.reading.words import Mask, Positions

LARGEST_COEFFICIENT = 1e15
"""HiGHS refuses a model with a coefficient of this size."""
_SENSE = re.compile(rb"(?i)(min|max)(?:imi[sz]e|imum)?")


class StatedSense(NamedTuple):
    sense: Sense
    line: int

    @classmethod
    def of(cls, word: bytes, line: int) -> "StatedSense | None":
        """None unless the word is one such as ``max`` or ``Minimise``."""
        match = _SENSE.fullmatch(word)
        return match and cls("max" if match[1].lower() == b"max" else "min", line)


@dataclass
class Objective:
    cost: Floats
    constant: float = 0.0
    stated: StatedSense | None = None
    default: Sense | None = "min"
    """The sense if neither file nor setting gives one; None if the format has no safe default."""
    negates_maximum: bool = False
    """Whether the writer states a maximum as the minimum of the negated costs."""


@dataclass
class Variables:
    names: Names
    lower: Floats
    upper: Floats
    integer: Mask

    def make_binary(self, positions: Positions) -> None:
        """Stated bounds may narrow a binary variable, but never widen it."""
        self.integer[positions] = True
        self.lower[positions] = np.maximum(self.lower[positions], 0.0)
        self.upper[positions] = np.minimum(self.upper[positions], 1.0)


@dataclass
class Rows:
    matrix: sparse.csr_array
    lower: Floats
    upper: Floats
    names: list[bytes] = field(repr=False)
    """Empty for a row without one."""


@dataclass
class Draft:
    objective: Objective
    variables: Variables
    rows: Rows
    parts: Parts = field(default_factory=Parts)

    def model(self, setting: Sense | None) -> Model:
        """Builds the model, without the rows that have no finite side."""
        objective, variables, rows = self.objective, self.variables, self.rows
        if not len(variables.names):
            raise InputError("it has no variables")
        maximise = _sense(objective, setting) == "max"
        sign = -1.0 if maximise and objective.negates_maximum else 1.0
        parts, lower, upper = self.parts, variables.lower, variables.upper
        thresholds = parts.thresholds(lower, upper, variables.integer)
        parts.require_binary_switches(
            variables.names, variables.integer & (lower >= 0) & (upper <= 1)
        )
        side_rows = parts.side_rows(rows.matrix, rows.lower, rows.upper, rows.names)
        is_kept = np.isfinite(rows.lower) | np.isfinite(rows.upper)
        is_kept[[*side_rows]] = False
        kept = np.flatnonzero(is_kept)
        matrix = rows.matrix if len(kept) == len(rows.lower) else rows.matrix[kept]
        matrix.eliminate_zeros()
        model = Model(
            sign * objective.cost + 0.0,
            variables.lower + 0.0,
            variables.upper + 0.0,
            variables.integer,
            matrix,
            rows.lower[kept] + 0.0,
            rows.upper[kept] + 0.0,
            float(objective.constant) + 0.0,
            maximise,
            _decoded(variables.names.positions),
            _decoded([rows.names[at] for at in kept.tolist()]),
            parts.extras([row for each in side_rows.values() for row in each], thresholds, sign),
        )
        if not parts.stand_ins:
            return model
        columns = np.setdiff1d(np.arange(model.variable_count), parts.stand_ins)
        return model.permuted(np.arange(model.row_count), columns)


def with_infinities(limits: Floats) -> Floats:
    """Bounds or sides, with those of 1e20 or more made infinite."""
    return np.where(np.abs(limits) >= SOLVER_INFINITY, np.copysign(np.inf, limits), limits)


def require_reachable(lower: Floats, upper: Floats, lines: Positions) -> None:
    cause = "no value can meet this limit, as 1e20 or more is infinite; check its sign and size"
    refuse_first((lower == np.inf) | (upper == -np.inf), lines, cause)


def require_usable_costs(costs: Floats, lines: Positions) -> None:
    cause = "the objective has a number of 1e20 or more, which counts as infinite; scale it down"
    refuse_first(np.abs(costs) >= SOLVER_INFINITY, lines, cause)


def require_usable_coefficients(coefficients: Floats, lines: Positions) -> None:
    cause = "a coefficient is 1e15 or more, which solvers cannot take; scale its row down"
    refuse_first(np.abs(coefficients) >= LARGEST_COEFFICIENT, lines, cause)


def _sense(objective: Objective, setting: Sense | None) -> Sense:
    stated = objective.stated
    if stated and setting and stated.sense != setting:
        cause = f"it asks to {stated.sense}imise, but the setting 'sense' is {setting}"
        advice = "the setting is for files that state no sense, so leave it out or change the file"
        raise InputError(f"{cause}; {advice}", line=stated.line)
    sense = stated.sense if stated else setting or objective.default
    if sense is None:
        cause = "its objective has no sense; write 'min:' or 'max:' before it"
        raise InputError(f"{cause}, or give the setting 'sense'")
    return sense


def _decoded(names: Collection[bytes]) -> list[str]:
    return b"\n".join(names).decode().split("\n") if names else []
