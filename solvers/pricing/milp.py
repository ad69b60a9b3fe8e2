"""A single-level reformulation of model (1)-(8); docs/dev/methods.md derives it."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp import detached
from optbench.parameters import Parameters
from optbench.problems.pricing.types import Instance

from .common.market import Floats, Market, Offer
from .common.price_kernels import raise_prices

_SOLVER_NOISE = 1e-6
_USUAL_TOP_PRICE = 100
_LEAST_DETACHED_PAIRS = 1000


class SingleLevelModel:
    """Amounts are in the instance's units. Only pairs that can trade get variables."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.builder = builder = milp.ModelBuilder()
        is_revenue = market.threshold is None
        self.site, self.customer = site, customer = np.nonzero(market.reach > 0)
        reach = market.reach[site, customer] / float(market.scale)
        top_price = market.reach.max(axis=1).clip(0) / float(market.scale)
        self._least_noise = _SOLVER_NOISE * float(top_price.max()) / _USUAL_TOP_PRICE

        self.opens = builder.add_binaries(market.site_count, name=_from_one("opens"))
        self.buys = builder.add_binaries(len(site), name=self._by_pair("buys"))
        price = builder.add_variables(
            market.site_count, upper=top_price, name=_from_one("list_price")
        )
        self.pays = builder.add_variables(
            len(site), upper=reach, cost=float(is_revenue), name=self._by_pair("pays")
        )
        surplus = builder.add_variables(market.customer_count, name=_from_one("surplus"))

        # So many sites open, and a customer buys from at most one of them.
        builder.add_terms(
            builder.add_equations((), market.facilities, name="facilities"), self.opens
        )
        once = builder.add_rows(market.customer_count, upper=1, name=_from_one("one_site"))
        builder.add_terms(once[customer], self.buys)
        self._at_most(self._by_pair("is_open"), 0, (self.buys, 1), (self.opens[site], -1))
        # A closed site asks a price that leaves no customer a surplus.
        self._at_most(_from_one("closed"), -top_price, (price, -1), (self.opens, -top_price))
        # Only a buyer pays: at least the site's price, and no more than it can afford there.
        self._at_most(self._by_pair("budget"), 0, (self.pays, 1), (self.buys, -reach))
        top = top_price[site]
        self._at_most(
            self._by_pair("full_price"), top, (price[site], 1), (self.pays, -1), (self.buys, top)
        )
        # No site would leave a customer a larger surplus than its own choice does.
        definition = builder.add_equations(market.customer_count, name=_from_one("own_surplus"))
        builder.add_terms(definition, surplus, -1)
        builder.add_terms(definition[customer], self.buys, reach)
        builder.add_terms(definition[customer], self.pays, -1)
        self._at_most(
            self._by_pair("best_site"), -reach, (surplus[customer], -1), (price[site], -1)
        )
        if market.threshold is not None:
            self._keep_threshold(market.threshold)

    def _by_pair(self, name: str) -> Callable[[int], str]:
        return lambda at: f"{name}[{self.site[at] + 1},{self.customer[at] + 1}]"

    def _at_most(
        self,
        name: Callable[[int], str],
        limit: Floats | float,
        *terms: tuple[np.ndarray, Floats | float],
    ) -> None:
        rows = self.builder.add_rows(len(terms[0][0]), upper=limit, name=name)
        for variables, coefficients in terms:
            self.builder.add_terms(rows, variables, coefficients)

    def _keep_threshold(self, threshold: Fraction) -> None:
        """The revenue still reaches the threshold when each buyer pays the radius less."""
        builder, market = self.builder, self.market
        widest = max(market.radius_bound(threshold), 0) / float(market.scale)
        radius = builder.add_variables(upper=widest, cost=1, name="radius")
        discount = builder.add_variables(market.customer_count, name=_from_one("discount"))
        rows = builder.add_rows(
            market.customer_count, upper=widest, name=_from_one("full_discount")
        )
        builder.add_terms(rows, radius)
        builder.add_terms(rows, discount, -1)
        builder.add_terms(rows[self.customer], self.buys, widest)
        revenue = builder.add_rows(lower=float(threshold / market.scale), name="threshold")
        builder.add_terms(revenue, self.pays)
        builder.add_terms(revenue, discount, -1)
        if threshold.denominator != 1:  # else takings just short of it would pass within tolerance
            least = float(math.ceil(threshold) / market.scale)
            builder.add_terms(builder.add_rows(lower=least, name="whole_takings"), self.pays)

    def decode(self, values: Floats) -> Offer:
        """Exact prices for the solver's assignment, in place of its rounded ones."""
        market, bought = self.market, values[self.buys] > 0.5
        sites, positions = np.unique(self.site[bought], return_inverse=True)
        supplier = np.full(market.customer_count, -1)
        supplier[self.customer[bought]] = positions
        prices = np.empty(len(sites))
        raise_prices(market.reach, sites, prices, supplier)
        return market.offer_at(sites, prices.clip(0))

    def noise(self, bound: float) -> float:
        return max(_SOLVER_NOISE * abs(bound), self._least_noise)

    def sharpened(self, bound: float) -> float:
        """In market units a revenue is whole, and a radius is (whole - V) / buyers."""
        market, noise = self.market, self.noise(bound)
        limit = Fraction(bound + noise) * market.scale
        if market.threshold is None:
            attainable = Fraction(math.floor(limit))
        else:
            attainable = max(
                (math.floor(limit * buyers + market.threshold) - market.threshold) / buyers
                for buyers in range(1, market.customer_count + 1)
            )
        return float(attainable / market.scale)


def _from_one(name: str) -> Callable[[int], str]:
    return lambda at: f"{name}[{at + 1}]"


def whole_model(instance: Instance, parameters: Parameters) -> milp.Model:
    return SingleLevelModel(Market(instance)).builder.build(maximise=True)


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    market = Market(instance)
    is_large = int(np.count_nonzero(market.reach > 0)) >= _LEAST_DETACHED_PAIRS
    detached.carry_out(partial(_solve_model, market), run, is_large=is_large)


def _solve_model(market: Market, run: Run) -> None:
    formulation = SingleLevelModel(market)
    model = formulation.builder.build(maximise=True)
    best = -math.inf

    def report_solution(values: Floats) -> None:
        nonlocal best
        offer = formulation.decode(values)
        if market.value(offer, market.threshold) < 0:
            raise milp.NearMiss("at exact prices the solver's choices miss the threshold")
        if market.threshold is not None:
            offer = market.without_losses(offer, market.threshold)
        best = max(best, float(market.value(offer, market.threshold) / market.scale))
        run.report_solution(market.solution(offer, market.threshold))

    run.note(variables=model.variable_count, constraints=model.row_count)
    options = milp.options_for(
        run,
        log=True,
        on_solution=report_solution,
        on_bound=lambda bound: run.report_bound(formulation.sharpened(bound)),
    )
    result = milp.solve(model, run.backend, options)
    if result.outcome is milp.Outcome.INFEASIBLE:
        run.report_infeasible()
    elif result.bound is not None and best <= result.bound + formulation.noise(result.bound):
        # On a grid finer than the noise, sharpening leaves the bound open by that noise.
        run.report_bound(max(result.bound, best))
    run.note(nodes=result.nodes, iterations=result.iterations, root_bound=result.root_bound)


def warm_up() -> None:
    raise_prices(np.ones((1, 1)), np.zeros(1, np.int64), np.ones(1), np.zeros(1, np.int64))


ALGORITHM = Algorithm(
    solve,
    "a single-level form of model (1)-(8)",
    "exact",
    uses_backend=True,
    warm_up=warm_up,
    model=whole_model,
)
