"""Depth-first branch and bound over ranges of list prices, with a Lagrangian bound.

A node gives each site a range of prices, empty if it is closed, and says which sites must open.
A site that must open guarantees each customer a surplus, so other sites can sell to them only at
prices that match it. Within those limits a customer may pay the highest price on offer, which is
an r-median problem; multipliers on "buys at most once" split it by site.
"""

import numpy as np

from optbench.kernels import kernel

from .market import Floats, Integers

BOUND, RADIUS, HEADER = 0, 1, 2
"""A node is one row: its bound on the profit, the radius of that bound, then ``_parts``."""
_VALUE, _PRICE, _USE, _PRICE_SUM, _THEFT = range(5)
_DIRECTION, _SALES, _BEST, _SURPLUS, _PAID, _SUPPLIER, _CEILING = range(7)
_PRUNED, _FOUND, _OPEN = range(3)


def root_node(reach: Floats) -> Floats:
    sites = len(reach)
    multipliers = reach.max(axis=0).clip(0) / 3
    return np.concatenate([[np.inf, 0], np.zeros(sites), reach.max(axis=1), np.zeros(sites), multipliers])


@kernel
def _parts(node: Floats, sites: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Lowest prices, highest prices, 1 where a site must open, and the customers' multipliers."""
    first, second, third = HEADER + sites, HEADER + 2 * sites, HEADER + 3 * sites
    return node[HEADER:first], node[first:second], node[second:third], node[third:]


@kernel
def _list_buyers(
    reach: Floats,
    by_reach: Integers,
    node: Floats,
    radius: float,
    starts: Integers,
    buyers: Integers,
    limits: Floats,
    by_customer: Floats,
) -> int:
    """List each site's possible buyers by falling price limit, and trim its range to them.

    Returns how many more sites may open, or -1 if the node is empty.
    """
    sites, customers = reach.shape
    low, high, must_open, _ = _parts(node, sites)
    spare = 0
    for customer in range(customers):
        by_customer[_SURPLUS, customer] = by_customer[_CEILING, customer] = 0.0
    for site in range(sites):
        if must_open[site]:
            spare += 1
            for customer in range(customers):
                surplus = reach[site, customer] - high[site]
                by_customer[_SURPLUS, customer] = max(by_customer[_SURPLUS, customer], surplus)
    end = 0
    for site in range(sites):
        start = starts[site] = end
        low[site] = lowest = max(low[site], np.floor(radius) + 1)
        if lowest <= high[site]:
            for rank in range(customers):
                customer = by_reach[site, rank]
                if reach[site, customer] < lowest:
                    break
                limit = min(reach[site, customer] - by_customer[_SURPLUS, customer], high[site])
                if limit < lowest:
                    continue
                ceiling = max(by_customer[_CEILING, customer], limit - radius)
                by_customer[_CEILING, customer] = ceiling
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
    return spare


@kernel
def _relax(
    starts: Integers,
    buyers: Integers,
    limits: Floats,
    must_open: Floats,
    multipliers: Floats,
    radius: float,
    spare: int,
    by_site: Floats,
    picked: Integers,
    costs: Floats,
    every_site: bool,
) -> tuple[float, int]:
    """The Lagrangian bound and the number of sites ``picked``: optional ones first, best first."""
    optional, forced, entry = 0, 0, 0.0
    bound = 0.0
    for customer in range(len(multipliers)):
        bound += multipliers[customer]
    for site in range(len(must_open)):
        start, end = starts[site], starts[site + 1]
        by_site[_VALUE, site] = 0.0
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
        by_site[_VALUE, site], by_site[_PRICE, site] = value, price
        if must_open[site]:
            picked[spare + forced] = site
            forced += 1
        elif value > entry and spare > 0:
            optional = min(optional + 1, spare)
            place = optional - 1
            while place > 0 and by_site[_VALUE, picked[place - 1]] < value:
                picked[place] = picked[place - 1]
                place -= 1
            picked[place] = site
            if optional == spare:
                entry = by_site[_VALUE, picked[spare - 1]]
    for at in range(forced):
        picked[optional + at] = picked[spare + at]
    for at in range(optional + forced):
        bound += by_site[_VALUE, picked[at]]
    return bound, optional + forced


@kernel
def _replay(
    reach: Floats,
    picked: Integers,
    count: int,
    multipliers: Floats,
    radius: float,
    by_site: Floats,
    by_customer: Floats,
) -> float:
    """The true profit of the relaxed plan. Notes, for branching, which sites undercut others."""
    customers = reach.shape[1]
    for customer in range(customers):
        by_customer[_SURPLUS, customer] = 0.0
        by_customer[_PAID, customer] = radius
        by_customer[_SUPPLIER, customer] = -1.0
    for at in range(count):
        site = picked[at]
        price = by_site[_PRICE, site]
        by_site[_USE, site] += 1.0
        by_site[_PRICE_SUM, site] += price
        for customer in range(customers):
            surplus = reach[site, customer] - price
            best, paid = by_customer[_SURPLUS, customer], by_customer[_PAID, customer]
            supplier = by_customer[_SUPPLIER, customer]
            wins = (surplus > best) | ((surplus == best) & (price > paid))
            by_customer[_SURPLUS, customer] = max(surplus, best)
            by_customer[_PAID, customer] = price if wins else paid
            by_customer[_SUPPLIER, customer] = site if wins else supplier
    profit = 0.0
    for customer in range(customers):
        if by_customer[_SUPPLIER, customer] >= 0:
            earned = by_customer[_PAID, customer] - radius
            profit += earned
            shortfall = max(multipliers[customer] - earned, 0.0)
            by_site[_THEFT, int(by_customer[_SUPPLIER, customer])] += shortfall
    return profit


@kernel
def _narrow(
    starts: Integers,
    buyers: Integers,
    limits: Floats,
    node: Floats,
    radius: float,
    spare: int,
    slack: float,
    by_site: Floats,
    picked: Integers,
    count: int,
) -> bool:
    """Drop prices that would cost the bound more than ``slack``; True if surpluses may rise."""
    sites = len(starts) - 1
    low, high, must_open, multipliers = _parts(node, sites)
    optional, weakest, runner_up = 0, 0.0, 0.0
    for at in range(count):
        if not must_open[picked[at]]:
            optional += 1
            weakest = by_site[_VALUE, picked[at]]
    is_picked = np.zeros(sites, np.bool_)
    for at in range(count):
        is_picked[picked[at]] = True
    for site in range(sites):
        if not is_picked[site]:
            runner_up = max(runner_up, by_site[_VALUE, site])
    weakest = weakest if optional == spare else 0.0
    tighter = False
    for site in range(sites):
        start, end, value = starts[site], starts[site + 1], by_site[_VALUE, site]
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
                highest, lowest = max(highest, price), price
                price -= max(1.0, np.floor((total - needed) / slope))
                if price <= below:
                    lowest = below + 1
                else:
                    lowest = price + 1
        tighter |= must_open[site] > 0 and highest < high[site]
        low[site], high[site] = lowest, highest
    return tighter


@kernel
def _tighten(
    reach: Floats,
    by_reach: Integers,
    facilities: int,
    node: Floats,
    radius: float,
    wanted: float,
    starts: Integers,
    buyers: Integers,
    limits: Floats,
    by_site: Floats,
    by_customer: Floats,
    picked: Integers,
    costs: Floats,
    found: Floats,
    tune: Floats,
) -> int:
    """Alternate subgradient steps with narrowing the node's ranges."""
    sites, customers = reach.shape
    _, high, must_open, multipliers = _parts(node, sites)
    steps = 300 if node[BOUND] == np.inf else int(tune[0])
    for _round in range(int(tune[1])):
        forced = _list_buyers(reach, by_reach, node, radius, starts, buyers, limits, by_customer)
        spare = facilities - forced
        if forced < 0 or spare < 0:
            return _PRUNED
        if spare == 0:
            for site in range(sites):
                high[site] = high[site] if must_open[site] else -1.0
            _list_buyers(reach, by_reach, node, radius, starts, buyers, limits, by_customer)
        for site in range(sites):
            by_site[_USE, site] = by_site[_PRICE_SUM, site] = by_site[_THEFT, site] = 0.0
        for customer in range(customers):
            multipliers[customer] = min(multipliers[customer], by_customer[_CEILING, customer])
            by_customer[_DIRECTION, customer] = 0.0
        best, pace, stalled = np.inf, tune[2], 0
        for step in range(steps):
            bound, count = _relax(
                starts, buyers, limits, must_open, multipliers, radius, spare, by_site, picked, costs, np.bool_(False)
            )
            if bound < wanted:
                return _PRUNED
            stalled += 1
            if bound < best:
                best, stalled = bound, 0
                for customer in range(customers):
                    by_customer[_BEST, customer] = multipliers[customer]
            elif stalled >= tune[3] + steps // 30:
                pace, stalled = pace / 2, 0
            if (step % 2 == 0) and _replay(reach, picked, count, multipliers, radius, by_site, by_customer) >= wanted:
                for site in range(sites):
                    found[site] = np.inf
                for at in range(count):
                    found[picked[at]] = by_site[_PRICE, picked[at]]
                return _FOUND
            for customer in range(customers):
                by_customer[_SALES, customer] = -1.0
            for place in range(count):
                site = picked[place]
                price = by_site[_PRICE, site]
                for at in range(starts[site], starts[site + 1]):
                    if limits[at] < price:
                        break
                    by_customer[_SALES, buyers[at]] += price - radius > multipliers[buyers[at]]
            norm = 0.0
            for customer in range(customers):
                direction = by_customer[_SALES, customer] + tune[4] * by_customer[_DIRECTION, customer]
                direction = 0.0 if (direction < 0) & (multipliers[customer] <= 0) else direction
                by_customer[_DIRECTION, customer] = direction
                norm += direction * direction
            if norm < 1e-9:
                break
            length = pace * (bound - wanted + tune[5] * wanted) / norm
            for customer in range(customers):
                moved = multipliers[customer] + length * by_customer[_DIRECTION, customer]
                multipliers[customer] = min(max(moved, 0.0), by_customer[_CEILING, customer])
        for customer in range(customers):
            multipliers[customer] = by_customer[_BEST, customer]
        bound, count = _relax(
            starts, buyers, limits, must_open, multipliers, radius, spare, by_site, picked, costs, np.bool_(True)
        )
        if bound < node[BOUND]:
            node[BOUND], node[RADIUS] = bound, radius
        slack = bound - wanted
        if not _narrow(starts, buyers, limits, node, radius, spare, slack, by_site, picked, count):
            break
    return _OPEN


@kernel
def _split(node: Floats, other: Floats, by_site: Floats, tune: Floats) -> bool:
    """Share the node's plans between itself and ``other``; False if it holds only one."""
    sites = by_site.shape[1]
    low, high, must_open, _ = _parts(node, sites)
    most_use = 1.0
    for site in range(sites):
        most_use = max(most_use, by_site[_USE, site])
    chosen, best = -1, -1.0
    for site in range(sites):
        if low[site] > high[site] or (must_open[site] and low[site] == high[site]):
            continue
        use = by_site[_USE, site]
        mean = by_site[_PRICE_SUM, site] / use if use else low[site]
        if tune[9] == 0:
            score = by_site[_THEFT, site] + tune[6] * use * by_site[_VALUE, site]
        else:
            score = (by_site[_THEFT, site] + tune[6] * use * by_site[_VALUE, site])
        if must_open[site]:
            score *= tune[7] * (max(high[site] - mean, 0.0) + tune[10]*(high[site] - low[site])) / (high[site] - node[RADIUS] + 1)
        if score > best:
            chosen, best = site, score
    if chosen < 0:
        return False
    use = by_site[_USE, chosen]
    mean = by_site[_PRICE_SUM, chosen] / use if use else low[chosen]
    if must_open[chosen]:
        cut = min(np.floor(mean + tune[11] * (high[chosen] - mean)), high[chosen] - 1)
    else:
        cut = min(np.floor(mean + tune[8] * (high[chosen] - mean)), high[chosen])
    cut = max(cut, low[chosen])
    for at in range(len(node)):
        other[at] = node[at]
    _, other_high, other_must_open, _ = _parts(other, sites)
    other_high[chosen], other_must_open[chosen] = cut, 1.0
    low[chosen] = cut + 1
    return True


@kernel
def explore(
    reach: Floats,
    by_reach: Integers,
    facilities: int,
    radius: float,
    wanted: float,
    stack: Floats,
    size: int,
    most_nodes: int,
    found: Floats,
    tune: Floats,
) -> tuple[int, int, bool]:
    """Search the ``size`` nodes on the stack for a plan that earns ``wanted`` at ``radius``.

    Returns the nodes left, the nodes visited, and whether ``found`` holds such a plan's prices.
    """
    sites, customers = reach.shape
    starts, picked = np.empty(sites + 1, np.int64), np.empty(facilities, np.int64)
    buyers, limits = np.empty(reach.size, np.int64), np.empty(reach.size)
    by_site, by_customer = np.zeros((5, sites)), np.zeros((7, customers))
    costs = np.zeros((2, customers + 1))
    visited = 0
    while 0 < size < len(stack) and visited < most_nodes:
        visited += 1
        node = stack[size - 1]
        verdict = _PRUNED
        if node[BOUND] >= wanted:
            verdict = _tighten(
                reach, by_reach, facilities, node, radius, wanted, starts, buyers, limits, by_site, by_customer, picked, costs, found, tune
            )
        if verdict == _FOUND:
            return size, visited, True
        if verdict == _OPEN and _split(node, stack[size], by_site, tune):
            size += 1
        elif verdict == _OPEN:
            low, high, must_open, multipliers = _parts(node, sites)
            count = np.int64(0)
            for site in range(sites):
                found[site] = np.inf
                if must_open[site] and low[site] == high[site] and count < facilities:
                    found[site] = by_site[_PRICE, site] = low[site]
                    picked[count] = site
                    count += 1
            if _replay(reach, picked, count, multipliers, radius, by_site, by_customer) >= wanted:
                return size, visited, True
            size -= 1
        else:
            size -= 1
    return size, visited, False
