"""The best plan so far, and what it takes to beat it."""

import math
import threading
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ..common.market import Market, Offer


class Incumbent:
    """For the radius, or the revenue if ``threshold`` is None. Amounts are in market units."""

    def __init__(
        self, market: Market, threshold: Fraction | None, on_offer: Callable[[Offer], None]
    ) -> None:
        self.market, self.threshold = market, threshold
        self.best: Offer | None = None
        self._on_offer = on_offer
        self._noise = market.total * 2.0**-44
        self._lock = threading.RLock()
        self.consider(market.offer(np.full(market.site_count, np.inf)))

    def value(self, offer: Offer) -> Fraction:
        return self.market.value(offer, self.threshold)

    def consider(self, offer: Offer) -> None:
        if self.threshold is not None:
            offer = self.market.without_losses(offer, self.threshold)
        with self._lock:
            value = self.value(offer)
            if value >= 0 and (self.best is None or value > self.value(self.best)):
                self.best = offer
                self._on_offer(offer)

    def goal(self) -> tuple[float, float]:
        """A radius, and the least profit at that radius of any plan better than the best."""
        best = self.best
        if self.threshold is None:
            return 0.0, (best.takings if best else 0) + 1 - self._noise
        if best is None:
            return 0.0, math.ceil(self.threshold) - self._noise
        radius = best.radius(self.threshold)
        step = max(1 / radius.denominator, 2 * self._noise)  # profits are multiples of the first
        return float(radius), float(self.threshold) + step - self._noise

    def objective_bound(self, profit: float, radius: float) -> float:
        """The most that plans can reach if they earn at most ``profit`` at ``radius``."""
        profit += self._noise
        if self.threshold is None:
            return float(math.floor(min(profit, self.market.total)))
        return self.market.radius_bound(self.threshold, radius, profit)
