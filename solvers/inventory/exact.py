"""Prices the capital, then searches only the products that are nearly indifferent at that price.

The search keeps undominated pairs of payment and profit, so the currency unit plays no part.
"""

import math
from dataclasses import dataclass

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.inventory.types import Floats, Indices, Instance

from .common.knapsack import Knapsack

_BISECTIONS = 64
_MOST_STATES = 200_000
_MOST_CANDIDATES = 4_000_000
_MOST_STORED_STATES = 60_000_000
_NEGLIGIBLE_SHARE = 1e-13
"""Of the profit: a gain below this is rounding."""


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    knapsack = Knapsack.of(instance)
    if knapsack.is_infeasible:
        run.report_infeasible(knapsack.certificate)
    elif knapsack.room(knapsack.untrimmed) >= 0:
        run.report_solution(knapsack.solution(knapsack.untrimmed))
        run.report_bound(knapsack.value(knapsack.untrimmed))
    else:
        _CoreSearch(knapsack, _price_of_capital(knapsack), run).search()


def _best_at(knapsack: Knapsack, price: float) -> Indices:
    """Each product's best option if money has that price; the cheapest on a tie."""
    net = knapsack.profit - price * knapsack.payment
    is_best = net >= np.maximum.reduceat(net, knapsack.smallest)[knapsack.product]
    return np.minimum.reduceat(np.where(is_best, np.arange(len(net)), len(net)), knapsack.smallest)


def _price_of_capital(knapsack: Knapsack) -> float:
    """The lowest price at which the best options fit the capital, but no more than credit's."""
    first = knapsack.smallest[knapsack.product]
    extra, gain = (
        knapsack.payment - knapsack.payment[first],
        knapsack.profit - knapsack.profit[first],
    )
    steepest = (gain[extra > 0] / extra[extra > 0]).max(initial=0.0)
    low, high = 0.0, min(2 * steepest + 1, knapsack.credit_price)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        fits = knapsack.room(_best_at(knapsack, middle)) >= 0
        low, high = (low, middle) if fits else (middle, high)
    return high


@dataclass(frozen=True)
class _Stage:
    """How each state after one more product came about."""

    product: int
    options: Indices
    origins: np.ndarray
    """The previous state's position times the number of options, plus the option's."""


class _CoreSearch:
    """A state is a change of payment and of profit against the base choice."""

    def __init__(self, knapsack: Knapsack, price: float, run: Run) -> None:
        self.knapsack, self.price, self.run = knapsack, price, run
        self.base = _best_at(knapsack, price)
        self.room = knapsack.room(self.base)
        self.base_profit = math.fsum(knapsack.profit[self.base])
        self.extra = knapsack.payment - knapsack.payment[self.base][knapsack.product]
        self.gain = knapsack.profit - knapsack.profit[self.base][knapsack.product]
        self.negligible = _NEGLIGIBLE_SHARE * float(np.abs(knapsack.profit[self.base]).sum())
        self.best = knapsack.value(self.base) - self.base_profit
        self.stages: list[_Stage] = []

    def search(self) -> None:
        knapsack, run = self.knapsack, self.run
        ceiling = self.price * self.room
        run.report_solution(knapsack.solution(self.base))
        run.report_bound(self.base_profit + ceiling)
        products, rising, falling = self._by_indifference()
        extra, gain = np.zeros(1), np.zeros(1)
        abandoned, stored = -math.inf, 0
        for at, product in enumerate(products):
            options = self._promising_options(product, ceiling)
            if len(options) <= 1:
                continue
            if not run.remaining or stored > _MOST_STORED_STATES:
                return
            extra = (extra[:, None] + self.extra[options]).ravel()
            gain = (gain[:, None] + self.gain[options]).ravel()
            self._take_best(extra, gain, _Stage(product, options, np.arange(len(extra))))
            bounds = self._bounds(extra, gain, rising[at + 1], falling[at + 1])
            kept = _undominated(extra, gain, np.flatnonzero(bounds > self.best + self.negligible))
            most = min(_MOST_STATES, _MOST_CANDIDATES // int(np.diff(knapsack.starts).max()))
            if len(kept) > most:  # the bound then has to cover what is dropped
                kept = kept[np.argsort(-bounds[kept])]
                abandoned, kept = max(abandoned, bounds[kept[most]]), kept[:most]
            self.stages.append(_Stage(product, options, kept.astype(np.int32)))
            extra, gain, stored = extra[kept], gain[kept], stored + len(kept)
            if not len(kept):
                break
        run.note(searched_products=len(self.stages), states=stored)
        run.report_bound(self.base_profit + max(self.best, abandoned))

    def _promising_options(self, product: int, ceiling: float) -> Indices:
        """Those whose reduced cost fits in the gap between the best gain and the ceiling."""
        options = np.arange(*self.knapsack.starts[product : product + 2])
        regret = self.price * self.extra[options] - self.gain[options]
        return options[regret <= max(ceiling - self.best, 0.0)]

    def _bounds(self, extra: Floats, gain: Floats, rising: float, falling: float) -> Floats:
        """The most that each state can gain, if the products left trade money at these rates."""
        room = self.room - extra
        bounds = gain + rising * np.maximum(room, 0.0)
        bounds[room < 0] += min(falling, self.knapsack.credit_price) * room[room < 0]
        return bounds

    def _by_indifference(self) -> tuple[Indices, Floats, Floats]:
        """Products by how near the price lies to a rate at which they trade money for profit.

        Also, from each position on, the best rate of spending more and of spending less.
        """
        starts = self.knapsack.smallest
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = self.gain / self.extra
        rising = np.maximum.reduceat(np.where(self.extra > 0, rates, 0.0), starts)
        falling = np.minimum.reduceat(np.where(self.extra < 0, rates, np.inf), starts)
        products = np.argsort(np.minimum(self.price - rising, falling - self.price), kind="stable")
        return (
            products,
            np.maximum.accumulate(np.append(rising[products], 0.0)[::-1])[::-1],
            np.minimum.accumulate(np.append(falling[products], np.inf)[::-1])[::-1],
        )

    def _take_best(self, extra: Floats, gain: Floats, newest: _Stage) -> None:
        values = gain - self.knapsack.credit_cost(self.room - extra)
        state = int(np.argmax(values))
        if values[state] <= self.best + self.negligible:
            return
        self.best = float(values[state])
        choice = self.base.copy()
        for stage in (newest, *reversed(self.stages)):
            state, option = divmod(int(stage.origins[state]), len(stage.options))
            choice[stage.product] = stage.options[option]
        self.run.report_solution(self.knapsack.solution(choice))


def _undominated(extra: Floats, gain: Floats, states: Indices) -> Indices:
    """Those that earn more than every state that costs no more."""
    states = states[np.lexsort((-gain[states], extra[states]))]
    record = np.maximum.accumulate(gain[states])
    return states[np.diff(record, prepend=-np.inf) > 0]


ALGORITHM = Algorithm(solve, "a price for capital, then a search of the doubtful products", "exact")
