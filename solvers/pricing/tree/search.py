"""The parametric search: ask for a plan that beats the best at its own radius, until none does."""

import heapq
import itertools
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np

from optbench.problems.pricing.types import Instance

from ..common.market import Floats, Market, Offer
from ..common.pace import SLICE_SECONDS, Pace
from .bound_kernels import BOUND, RADIUS, new_workspace, root_node
from .plan_kernels import DRAWS_PER_KICK, perturb_and_descend
from .tree_kernels import explore

_STACK_DEPTH = 200
_POOL_BYTES = 100_000_000
_FIRST_KICKS = 30


class Search:
    """Maximises the radius, or the revenue if ``threshold`` is None. Amounts are in market units.

    Threads take the node of highest bound from a shared pool, search below it for a slice of
    time, and put back what is left. Between slices they run the local search.
    """

    def __init__(
        self,
        market: Market,
        threshold: Fraction | None,
        seed: int,
        on_offer: Callable[[Offer], None],
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> None:
        self.market, self.threshold = market, threshold
        self.best: Offer | None = None
        self.nodes = 0
        self._seed, self._on_offer, self._on_bound = seed, on_offer, on_bound
        self._noise = market.total * 2.0**-44
        self._changed = threading.Condition()
        self._serial = itertools.count()
        self._pool: list[tuple[float, int, Floats]] = []
        self._taken: dict[int, float] = {}
        """The bound of the nodes that each thread holds."""
        self._reported_bound = math.inf
        self._deadline = 0.0
        self._put(root_node(market.reach))
        self.consider(market.offer(np.full(market.site_count, np.inf)))
        self._report_bound()

    @property
    def is_finished(self) -> bool:
        return not self._pool and not self._taken

    def value(self, offer: Offer) -> Fraction:
        return self.market.value(offer, self.threshold)

    def consider(self, offer: Offer) -> None:
        if self.threshold is not None:
            offer = self.market.without_losses(offer, self.threshold)
        with self._changed:
            value = self.value(offer)
            if value >= 0 and (self.best is None or value > self.value(self.best)):
                self.best = offer
                self._on_offer(offer)

    def guess(self, seconds: float) -> None:
        """A short local search alone."""
        self._deadline = time.monotonic() + seconds
        walk = _Walk(self, np.random.default_rng(self._seed))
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

    def _work(self, worker: int) -> None:
        market = self.market
        walk = _Walk(self, np.random.default_rng([self._seed, worker + 1]))
        stack = np.empty((_STACK_DEPTH, len(root_node(market.reach))))
        workspace = new_workspace(market.reach, market.facilities)
        found = np.empty(market.site_count)
        size, pace, started = 0, Pace(), time.monotonic()
        try:
            while time.monotonic() < self._deadline:
                if not (size or (size := self._take(worker, stack))):
                    break
                before = time.monotonic()
                size, visited, has_found = explore(
                    workspace, *self.goal(), stack, size, pace.amount, found
                )
                pace.adapt(visited, time.monotonic() - before)
                if has_found:
                    self.consider(market.offer(found))
                    walk.restart()
                size = self._give_back(worker, stack, size, visited)
                elapsed = time.monotonic() - started
                # The local search matters most early on, and for runs that will not finish.
                if not self.is_finished and walk.seconds < min(0.2 * elapsed, 1.5 + 0.03 * elapsed):
                    walk.advance()
        except BaseException:
            self._deadline = 0.0
            raise

    def _take(self, worker: int, stack: Floats) -> int:
        with self._changed:
            while not self._pool:
                if not self._taken or time.monotonic() >= self._deadline:
                    return 0
                self._changed.wait(SLICE_SECONDS)
            negated, _, stack[0] = heapq.heappop(self._pool)
            self._taken[worker] = -negated
            return 1

    def _give_back(self, worker: int, stack: Floats, size: int, visited: int) -> int:
        """Returns how many nodes the thread keeps: all, once the pool has used up its memory."""
        with self._changed:
            self.nodes += visited
            if 0 < size < len(stack) and len(self._pool) * stack[0].nbytes > _POOL_BYTES:
                return size
            for node in stack[:size]:
                self._put(node.copy())
            del self._taken[worker]
            self._changed.notify_all()
            if not self.is_finished:
                self._report_bound()
            return 0

    def _report_bound(self) -> None:
        bound = max([*self._taken.values(), *(-entry[0] for entry in self._pool[:1])])
        bound = max(bound, float(self.value(self.best)) if self.best else 0.0)
        if bound < self._reported_bound * (1 - 1e-4):
            self._reported_bound = bound
            self._on_bound(bound)

    def _put(self, node: Floats) -> None:
        profit = node[BOUND] + self._noise
        if self.threshold is None:
            bound = float(math.floor(min(profit, self.market.total)))
        else:
            bound = self.market.radius_bound(self.threshold, node[RADIUS], profit)
        heapq.heappush(self._pool, (-bound, -next(self._serial), node))


class _Walk:
    """One thread's iterated local search."""

    def __init__(self, search: Search, rng: np.random.Generator) -> None:
        self._search, self._rng, self._pace = search, rng, Pace()
        self.kicks, self.seconds = 0, 0.0
        self.restart()

    def restart(self) -> None:
        market, best = self._search.market, self._search.best
        prices = best.prices if best else np.full(market.site_count, np.inf)
        order = np.lexsort((self._rng.random(market.site_count), prices))
        self._sites = order[: market.facilities].copy()
        self._prices = prices[self._sites]

    def advance(self, most_kicks: int = 1_000_000) -> None:
        market, before = self._search.market, time.monotonic()
        draws = self._rng.random((min(self._pace.amount, most_kicks), DRAWS_PER_KICK))
        goal = self._search.goal()
        if perturb_and_descend(market.reach, self._sites, self._prices, *goal, draws):
            self._search.consider(market.offer_at(self._sites, self._prices))
        else:
            self.kicks += len(draws)
            self._pace.adapt(len(draws), time.monotonic() - before)
        self.seconds += time.monotonic() - before


def warm_up() -> None:
    market = Market(Instance([[Fraction(0)]], [Fraction(1)], facilities=1))
    search = Search(market, None, seed=0, on_offer=lambda offer: None)
    search.guess(math.inf)
    search.prove(math.inf, threads=1)
