"""The Lagrangian bound of a node, and the prices that it rules out.

A node gives each site a range of list prices, empty if it is closed, and says which sites must
open. A site that must open guarantees each customer a surplus, so other sites can sell to them
only at prices that match it. Within those limits a customer may pay the highest price on offer,
which is an r-median problem; multipliers on "buys at most once" split it by site.
"""

from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel

from ..common.market import Floats, Integers

BOUND, RADIUS, _HEADER = 0, 1, 2
"""A node is one row: its bound on the profit, the radius of that bound, then its ``parts``."""
VALUE, PRICE, USE, PRICE_SUM, THEFT = range(5)
DIRECTION, SALES, BEST_MULTIPLIER, SURPLUS, PAID, SUPPLIER, CEILING = range(7)


class Workspace(NamedTuple):
    """One thread's arrays. A site's possible buyers lie from its start to the next site's."""

    reach: Floats
    by_reach: Integers
    """Each site's customers by falling reach."""
    starts: Integers
    buyers: Integers
    limits: Floats
    """The highest price at which each of ``buyers`` can buy there."""
    by_site: Floats
    by_customer: Floats
    picked: Integers
    """The sites of the relaxed plan."""
    costs: Floats


def new_workspace(reach: Floats, facilities: int) -> Workspace:
    sites, customers = reach.shape
    return Workspace(
        reach,
        by_reach=np.argsort(-reach, axis=1, kind="stable"),
        starts=np.empty(sites + 1, np.int64),
        buyers=np.empty(reach.size, np.int64),
        limits=np.empty(reach.size),
        by_site=np.zeros((THEFT + 1, sites)),
        by_customer=np.zeros((CEILING + 1, customers)),
        picked=np.empty(facilities, np.int64),
        costs=np.zeros((2, customers + 1)),
    )


def root_node(reach: Floats) -> Floats:
    sites = len(reach)
    multipliers = reach.max(axis=0).clip(0) / 3
    return np.concatenate(
        [[np.inf, 0], np.zeros(sites), reach.max(axis=1), np.zeros(sites), multipliers]
    )


