"""Settings, instances and solutions."""

from dataclasses import dataclass, field, replace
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
AMOUNT_TOLERANCE = 1e-12
"""The share by which goods may fall short through rounding, without a further pack or order."""
SUPPLY_TERMS = ("pack_size", "lead_time", "safety_stock")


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


def _not_given() -> Floats:
    return np.zeros(0)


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
    pack_size: Floats = field(default_factory=_not_given)
    """An order is a multiple of it; 0 allows any amount."""
    lead_time: Floats = field(default_factory=_not_given)
    """Periods from the order, and its payment, to the delivery."""
    safety_stock: Floats = field(default_factory=_not_given)
    """To be left at the end of every cycle."""

    def __post_init__(self) -> None:
        for name in SUPPLY_TERMS:
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.zeros(len(self.names)))

    @property
    def wait(self) -> Floats:
        """The lead time; a forecast knows only whole periods."""
        return np.ceil(self.lead_time) if self.is_uneven else self.lead_time

    def demand_before_delivery(self) -> Floats:
        """Past the end of a forecast its last period repeats."""
        earlier = self.demand[:, :-1]
        within = (earlier * (np.arange(earlier.shape[1]) < self.wait[:, None])).sum(axis=1)
        return within + self.demand[:, -1] * np.maximum(self.wait - earlier.shape[1], 0)

    def at_delivery(self) -> "Products":
        """Periods count from the delivery, and the stock is what then exceeds the safety stock."""
        if not (self.lead_time.any() or self.safety_stock.any()):
            return self
        horizon = self.demand.shape[1]
        later = np.minimum(self.wait[:, None] + np.arange(horizon), horizon - 1).astype(np.int64)
        demand, price, holding_cost = (
            np.take_along_axis(values, later, axis=1)
            for values in (self.demand, self.price, self.holding_cost)
        )
        stock = np.maximum(self.stock - self.demand_before_delivery(), 0) - self.safety_stock
        is_rounding = np.abs(stock - demand[:, 0]) <= AMOUNT_TOLERANCE * self.stock
        stock = np.where(is_rounding & (stock != self.stock), demand[:, 0], stock)
        return replace(self, demand=demand, price=price, holding_cost=holding_cost, stock=stock)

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
    def due_rows(self) -> Indices:
        """The products to order now: their stock does not cover the period after a delivery."""
        products = self.catalogue.at_delivery()
        return np.flatnonzero(products.stock < products.demand[:, 0])

    @cached_property
    def due(self) -> Products:
        """Those products, as they stand at their delivery."""
        return self.catalogue.subset(self.due_rows).at_delivery()

    @cached_property
    def longest_cycles(self) -> Indices:
        """Of the products that are due. A lead time uses up the start of a forecast."""
        left = self.due.demand.shape[1] - self.due.wait
        if not self.due.is_uneven:
            return np.full(len(left), self.max_periods)
        return np.clip(left, 1, self.max_periods).astype(np.int64)


class Solution(SolutionModel):
    periods: dict[str, Whole]
    """Each product that is due, to the number of periods that its order covers (T)."""


class Certificate(SolutionModel):
    """Proves that no order fits the capital."""

    capital_needed: float
    """The payment for one period of everything that is due."""
