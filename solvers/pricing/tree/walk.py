"""One thread's iterated local search."""

import time

import numpy as np

from ..common.market import Floats
from ..common.pace import Pace
from .incumbent import Incumbent
from .plan_kernels import DRAWS_PER_KICK, perturb_and_descend


class Walk:
    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent, self._rng, self._pace = incumbent, rng, Pace()
        self.kicks, self.seconds = 0, 0.0
        self.restart()

    def restart(self, prices: Floats | None = None) -> None:
        """Go on from these prices, or else from the best plan."""
        market, best = self._incumbent.market, self._incumbent.best
        if prices is None:
            prices = best.prices if best else np.full(market.site_count, np.inf)
        order = np.lexsort((self._rng.random(market.site_count), prices))
        self._sites = order[: market.facilities].copy()
        self._prices = prices[self._sites]

    def advance(self, most_kicks: int = 1_000_000) -> None:
        market, before = self._incumbent.market, time.monotonic()
        draws = self._rng.random((min(self._pace.amount, most_kicks), DRAWS_PER_KICK))
        goal = self._incumbent.goal()
        if perturb_and_descend(market.reach, self._sites, self._prices, *goal, draws):
            self._incumbent.consider(market.offer_at(self._sites, self._prices))
        else:
            self.kicks += len(draws)
            self._pace.adapt(len(draws), time.monotonic() - before)
        self.seconds += time.monotonic() - before
