"""The parametric search: ask for a plan that beats the best at its own radius, until none does."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np

from optbench.problems.pricing.types import Instance

from ..common.market import Market, Offer
from .band_diver import BandDiver, Node, root
from .bound_kernels import root_node
from .frontier import Frontier
from .incumbent import Incumbent
from .range_diver import RangeDiver
from .walk import Walk

_FIRST_KICKS = 30
_IDLE_SECONDS = 0.002
_HEAD_START, _HEAD_START_PER_PAIR = 0.03, 1e-5
"""Seconds. They amount to a few rounds of the other tree, so that easy cases do not pay for it."""
_MOST_PAIRS = 250_000
"""With more, a round keeps the clock waiting for seconds."""
_TRAILING_SHARE = 0.15


class Search(Incumbent):
    """Two trees look for a better plan, and either one proves that there is none.

    The tree over price ranges has cheap nodes and starts alone. The tree over bands has a far
    better bound at a far higher cost. Whichever has the lower bound gets most of the time.
    """

    def __init__(
        self,
        market: Market,
        threshold: Fraction | None,
        seed: int,
        on_offer: Callable[[Offer], None],
        on_bound: Callable[[float], None] = lambda bound: None,
        *,
        envy_cuts: bool = True,
    ) -> None:
        super().__init__(market, threshold, on_offer)
        self.nodes, self.rounds = 0, 0
        self._seed, self._on_bound = seed, on_bound
        self._ranges = Frontier(self.objective_bound(math.inf, 0), root_node(market.reach))
        self._bands: Frontier[Node] | None = None
        self._head_start = _head_start(market) if envy_cuts else math.inf
        self._range_seconds, self._round_seconds = 0.0, self._head_start
        self._band_credit = 0.0
        """The seconds by which the tree over bands is behind its share."""
        self._reported_bound = math.inf
        self._deadline = 0.0
        self._report_bound()

    @property
    def is_finished(self) -> bool:
        return self._bound == -math.inf

    def guess(self, seconds: float) -> None:
        """A short local search alone."""
        self._deadline = time.monotonic() + seconds
        walk = Walk(self, np.random.default_rng(self._seed))
        while walk.kicks < _FIRST_KICKS and time.monotonic() < self._deadline:
            walk.advance(_FIRST_KICKS - walk.kicks)

    def prove(self, seconds: float, threads: int) -> None:
        self._deadline = time.monotonic() + seconds
        with ThreadPoolExecutor(threads) as executor:
            try:
                for worker in [executor.submit(self._work, at) for at in range(threads)]:
                    worker.result()
            finally:
                self._deadline = 0.0

    @property
    def _bound(self) -> float:
        return min(tree.bound for tree in (self._ranges, self._bands) if tree is not None)

    def _work(self, worker: int) -> None:
        walk = Walk(self, np.random.default_rng([self._seed, worker + 1]))
        ranges, bands = RangeDiver(self, self._ranges, walk), None
        started = time.monotonic()
        try:
            while time.monotonic() < self._deadline and not self.is_finished:
                if bands is None and self._range_seconds >= self._head_start:
                    bands = BandDiver(self, self._planted_bands(), walk)
                self._take_turn(ranges, bands)
                self._report_bound()
                elapsed = time.monotonic() - started
                # The local search matters most early on, and for runs that will not finish.
                if not self.is_finished and walk.seconds < min(0.2 * elapsed, 1.5 + 0.03 * elapsed):
                    walk.advance()
            ranges.leave()
            if bands is not None:
                bands.leave()
        except BaseException:
            self._deadline = 0.0
            raise

    def _planted_bands(self) -> Frontier[Node]:
        with self._lock:
            if self._bands is None:
                self._bands = Frontier(math.inf, root(self.market, self.goal()[0]))
            return self._bands

    def _take_turn(self, ranges: RangeDiver, bands: BandDiver | None) -> None:
        before = time.monotonic()
        is_due = self._band_credit >= 0 and before + self._round_seconds < self._deadline
        rounds = bands.advance() if bands and is_due else 0
        nodes = 0 if rounds else ranges.advance()
        if not rounds and not nodes:
            time.sleep(_IDLE_SECONDS)
        seconds = time.monotonic() - before
        with self._lock:
            self.nodes, self.rounds = self.nodes + nodes, self.rounds + rounds
            self._range_seconds += seconds if nodes else 0
            self._round_seconds = seconds if rounds else self._round_seconds
            if self._bands is not None:
                leads = self._bands.bound <= self._ranges.bound
                share = 1 - _TRAILING_SHARE if leads else _TRAILING_SHARE
                self._band_credit += seconds * (share - rounds)

    def _report_bound(self) -> None:
        with self._lock:
            open_bound = self._bound
            bound = max(open_bound, float(self.value(self.best)) if self.best else 0.0)
            if open_bound > -math.inf and bound < self._reported_bound * (1 - 1e-4):
                self._reported_bound = bound
                self._on_bound(bound)


def _head_start(market: Market) -> float:
    """A cut ties two customers together, so their pairs count if they are the more numerous."""
    pairs = market.customer_count * max(market.site_count, market.customer_count)
    return _HEAD_START + _HEAD_START_PER_PAIR * pairs if pairs <= _MOST_PAIRS else math.inf


def warm_up() -> None:
    market = Market(Instance([[Fraction(0)]], [Fraction(1)], facilities=1))
    search = Search(market, None, seed=0, on_offer=lambda offer: None)
    walk = Walk(search, np.random.default_rng(0))
    BandDiver(search, Frontier(math.inf, root(market, 0.0)), walk).advance()
    search.guess(math.inf)
    search.prove(math.inf, threads=1)
