"""An instance in whole units, and its plans in terms of list prices.

A list price q = p + radius is what a site would charge if no budget fell. Customers' choices
depend on list prices alone, and whole ones suffice. The N buyers of a plan pay R at list prices,
so it earns R - radius * N and keeps a threshold V up to the radius (R - V) / N.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from optbench.errors import UnavailableError
from optbench.problems.pricing.types import Instance, Solution

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Whole = int | np.integer
"""Kernels pass constants as numpy scalars, or numba compiles the callee once more for each."""
_MOST_UNITS = 2**42
"""Keeps every sum of prices exact in a float, and the rounding of a bound far below one unit."""


@dataclass(frozen=True)
class Offer:
    prices: Floats
    """List price per site, infinite where nothing is sold."""
    takings: int
    buyers: int

    def radius(self, threshold: Fraction) -> Fraction:
        """Negative if the offer misses the threshold."""
        return (self.takings - threshold) / max(self.buyers, 1)


class Market:
    def __init__(self, instance: Instance) -> None:
        self.facilities = instance.facilities
        self.site_count, self.customer_count = instance.site_count, instance.customer_count
        amounts = [instance.budgets, *instance.costs]
        common = math.lcm(*{amount.denominator for row in amounts for amount in row})
        budgets, *costs = (
            [amount.numerator * (common // amount.denominator) for amount in row] for row in amounts
        )
        spare = [[max(b - c, -1) for b, c in zip(budgets, row, strict=True)] for row in costs]
        divisor = math.gcd(*{amount for row in spare for amount in row if amount > 0}) or 1
        if divisor > 1:
            spare = [[amount // divisor for amount in row] for row in spare]
        self.scale = Fraction(common, divisor)
        """Units in one of the instance's money."""
        self.total = sum(max(0, *column) for column in zip(*spare, strict=True))
        """What customers would pay if each had a price of their own."""
        if self.total > _MOST_UNITS:
            digits = math.floor(math.log10(_MOST_UNITS * self.scale / self.total))
            raise UnavailableError(
                "the amounts have too many digits for exact arithmetic; "
                f"round costs and budgets to multiples of 1e{-digits}"
            )
        self.reach: Floats = np.array(spare, np.float64)
        """The highest list price that each customer (column) can pay at each site (row)."""
        self.threshold = None if instance.threshold is None else instance.threshold * self.scale
        self._most_takings = np.cumsum(np.sort(self.reach.max(axis=0).clip(0))[::-1])

    def offer(self, prices: Floats) -> Offer:
        """The outcome of list prices, with the sites that sell nothing closed."""
        sites = np.argsort(-prices, kind="stable")[
            np.isinf(prices).sum() :
        ]  # the dearest wins ties
        kept = np.full(self.site_count, np.inf)
        if not len(sites):
            return Offer(kept, 0, 0)
        surplus = self.reach[sites] - prices[sites, None]
        chosen = sites[surplus.argmax(axis=0)[surplus.max(axis=0) >= 0]]
        kept[chosen] = prices[chosen]
        return Offer(kept, int(prices[chosen].sum()), len(chosen))

    def offer_at(self, sites: Integers, prices: Floats) -> Offer:
        everywhere = np.full(self.site_count, np.inf)
        everywhere[sites] = prices
        return self.offer(everywhere)

    @staticmethod
    def value(offer: Offer, threshold: Fraction | None) -> Fraction:
        """The objective: the radius, or the revenue if there is no threshold."""
        return Fraction(offer.takings) if threshold is None else offer.radius(threshold)

    def without_losses(self, offer: Offer, threshold: Fraction) -> Offer:
        """Close the sites whose price would be negative, which only widens the radius."""
        while (losing := offer.prices < math.ceil(offer.radius(threshold))).any():
            offer = self.offer(np.where(losing, np.inf, offer.prices))
        return offer

    def solution(self, offer: Offer, threshold: Fraction | None) -> Solution:
        """Facilities that the offer does not need open at a price that nobody can pay."""
        radius = Fraction(0)
        if threshold is not None:
            offer = self.without_losses(offer, threshold)
            radius = offer.radius(threshold)
        selling = np.isfinite(offer.prices)
        prohibitive = max(self.reach.max(), 0) + math.ceil(self.scale)
        sites = np.sort(np.argsort(~selling, kind="stable")[: self.facilities])
        prices = {
            str(site + 1): (int(min(offer.prices[site], prohibitive)) - radius) / self.scale
            for site in sites
        }
        return Solution(radius=radius / self.scale, prices=prices)

    def radius_bound(
        self, threshold: Fraction, radius: float = 0, profit: float = math.inf
    ) -> float:
        """The widest radius of plans that earn at most ``profit`` at the given ``radius``."""
        buyers = np.arange(1, self.customer_count + 1)
        takings = np.minimum(self._most_takings, profit + radius * buyers)
        return float(((takings - float(threshold)) / buyers).max())
