"""The order as a multiple-choice knapsack: one option, a number of periods, for each product."""

import math
from dataclasses import dataclass

import numpy as np

from optbench.problems.inventory import economics
from optbench.problems.inventory.types import (
    CAPITAL_TOLERANCE,
    Floats,
    Indices,
    Instance,
    Solution,
)


@dataclass(frozen=True)
class Knapsack:
    """Options lie in one array, product by product, with T up to T* and so rising payments."""

    names: tuple[str, ...]
    starts: Indices
    """Each product's first option, then the number of options."""
    product: Indices
    payment: Floats
    profit: Floats
    capital: float
    credit_price: float
    periods: Indices

    @classmethod
    def of(cls, instance: Instance) -> "Knapsack":
        product, periods = economics.cycles_up_to(instance, economics.best_periods(instance))
        starts = np.searchsorted(product, np.arange(len(instance.due.names) + 1))
        return cls(
            instance.due.names,
            starts,
            product,
            economics.payments(instance, product, periods),
            economics.profits(instance, product, periods),
            # Half the checker's allowance lets an order cost exactly the capital.
            instance.capital * (1 + CAPITAL_TOLERANCE / 2),
            economics.credit_price(instance),
            periods,
        )

    @property
    def smallest(self) -> Indices:
        return self.starts[:-1]

    @property
    def untrimmed(self) -> Indices:
        return self.starts[1:] - 1

    def room(self, choice: Indices) -> float:
        return self.capital - math.fsum(self.payment[choice])

    @property
    def is_infeasible(self) -> bool:
        return math.isinf(self.credit_price) and self.room(self.smallest) < 0

    @property
    def certificate(self) -> dict[str, float]:
        """Of infeasibility. Fifteen digits drop the noise of the sum, and still pay for it."""
        return {"capital_needed": float(f"{math.fsum(self.payment[self.smallest]):.15g}")}

    def credit_cost(self, room: Floats) -> Floats:
        if math.isinf(self.credit_price):
            return np.where(room < 0, np.inf, 0.0)
        return self.credit_price * np.maximum(-room, 0.0)

    def value(self, choice: Indices) -> float:
        credit_cost = float(self.credit_cost(np.array(self.room(choice))))
        return math.fsum(self.profit[choice]) - credit_cost

    def solution(self, choice: Indices) -> Solution:
        periods = self.periods[choice].tolist()
        return Solution(periods=dict(zip(self.names, periods, strict=True)))