@kernel
def parts(node: Floats, sites: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Lowest prices, highest prices, 1 where a site must open, and the customers' multipliers."""
    first, second, third = _HEADER + sites, _HEADER + 2 * sites, _HEADER + 3 * sites
    return node[_HEADER:first], node[first:second], node[second:third], node[third:]


@kernel
def list_buyers(work: Workspace, node: Floats, radius: float) -> int:
    """List each site's possible buyers by falling price limit, and trim its range to them.

    Returns how many sites must open, or -1 if the node is empty.
    """
    starts, buyers, limits = work.starts, work.buyers, work.limits
    reach, by_reach, by_customer = work.reach, work.by_reach, work.by_customer
    sites, customers = reach.shape
    low, high, must_open, _ = parts(node, sites)
    forced = 0
    for customer in range(customers):
        by_customer[SURPLUS, customer] = by_customer[CEILING, customer] = 0.0
    for site in range(sites):
        if must_open[site]:
            forced += 1
            for customer in range(customers):
                surplus = reach[site, customer] - high[site]
                by_customer[SURPLUS, customer] = max(by_customer[SURPLUS, customer], surplus)
    end = 0
    for site in range(sites):
        start = starts[site] = end
        low[site] = lowest = max(low[site], np.floor(radius) + 1)
        if lowest <= high[site]:
            for rank in range(customers):
                customer = by_reach[site, rank]
                if reach[site, customer] < lowest:
                    break
                limit = min(reach[site, customer] - by_customer[SURPLUS, customer], high[site])
                if limit < lowest:
                    continue
                ceiling = max(by_customer[CEILING, customer], limit - radius)
                by_customer[CEILING, customer] = ceiling
                at = end
                while at > start and limits[at - 1] < limit:
                    limits[at], buyers[at] = limits[at - 1], buyers[at - 1]
                    at -= 1
                limits[at], buyers[at] = limit, customer
                end += 1
        high[site] = limits[start] if end > start else -1.0
        if must_open[site] and end == start:
            return -1  # the same plans without this idle site lie in another node
    starts[sites] = end
    return forced


@kernel
def relax(
    work: Workspace, node: Floats, radius: float, spare: int, every_site: bool | np.bool_
) -> tuple[float, int]:
    """The Lagrangian bound and the number of sites ``picked``: optional ones first, best first.

    Unless ``every_site`` is set, a site that cannot be among the ``spare`` best gets no value.
    Unsigned indices spare numba its test for negative ones.
    """
    starts, buyers, limits = work.starts, work.buyers, work.limits
    by_site, picked, costs = work.by_site, work.picked, work.costs
    _, _, must_open, multipliers = parts(node, len(starts) - 1)
    optional, forced, entry = 0, 0, 0.0
    bound = 0.0
    for customer in range(len(multipliers)):
        bound += multipliers[customer]
    for site in range(len(must_open)):
        start, end = starts[site], starts[site + 1]
        by_site[VALUE, site] = 0.0
        if start == end:
            continue
        count, most = 0, 0.0
        for at in range(np.uint64(start), np.uint64(end)):
            cost = radius + multipliers[np.uint64(buyers[at])]
            costs[0, np.uint64(count)], costs[1, np.uint64(count)] = cost, limits[at]
            most += max(limits[at] - cost, 0.0)
            count += limits[at] > cost
        if most <= entry and not (every_site or must_open[site]):
            continue
        value, price = 0.0, limits[start]
        for last in range(count):
            limit = costs[1, last]
            if last + 1 < count and costs[1, last + 1] == limit:
                continue
            total = 0.0
            for at in range(np.uint64(last + 1)):
                total += max(limit - costs[0, at], 0.0)
            if total > value:
                value, price = total, limit
        by_site[VALUE, site], by_site[PRICE, site] = value, price
        if must_open[site]:
            picked[spare + forced] = site
            forced += 1
        elif value > entry and spare > 0:
            optional = min(optional + 1, spare)
            place = optional - 1
            while place > 0 and by_site[VALUE, picked[place - 1]] < value:
                picked[place] = picked[place - 1]
                place -= 1
            picked[place] = site
            if optional == spare:
                entry = by_site[VALUE, picked[spare - 1]]
    for at in range(forced):
        picked[optional + at] = picked[spare + at]
    for at in range(optional + forced):
        bound += by_site[VALUE, picked[at]]
    return bound, optional + forced


@kernel
def narrow(
    work: Workspace, node: Floats, radius: float, spare: int, slack: float, count: int
) -> bool:
    """Drop prices that would cost the bound more than ``slack``; True if surpluses may rise."""
    starts, buyers, limits = work.starts, work.buyers, work.limits
    by_site, picked = work.by_site, work.picked
    sites = len(starts) - 1
    low, high, must_open, multipliers = parts(node, sites)
    optional, weakest, runner_up = 0, 0.0, 0.0
    for at in range(count):
        if not must_open[picked[at]]:
            optional += 1
            weakest = by_site[VALUE, picked[at]]
    is_picked = np.zeros(sites, np.bool_)
    for at in range(count):
        is_picked[picked[at]] = True
    for site in range(sites):
        if not is_picked[site]:
            runner_up = max(runner_up, by_site[VALUE, site])
    weakest = weakest if optional == spare else 0.0
    tighter = False
    for site in range(sites):
        start, end, value = starts[site], starts[site + 1], by_site[VALUE, site]
        needed = (value if is_picked[site] else weakest) - slack
        if start == end or needed <= 0:
            continue
        if value < needed:
            high[site] = -1.0
            continue
        if is_picked[site] and not must_open[site] and runner_up < needed:
            must_open[site], tighter = 1.0, True
        highest, lowest = -1.0, np.inf
        for last in range(start, end):
            price = limits[last]
            below = limits[last + 1] if last + 1 < end else low[site] - 1
            # Between two limits the value is convex and rising, so Newton's steps stay above
            # the price at which it falls short.
            while price > below:
                total, slope = 0.0, 0
                for at in range(start, last + 1):
                    margin = price - radius - multipliers[buyers[at]]
                    total += max(margin, 0.0)
                    slope += margin > 0
                if total < needed:
                    break
                highest = max(highest, price)
                price -= max(1.0, np.floor((total - needed) / slope))
                lowest = max(price, below) + 1
        tighter |= must_open[site] > 0 and highest < high[site]
        low[site], high[site] = lowest, highest
    return tighter
