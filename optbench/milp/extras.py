"""The parts of a model that lie beside its matrix.

Without them the model is a relaxation of itself, apart from a quadratic objective.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
RowSense = Literal["L", "G", "E"]


@dataclass(frozen=True)
class Products:
    """The sum of ``coefficients * x[first] * x[second]``. No pair stands twice, in either order."""

    first: Indices = field(default_factory=lambda: np.empty(0, np.int64))
    second: Indices = field(default_factory=lambda: np.empty(0, np.int64))
    coefficients: Floats = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, terms: Iterable[tuple[int, int, float]]) -> Self:
        """From two variables and a coefficient for each term; repeated pairs add up."""
        sums: dict[tuple[int, int], float] = {}
        for one, other, coefficient in terms:
            pair = min(one, other), max(one, other)
            sums[pair] = sums.get(pair, 0.0) + coefficient
        pairs = sorted(pair for pair, total in sums.items() if total)
        first, second = np.array(pairs, np.int64).reshape(-1, 2).T
        return cls(first, second, np.array([sums[pair] for pair in pairs], np.float64))

    def __len__(self) -> int:
        return len(self.coefficients)

    def listed(self) -> list[tuple[int, int, float]]:
        columns = self.first.tolist(), self.second.tolist(), self.coefficients.tolist()
        return list(zip(*columns, strict=True))

    def terms(self, values: Floats) -> Floats:
        return self.coefficients * values[self.first] * values[self.second]

    def times(self, factor: float) -> Self:
        return replace(self, coefficients=factor * self.coefficients)

    def hessian(self, size: int) -> sparse.csc_array:
        """The symmetric matrix H for which the sum is ``x @ H @ x / 2``."""
        half = sparse.csc_array((self.coefficients, (self.first, self.second)), (size, size))
        return sparse.csc_array(half + half.T)

    def renumbered(self, places: Indices) -> Self:
        return self.of((places[one], places[other], value) for one, other, value in self.listed())


class SideRow(NamedTuple):
    """A row that has products, or that holds only while a binary variable has a given value."""

    name: str
    variables: Indices
    coefficients: Floats
    sense: RowSense
    side: float
    products: Products = Products()
    switch: int | None = None
    holds_at: int = 1


class OrderedSet(NamedTuple):
    """Only ``width`` neighbours among its members may differ from 0: SOS1 or SOS2."""

    width: int
    members: Indices


@dataclass(frozen=True)
class Extras:
    quadratic_cost: Products = Products()
    rows: tuple[SideRow, ...] = ()
    ordered_sets: tuple[OrderedSet, ...] = ()
    thresholds: dict[int, float] = field(default_factory=dict)
    """Of each semi-continuous or semi-integer variable: it is 0, its lower bound, or from here."""

    def __bool__(self) -> bool:
        return bool(self.quadratic_cost or self.rows or self.ordered_sets or self.thresholds)

    @cached_property
    def indicators(self) -> list[SideRow]:
        return [row for row in self.rows if row.switch is not None]

    @cached_property
    def quadratic_rows(self) -> list[SideRow]:
        return [row for row in self.rows if row.switch is None]

    @property
    def is_quadratic(self) -> bool:
        return bool(self.quadratic_cost or self.quadratic_rows)

    @property
    def has_choices(self) -> bool:
        return bool(self.indicators or self.ordered_sets or self.thresholds)

    def without_choices(self) -> "Extras":
        return Extras(self.quadratic_cost, tuple(self.quadratic_rows))

    def renumbered(self, places: Indices) -> "Extras":
        """The same parts, once each variable has moved to its entry of ``places``."""
        rows = (
            row._replace(
                variables=places[row.variables],
                products=row.products.renumbered(places) if row.products else row.products,
                switch=None if row.switch is None else int(places[row.switch]),
            )
            for row in self.rows
        )
        return Extras(
            self.quadratic_cost.renumbered(places),
            tuple(rows),
            tuple(OrderedSet(width, places[members]) for width, members in self.ordered_sets),
            {int(places[variable]): least for variable, least in self.thresholds.items()},
        )


def one_sided(row: SideRow, lower: float, upper: float) -> list[SideRow]:
    """The row between these limits, as rows with a sense and a side."""
    if lower == upper:
        return [row._replace(sense="E", side=lower)]
    sides: list[tuple[RowSense, float]] = [("G", lower), ("L", upper)]
    return [row._replace(sense=sense, side=side) for sense, side in sides if np.isfinite(side)]


def linear_parts(rows: list[SideRow], size: int) -> tuple[sparse.csr_array, Floats, Floats]:
    """The matrix of these rows over so many variables, with their lower and upper limits."""
    starts = np.cumsum([0, *(len(row.variables) for row in rows)])
    columns = np.concatenate([np.empty(0, np.int64), *(row.variables for row in rows)])
    data = np.concatenate([np.empty(0), *(row.coefficients for row in rows)])
    return (
        sparse.csr_array((data, columns, starts), (len(rows), size)),
        np.array([-np.inf if row.sense == "L" else row.side for row in rows], np.float64),
        np.array([np.inf if row.sense == "G" else row.side for row in rows], np.float64),
    )
