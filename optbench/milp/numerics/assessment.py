"""What a check of a point against a model finds."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from optbench.milp.model import Floats, Indices


@dataclass(frozen=True)
class Misses:
    """By how much each variable or row misses one kind of rule, and by how much it may."""

    rule: str
    values: Floats
    amounts: Floats
    allowed: Floats
    subjects: Indices | None = None
    """Which variables or side rows are meant, if not all in their order."""

    def within(self, part: slice) -> "Misses":
        values, amounts, allowed = self.values[part], self.amounts[part], self.allowed[part]
        return replace(self, values=values, amounts=amounts, allowed=allowed)

    @property
    def is_broken(self) -> np.ndarray:
        return self.amounts > self.allowed


@dataclass(frozen=True)
class Assessment:
    point: Floats
    """The values from which rows and objective are computed."""
    bounds: Misses
    integrality: Misses
    rows: Misses
    others: tuple[Misses, ...] = ()
    """Of the parts beside the matrix."""

    @property
    def kinds(self) -> tuple[Misses, ...]:
        return self.bounds, self.integrality, self.rows, *self.others

    @property
    def holds(self) -> bool:
        return not any(kind.is_broken.any() for kind in self.kinds)


class Rules(Protocol):
    def assess(self, values: Floats) -> Assessment: ...
