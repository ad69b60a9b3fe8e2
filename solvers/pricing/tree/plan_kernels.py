"""Iterated local search for the most profitable plan at a given radius."""

import numpy as np

from optbench.kernels import kernel

from ..common.market import Floats, Integers
from ..common.price_kernels import (
    PAID,
    RELATIVE_NOISE,
    SURPLUS,
    best_price,
    choose,
    descend_prices,
    new_work,
    outcome,
    raise_prices,
)

_MOST_MOVES = 3
DRAWS_PER_KICK = 2 + 3 * _MOST_MOVES
"""The kick's size and its acceptance; then a facility, a site and a price for each move."""
_TEMPERATURE = 0.003
"""The share of the profit that a kick may typically lose and still be kept."""


@kernel
def _tune_prices(
    reach: Floats, sites: Integers, prices: Floats, radius: float, work: Floats
) -> float:
    """Alternate single price changes with raising all prices together; returns the profit."""
    supplier = np.empty(reach.shape[1], np.int64)
    previous = -1.0
    while True:
        descend_prices(reach, sites, prices, radius, work)
        profit, _ = outcome(reach, sites, prices, radius, work)
        if profit <= previous * (1 + RELATIVE_NOISE):
            return profit
        previous = profit
        for customer in range(len(supplier)):
            supplier[customer] = -1
            for at in range(len(sites)):
                surplus = reach[sites[at], customer] - prices[at]
                if prices[at] == work[PAID, customer] and surplus == work[SURPLUS, customer]:
                    supplier[customer] = at
        raise_prices(reach, sites, prices, supplier)


@kernel
def _is_among(site: int, sites: Integers) -> bool:
    found = False
    for other in sites:
        found |= other == site
    return found


@kernel
def _relocate(
    reach: Floats, sites: Integers, prices: Floats, at: int, radius: float, work: Floats
) -> bool:
    """Move one facility to its best site and price; False if it is there already."""
    choose(reach, sites, prices, at, radius, work)
    prices[at], best_gain = best_price(reach, sites[at], radius, work)
    moved = False
    for site in range(reach.shape[0]):
        if not _is_among(site, sites):
            price, gain = best_price(reach, site, radius, work)
            if gain > best_gain + 1e-9 * (1 + best_gain):
                sites[at], prices[at], best_gain, moved = site, price, gain, True
    return moved


@kernel
def perturb_and_descend(
    reach: Floats,
    sites: Integers,
    prices: Floats,
    radius: float,
    wanted: float,
    draws: Floats,
) -> bool:
    """Walk on from the plan, one kick per row of uniform ``draws``, until it earns ``wanted``."""
    work = new_work(reach.shape[1])
    profit = _tune_prices(reach, sites, prices, radius, work)
    for kick in range(len(draws)):
        if profit >= wanted:
            break
        new_sites, new_prices = sites.copy(), prices.copy()
        _perturb(reach, new_sites, new_prices, radius, draws[kick])
        new_profit = _descend(reach, new_sites, new_prices, kick, radius, work)
        if new_profit >= profit * (1 + _TEMPERATURE * np.log(1 - draws[kick, 1])):
            profit = new_profit
            for at in range(len(sites)):
                sites[at], prices[at] = new_sites[at], new_prices[at]
    return profit >= wanted


@kernel
def _perturb(reach: Floats, sites: Integers, prices: Floats, radius: float, draws: Floats) -> None:
    """Send a few facilities to random sites, each at the most that a random customer would pay."""
    for move in range(1 + int(_MOST_MOVES * draws[0])):
        at = int(len(sites) * draws[2 + 3 * move])
        site = int(reach.shape[0] * draws[3 + 3 * move])
        if not _is_among(site, sites):
            sites[at] = site
        customer = int(reach.shape[1] * draws[4 + 3 * move])
        price = reach[sites[at], customer]
        prices[at] = price if price > radius else np.inf


@kernel
def _descend(
    reach: Floats, sites: Integers, prices: Floats, first: int, radius: float, work: Floats
) -> float:
    """Tune the prices and relocate, from facility ``first`` on, until none moves; the profit."""
    profit, moved = 0.0, True
    while moved:
        profit, moved = _tune_prices(reach, sites, prices, radius, work), False
        for step in range(len(sites)):
            moved |= _relocate(reach, sites, prices, (first + step) % len(sites), radius, work)
    return profit
