"""Depth-first branch and bound over ranges of list prices."""

import numpy as np

from optbench.kernels import kernel

from ..common.market import Floats, Whole
from .bound_kernels import (
    BEST_MULTIPLIER,
    BOUND,
    CEILING,
    DIRECTION,
    PAID,
    PRICE,
    PRICE_SUM,
    RADIUS,
    SALES,
    SUPPLIER,
    SURPLUS,
    THEFT,
    USE,
    VALUE,
    Workspace,
    list_buyers,
    narrow,
    parts,
    relax,
)

_PRUNED, _FOUND, _OPEN = range(3)
_STEPS, _ROOT_STEPS, _ROUNDS = 20, 300, 3
_ROOT_WORK = 5_000_000
"""Steps times pairs of site and customer, so that a large root does not outlast the clock."""
_DEFLECTION = 0.5
_OVERSHOOT = 0.002
"""Steps aim this share below the profit wanted, or the bound would only creep towards it."""


@kernel
def _replay(
    work: Workspace, count: Whole, multipliers: Floats, radius: float, found: Floats
) -> float:
    """The true profit of the relaxed plan, put into ``found``. Notes which sites undercut."""
    reach, picked, by_site, by_customer = work.reach, work.picked, work.by_site, work.by_customer
    for site in range(len(found)):
        found[site] = np.inf
    customers = reach.shape[1]
    for customer in range(customers):
        by_customer[SURPLUS, customer] = 0.0
        by_customer[PAID, customer] = radius
        by_customer[SUPPLIER, customer] = -1.0
    for at in range(count):
        site = picked[at]
        price = found[site] = by_site[PRICE, site]
        by_site[USE, site] += 1.0
        by_site[PRICE_SUM, site] += price
        for customer in range(customers):
            surplus = reach[site, customer] - price
            best, paid = by_customer[SURPLUS, customer], by_customer[PAID, customer]
            supplier = by_customer[SUPPLIER, customer]
            wins = (surplus > best) | ((surplus == best) & (price > paid))
            by_customer[SURPLUS, customer] = max(surplus, best)
            by_customer[PAID, customer] = price if wins else paid
            by_customer[SUPPLIER, customer] = site if wins else supplier
    profit = 0.0
    for customer in range(customers):
        if by_customer[SUPPLIER, customer] >= 0:
            earned = by_customer[PAID, customer] - radius
            profit += earned
            shortfall = max(multipliers[customer] - earned, 0.0)
            by_site[THEFT, int(by_customer[SUPPLIER, customer])] += shortfall
    return profit


@kernel
def _step(work: Workspace, count: int, multipliers: Floats, radius: float, drop: float) -> bool:
    """A deflected subgradient step that aims to lower the bound by ``drop``; False at a minimum."""
    buyers, limits, by_customer = work.buyers, work.limits, work.by_customer
    for customer in range(len(multipliers)):
        by_customer[SALES, customer] = -1.0
    for place in range(count):
        site = work.picked[place]
        price = work.by_site[PRICE, site]
        for at in range(work.starts[site], work.starts[site + 1]):
            if limits[at] < price:
                break
            by_customer[SALES, buyers[at]] += price - radius > multipliers[buyers[at]]
    norm = 0.0
    for customer in range(len(multipliers)):
        direction = by_customer[SALES, customer] + _DEFLECTION * by_customer[DIRECTION, customer]
        direction = 0.0 if (direction < 0) & (multipliers[customer] <= 0) else direction
        by_customer[DIRECTION, customer] = direction
        norm += direction * direction
    if norm < 1e-9:
        return False
    for customer in range(len(multipliers)):
        moved = multipliers[customer] + drop / norm * by_customer[DIRECTION, customer]
        multipliers[customer] = min(max(moved, 0.0), by_customer[CEILING, customer])
    return True


