"""Settings, instances and solutions."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from optbench.files.solution_numbers import Whole
from optbench.problem import SolutionModel
from optbench.problems._table_settings import TableSettings

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

CAPITAL_TOLERANCE = 1e-13
"""The share by which a sum of payments may exceed the capital through rounding."""


class Settings(TableSettings):
    discount_rate: float = Field(0.0003, ge=0, le=10)
    """Riskless return per period (r0). The default is 11.6 % a year if a period is a day."""
    capital: float | None = Field(None, ge=0)
    """Working capital (K); unlimited by default."""
    capital_share: float | None = Field(None, ge=0, le=1)
    """Capital on a scale from the smallest order (0) to the untrimmed one (1)."""
    credit_rate: float | None = Field(None, ge=0)
    """Interest per period on credit (r); by default there is no credit."""
    max_periods: int = Field(3650, ge=1, le=100_000)
    """The most periods that one order may cover."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.capital is not None and self.capital_share is not None:
            raise ValueError("give capital or capital_share, not both")
        if self.credit_rate is not None and self.credit_rate < self.discount_rate:
            raise ValueError("credit_rate is below discount_rate, so borrowing itself would pay")
        return self


@dataclass(frozen=True, eq=False)
class Products:
    """One row a product. Three arrays have a column per period, or one if demand is constant."""

    names: tuple[str, ...]
    demand: Floats
    """Lambda, per period."""
    price: Floats
    """c, of selling a unit."""
    holding_cost: Floats
    """Of storing a unit for a period."""
    unit_cost: Floats
    """Beta, of buying a unit."""
    order_cost: Floats
    """Alpha, of one delivery."""
    stock: Floats
    """R, at hand now."""
    is_uneven: bool

    def subset(self, rows: Indices) -> "Products":
        arrays = {
            k: value[rows] for k, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return Products(tuple(self.names[row] for row in rows), is_uneven=self.is_uneven, **arrays)


@dataclass(frozen=True, eq=False)
class Instance:
    catalogue: Products
    discount_rate: float
    capital: float
    """Infinite if unlimited."""
    credit_rate: float | None
    max_periods: int

    @cached_property
    def due(self) -> Products:
        """The products to order now: their stock does not cover the next period."""
        return self.catalogue.subset(
            np.flatnonzero(self.catalogue.stock < self.catalogue.demand[:, 0])
        )


class Solution(SolutionModel):
    periods: dict[str, Whole]
    """Each product that is due, to the number of periods that its order covers (T)."""
