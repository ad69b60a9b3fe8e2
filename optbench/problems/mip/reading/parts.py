"""The parts beside the matrix, as a file states them, and the rules that hold in every format."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from optbench.milp.extras import Extras, OrderedSet, Products, SideRow, one_sided
from optbench.milp.model import Floats
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.refusals import quoted, refusal
from optbench.problems.mip.reading.words import Mask

Term = tuple[int, int, float]
"""Two variables, and the coefficient of their product."""
_LARGEST_COEFFICIENT = 1e15


class Switch(NamedTuple):
    variable: int
    holds_at: int
    line: int


@dataclass
class StatedSet:
    width: int
    line: int
    weights: dict[int, float] = field(default_factory=dict)

    def add(self, variable: int, weight: float | None, line: int) -> None:
        """Without a weight, a member comes after those before it."""
        if variable in self.weights:
            raise refusal("a variable stands twice in one ordered set; keep one", line)
        self.weights[variable] = len(self.weights) + 1 if weight is None else weight

    def ordered(self) -> OrderedSet:
        if self.width == 2 and len(set(self.weights.values())) < len(self.weights):
            cause = "two members of this SOS2 have the same weight, so its order is not clear"
            raise refusal(f"{cause}; give each its own", self.line)
        members = sorted(self.weights, key=self.weights.__getitem__)
        return OrderedSet(self.width, np.array(members, np.int64))


@dataclass
class Parts:
    """Variables and rows go by their positions in the draft."""

    cost: list[Term] = field(default_factory=list)
    products: defaultdict[int, list[Term]] = field(default_factory=lambda: defaultdict(list))
    switches: dict[int, Switch] = field(default_factory=dict)
    sets: list[StatedSet] = field(default_factory=list)
    semi_lines: dict[int, int] = field(default_factory=dict)
    """The semi-continuous and semi-integer variables, each with the line that says so."""
    stand_ins: list[int] = field(default_factory=list)
    """Columns that only served the reading, and are no variables."""

    def add_switch(self, row: int, switch: Switch) -> None:
        if self.switches.setdefault(row, switch)[:2] != switch[:2]:
            raise refusal("a row has two indicators; write it once for each", switch.line)

    def thresholds(self, lower: Floats, upper: Floats, integer: Mask) -> dict[int, float]:
        """Where each semi-continuous variable starts. Its bounds are widened to admit 0."""
        thresholds = {}
        for variable, line in self.semi_lines.items():
            least = float(lower[variable])
            if upper[variable] < 0:
                cause = "a semi-continuous variable has a negative upper bound; use its negative"
                raise refusal(cause, line)
            if least > 0:
                least = float(math.ceil(least - 1e-9)) if integer[variable] else least
                lower[variable] = 0
                if least > upper[variable]:
                    upper[variable] = 0
                else:
                    thresholds[variable] = least
        return thresholds

    def require_binary_switches(self, names: Names, is_binary: Mask) -> None:
        for row, (variable, _, line) in self.switches.items():
            if not is_binary[variable]:
                cause = f"the indicator {quoted(names.name(variable))} is not binary; declare it so"
                raise refusal(cause, line)
            if row in self.products:
                cause = "an indicator's row has quadratic terms; give them a variable and a row"
                raise refusal(f"{cause} of their own", line)

    def side_rows(
        self, matrix: sparse.csr_array, lower: Floats, upper: Floats, names: list[bytes]
    ) -> dict[int, list[SideRow]]:
        """What becomes of each row that leaves the matrix."""
        found, stand_ins = {}, set(self.stand_ins)
        for at in sorted(self.products.keys() | self.switches.keys()):
            entries = slice(*matrix.indptr[at : at + 2])
            variables, coefficients = matrix.indices[entries], matrix.data[entries]
            counts = (coefficients != 0) & np.array([v not in stand_ins for v in variables], bool)
            linear = variables[counts].astype(np.int64), coefficients[counts]
            row = SideRow(names[at].decode(), *linear, "E", 0.0)
            if switch := self.switches.get(at):
                row = row._replace(switch=switch.variable, holds_at=switch.holds_at)
            elif products := Products.of(self.products[at]):
                row = row._replace(products=products)
            else:
                continue
            found[at] = one_sided(row, float(lower[at]), float(upper[at]))
        return found

    def extras(self, rows: list[SideRow], thresholds: dict[int, float], sign: float) -> Extras:
        sets = (stated.ordered() for stated in self.sets if len(stated.weights) > stated.width)
        return Extras(Products.of(self.cost).times(sign), tuple(rows), tuple(sets), thresholds)


def usable(coefficient: float, line: int) -> float:
    if not abs(coefficient) < _LARGEST_COEFFICIENT:
        cause = "a product's coefficient is 1e15 or more, which solvers cannot take; scale it down"
        raise refusal(cause, line)
    return coefficient