@kernel
def _tighten(work: Workspace, node: Floats, radius: float, wanted: float, found: Floats) -> int:
    """Alternate subgradient steps with narrowing the node's ranges."""
    by_site, by_customer = work.by_site, work.by_customer
    sites, customers = work.reach.shape
    _, high, must_open, multipliers = parts(node, sites)
    steps = _STEPS
    if node[BOUND] == np.inf:
        steps = max(_STEPS, min(_ROOT_STEPS, _ROOT_WORK // work.reach.size))
    for _round in range(_ROUNDS):
        forced = list_buyers(work, node, radius)
        spare = len(work.picked) - forced
        if forced < 0 or spare < 0:
            return _PRUNED
        if spare == 0:
            for site in range(sites):
                high[site] = high[site] if must_open[site] else -1.0
            list_buyers(work, node, radius)
        for site in range(sites):
            by_site[USE, site] = by_site[PRICE_SUM, site] = by_site[THEFT, site] = 0.0
        for customer in range(customers):
            multipliers[customer] = min(multipliers[customer], by_customer[CEILING, customer])
            by_customer[DIRECTION, customer] = 0.0
        best, pace, stalled = np.inf, 1.0, 0
        for step in range(steps):
            bound, count = relax(work, node, radius, spare, np.bool_(False))
            if bound < wanted:
                return _PRUNED
            stalled += 1
            if bound < best:
                best, stalled = bound, 0
                for customer in range(customers):
                    by_customer[BEST_MULTIPLIER, customer] = multipliers[customer]
            elif stalled >= 3 + steps // 30:
                pace, stalled = pace / 2, 0
            if step % 2 == 0 and _replay(work, count, multipliers, radius, found) >= wanted:
                return _FOUND
            drop = pace * (bound - (1 - _OVERSHOOT) * wanted)
            if not _step(work, count, multipliers, radius, drop):
                break
        for customer in range(customers):
            multipliers[customer] = by_customer[BEST_MULTIPLIER, customer]
        bound, count = relax(work, node, radius, spare, np.bool_(True))
        if bound < node[BOUND]:
            node[BOUND], node[RADIUS] = bound, radius
        if not narrow(work, node, radius, spare, bound - wanted, count):
            break
    return _OPEN


@kernel
def _split(node: Floats, other: Floats, by_site: Floats, radius: float) -> bool:
    """Share the node's plans between itself and ``other``; False if it holds only one.

    The site chosen is the one that undercut most in the relaxed plans and has most room to go on
    doing so. ``other`` opens it at no more than about its usual price, which guarantees its
    customers the surplus that they had there. The weights are tuned on node counts.
    """
    sites = by_site.shape[1]
    low, high, must_open, _ = parts(node, sites)
    chosen, best, cut = -1, -1.0, 0.0
    for site in range(sites):
        if low[site] > high[site] or (must_open[site] and low[site] == high[site]):
            continue
        use = by_site[USE, site]
        usual = by_site[PRICE_SUM, site] / use if use else low[site]
        room = max(high[site] - usual, 0.0)
        score = by_site[THEFT, site] + 0.03 * use * by_site[VALUE, site]
        if must_open[site]:
            score *= 0.4 * (4 * room + high[site] - low[site]) / (high[site] - radius + 1)
        else:
            score *= (high[site] - radius) / (usual - radius)
        if score > best:
            chosen, best = site, score
            cut = max(min(np.floor(usual + 0.07 * room), high[site] - must_open[site]), low[site])
    if chosen < 0:
        return False
    for at in range(len(node)):
        other[at] = node[at]
    _, other_high, other_must_open, _ = parts(other, sites)
    other_high[chosen], other_must_open[chosen] = cut, 1.0
    low[chosen] = cut + 1
    return True


@kernel
def _only_plan_profit(work: Workspace, node: Floats, radius: float, found: Floats) -> float:
    low, high, _, multipliers = parts(node, len(found))
    count = np.int64(0)
    for site in range(len(found)):
        if low[site] == high[site]:
            work.picked[count], work.by_site[PRICE, site] = site, low[site]
            count += 1
    return _replay(work, count, multipliers, radius, found)


@kernel
def explore(
    work: Workspace,
    radius: float,
    wanted: float,
    stack: Floats,
    size: int,
    most_nodes: int,
    found: Floats,
) -> tuple[int, int, bool]:
    """Search the ``size`` nodes on the stack for a plan that earns ``wanted`` at ``radius``.

    Returns the nodes left, the nodes visited, and whether ``found`` holds such a plan's prices.
    """
    visited = 0
    while 0 < size < len(stack) and visited < most_nodes:
        visited += 1
        node = stack[size - 1]
        verdict = _tighten(work, node, radius, wanted, found) if node[BOUND] >= wanted else _PRUNED
        if verdict == _OPEN:
            if _split(node, stack[size], work.by_site, radius):
                size += 1
                continue
            if _only_plan_profit(work, node, radius, found) >= wanted:
                verdict = _FOUND
        if verdict == _FOUND:
            return size, visited, True
        size -= 1
    return size, visited, False
