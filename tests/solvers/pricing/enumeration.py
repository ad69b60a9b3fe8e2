"""Optima by brute force over who buys where, sharing nothing with the solvers.

For a fixed assignment the customers' preferences are difference constraints on price plus radius.
Their largest solution is found by shortest paths, in fractions, so no grid of prices is assumed.
"""

import itertools
from fractions import Fraction

import numpy as np


def lines(instance):
    """(takings, buyers) of every assignment that some prices bring about."""
    found = set()
    sites = range(instance.site_count)
    for choice in itertools.product([None, *sites], repeat=instance.customer_count):
        buyers = {customer: site for customer, site in enumerate(choice) if site is not None}
        used = set(buyers.values())
        if buyers and len(used) <= instance.facilities:
            prices = _highest_prices(instance, buyers, used)
            if prices:
                found.add((sum(prices[site] for site in buyers.values()), len(buyers)))
    return found


def _highest_prices(instance, buyers, used):
    costs = instance.costs
    prices = {
        site: min(instance.budgets[j] - costs[site][j] for j in buyers if buyers[j] == site)
        for site in used
    }
    for _ in range(len(used) + 1):
        before = dict(prices)
        for (customer, site), rival in itertools.product(buyers.items(), used):
            limit = prices[rival] + costs[rival][customer] - costs[site][customer]
            prices[site] = min(prices[site], limit)
        if prices == before:
            return prices
    return None


def best_revenue(found):
    return max([Fraction(0), *(takings for takings, _ in found)])


def best_radius(found, threshold):
    """None if the threshold is out of reach."""
    radii = [(takings - threshold) / buyers for takings, buyers in found if takings >= threshold]
    return max(radii, default=None)


def lines_on_grid(instance):
    """For whole data and more customers: try every location with every whole price plus radius."""
    costs, budgets = np.array(instance.costs, int), np.array(instance.budgets, int)
    grid = np.array(list(itertools.product(range(budgets.max() + 2), repeat=instance.facilities)))
    found = set()
    for sites in itertools.combinations(range(instance.site_count), instance.facilities):
        transport = costs[list(sites)]
        total = grid[:, :, None] + transport
        choice = (total * 1000 + transport).argmin(axis=1)
        buys = total.min(axis=1) <= budgets
        takings = (np.take_along_axis(grid, choice, axis=1) * buys).sum(axis=1)
        found |= set(zip(takings.tolist(), buys.sum(axis=1).tolist(), strict=True))
    return {(Fraction(takings), buyers) for takings, buyers in found if buyers}
