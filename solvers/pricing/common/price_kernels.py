"""Customers' choices and the best price of one site, for a few open ``sites`` and their prices.

Prices are list prices, and the profit is counted with all budgets lowered by ``radius``.
``work`` is scratch space from ``new_work``.
"""

import numpy as np

from optbench.kernels import kernel

from .market import Floats, Integers, Whole

SURPLUS, PAID, _LIMIT, _LOST, _GAIN = range(5)
_LANES = 16
RELATIVE_NOISE = 1e-13


@kernel
def new_work(customer_count: int) -> Floats:
    return np.zeros((5, customer_count + _LANES))


@kernel
def choose(
    reach: Floats, sites: Integers, prices: Floats, without: Whole, radius: float, work: Floats
) -> None:
    """Each customer's surplus and list price if position ``without`` is closed.

    One who buys nothing is entered as paying the radius, which earns nothing.
    """
    customers = reach.shape[1]
    for customer in range(customers):
        work[SURPLUS, customer] = 0.0
        work[PAID, customer] = radius
    for at in range(len(sites)):
        site, price = sites[at], prices[at]
        if at == without or price == np.inf:
            continue
        for customer in range(customers):
            surplus = reach[site, customer] - price
            best, paid = work[SURPLUS, customer], work[PAID, customer]
            wins = (surplus > best) | ((surplus == best) & (price > paid))
            work[SURPLUS, customer] = max(surplus, best)
            work[PAID, customer] = price if wins else paid


@kernel
def outcome(
    reach: Floats, sites: Integers, prices: Floats, radius: float, work: Floats
) -> tuple[float, int]:
    """The profit and the number of buyers."""
    choose(reach, sites, prices, np.int64(-1), radius, work)
    takings, buyers = 0.0, 0
    for customer in range(reach.shape[1]):
        buys = work[PAID, customer] != radius
        takings += work[PAID, customer] * buys
        buyers += buys
    return takings - radius * buyers, buyers


@kernel
def best_price(reach: Floats, site: int, radius: float, work: Floats) -> tuple[float, float]:
    """The best price at ``site`` against the choices in ``work``, and the profit that it adds."""
    count = 0
    for customer in range(reach.shape[1]):
        limit = reach[site, customer] - work[SURPLUS, customer]
        work[_LIMIT, count] = limit
        work[_LOST, count] = work[PAID, customer]
        count += limit > radius
    padded = (count + _LANES - 1) // _LANES * _LANES  # whole vectors beat sorting at these sizes
    for at in range(padded):
        work[_GAIN, at] = 0.0
    for other in range(count):
        limit, lost = work[_LIMIT, other], work[_LOST, other]
        for at in range(padded):
            price = work[_LIMIT, at]
            switches = (price < limit) | ((price == limit) & (price > lost))
            work[_GAIN, at] += price - lost if switches else 0.0
    price, gain = np.inf, 0.0
    for at in range(count):
        if work[_GAIN, at] > gain:
            price, gain = work[_LIMIT, at], work[_GAIN, at]
    return price, gain


@kernel
def descend_prices(
    reach: Floats, sites: Integers, prices: Floats, radius: float, work: Floats
) -> None:
    """Give each site its best price in turn, until none changes."""
    settled, at = 0, np.int64(0)
    for _ in range(100 * len(sites)):  # on fine grids, rivals can outbid each other in tiny steps
        choose(reach, sites, prices, at, radius, work)
        price, _gain = best_price(reach, sites[at], radius, work)
        settled = settled + 1 if price == prices[at] else 1
        prices[at] = price
        if settled == len(sites):
            break
        at = (at + 1) % len(sites)


@kernel
def raise_prices(reach: Floats, sites: Integers, prices: Floats, supplier: Integers) -> None:
    """The highest prices at which every buyer stays with their ``supplier``, a position or -1."""
    for at in range(len(sites)):
        prices[at] = np.inf
    for _ in range(len(sites) + 1):
        changed = False
        for customer in range(len(supplier)):
            own = supplier[customer]
            if own < 0:
                continue
            elsewhere = 0.0
            for at in range(len(sites)):
                elsewhere = max(elsewhere, reach[sites[at], customer] - prices[at])
            limit = reach[sites[own], customer] - elsewhere
            if limit < prices[own]:
                prices[own], changed = limit, True
        if not changed:
            break
