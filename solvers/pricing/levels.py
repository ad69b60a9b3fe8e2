"""A model with a binary for each site and whole list price, solved at one radius after another.

A plan beats a radius exactly if it earns more than the threshold at that radius, which is linear.
The model shares no bound and no search with ``exact``, so that its proofs confirm that method's.
"""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.milp import detached
from optbench.parameters import Parameters
from optbench.problems.pricing.types import Instance

from .common.market import Floats, Market

_MOST_VARIABLES, _LARGE_MODEL = 2_000_000, 10_000
_SOLVER_NOISE = 1e-7
_SHARE_OF_A_STEP = 0.25
"""The gap that a solver may leave, of the least amount by which a better plan earns more."""
_DESCENT = 0.85
"""The model grows as the radius falls, so the optimum is approached from above."""
_NATIVE = {"highs": {"presolve": "off", "mip_detect_symmetry": False}}
"""The relaxation is nearly whole, and presolving would take ten times as long as solving it."""


class _LevelModel:
    """Maximises the earnings at one radius, in market units. Only prices above it pay."""

    def __init__(self, market: Market, radius: float) -> None:
        reach, lowest = market.reach, math.floor(radius) + 1
        count = max(int(reach.max()) - lowest + 1, 1)
        self._market, self._prices = market, lowest + np.arange(count)
        self._radius, self._builder = radius, milp.ModelBuilder()
        is_paid = reach.max(axis=1)[:, None] >= self._prices
        self._asks = self._builder.add_variables(is_paid.shape, upper=is_paid, integer=True)

    def build(self) -> milp.Model:
        market, builder, asks, prices = self._market, self._builder, self._asks, self._prices
        builder.add_terms(builder.add_rows(upper=market.facilities), asks)
        # Whether a site asks at most each price.
        asks_at_most = builder.add_variables(asks.shape, upper=1.0)
        rows = builder.add_equations(asks.shape)
        builder.add_terms(rows, asks_at_most, -1.0)
        builder.add_terms(rows[:, 1:], asks_at_most[:, :-1])
        builder.add_terms(rows, asks)

        site, customer, level = np.nonzero(market.reach[:, :, None] >= prices)
        surplus = (market.reach[site, customer] - prices[level]).astype(int)
        buys = builder.add_variables(len(site), upper=1.0, cost=prices[level] - self._radius)
        rows = builder.add_rows(len(site), upper=0.0)
        builder.add_terms(rows, buys)
        builder.add_terms(rows, asks[site, level], -1.0)

        # Whether a customer buys, and keeps at least each surplus.
        keeps = builder.add_variables((market.customer_count, len(prices)), upper=1.0)
        rows = builder.add_equations(keeps.shape)
        builder.add_terms(rows, keeps, -1.0)
        builder.add_terms(rows[:, :-1], keeps[:, 1:])
        builder.add_terms(rows[customer, surplus], buys)

        # A customer keeps as much as any open site offers.
        offers = np.flatnonzero(surplus)
        rows = builder.add_rows(len(offers), upper=0.0)
        builder.add_terms(rows, asks_at_most[site[offers], level[offers]])
        builder.add_terms(rows, keeps[customer[offers], surplus[offers]], -1.0)
        return builder.build(maximise=True)

    def list_prices(self, values: Floats) -> Floats:
        return np.where(values[self._asks] > 0.5, self._prices, np.inf).min(axis=1)


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    market, radius = Market(instance), 0.0
    if market.threshold is not None:
        radius = max(market.radius_bound(market.threshold), 0.0)
    size = market.reach.clip(0).sum() + market.reach.max() * sum(market.reach.shape)
    if size > _MOST_VARIABLES:
        raise UnavailableError("there are too many different prices; use exact or milp")
    detached.carry_out(partial(_search, market, radius), run, is_large=size >= _LARGE_MODEL)


def _search(market: Market, radius: float, run: Run) -> None:
    threshold, best = market.threshold, Fraction(-1)
    least_bound: Fraction | float = math.inf
    step = 1 if threshold is None else 1 / (market.customer_count * threshold.denominator)

    def report_solution(values: Floats) -> None:
        nonlocal best
        offer = market.offer(model.list_prices(values))
        if (value := market.value(offer, threshold)) > best and value >= 0:
            best = value
            run.report_solution(market.solution(offer, threshold))

    def report_bound(earnings: float) -> None:
        nonlocal least_bound
        least_bound = min(least_bound, bound := _bound_from(market, radius, earnings))
        if bound >= 0:
            run.report_bound(float(bound / market.scale))

    while run.remaining:
        model = _LevelModel(market, radius)
        options = milp.options_for(
            run,
            log=True,
            native=_NATIVE,
            absolute_gap=_SHARE_OF_A_STEP * step,
            on_solution=report_solution,
            on_bound=report_bound,
        )
        result = milp.solve(model.build(), run.backend, options)
        if least_bound < 0:
            run.report_infeasible()
        is_settled = least_bound < 0 or least_bound <= best or threshold is None
        earlier, radius = radius, max(float(best), _DESCENT * radius - 1, 0.0)
        if is_settled or radius == earlier or result.outcome is not milp.Outcome.OPTIMAL:
            return


def _bound_from(market: Market, radius: float, earnings: float) -> Fraction:
    """The best objective, if no plan earns more at that radius. Takings are whole."""
    earnings += _SOLVER_NOISE * (1 + abs(earnings))
    if market.threshold is None:
        return Fraction(math.floor(earnings))
    return max(
        (math.floor(earnings + radius * buyers) - market.threshold) / buyers
        for buyers in range(1, market.customer_count + 1)
    )


ALGORITHM = Algorithm(
    solve,
    "a model with a binary for each site and whole price",
    "exact",
    uses_backend=True,
)
