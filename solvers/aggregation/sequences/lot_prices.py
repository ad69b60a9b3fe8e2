"""Bounds the loss of all sequences over some groups, by a price on each product's each demand.

At given prices every lot serves the demand that pays best, as far as that pays for making it, and
the best sequence is a shortest path. Subgradient steps move the prices.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import inner, kernel
from optbench.milp.model import Floats, Indices

Flags = NDArray[np.bool_]
_DEFLECTION = 0.6
"""How much of the last direction a step keeps."""
_PATIENCE, _SHRINKING = 5, 0.6


class Market(NamedTuple):
    demand: Floats
    """By product and interval."""
    carrying: Floats
    """Per unit, by product, interval made and interval due. The extra last ones mean never."""
    members: Indices
    """By group, its distinct products, filled up with -1."""
    contents: Floats
    max_counts: Floats
    change_costs: Floats
    """By group before and after; the last row is the state at the start."""
    available: Floats
    """By interval, group before and after; negative if the changeover does not fit."""
    slopes: Floats
    """By interval and group, the rising costs of a further cycle."""
    paces: Floats
    """Up to how many cycles per unit of time each slope holds."""


class _Work(NamedTuple):
    margins: Floats
    """By interval made and product, what a unit earns from each demand, the best first."""
    dues: Indices
    """The intervals of those demands."""
    options: Indices
    """By interval from -1, the groups that are allowed."""
    widths: Indices
    """How many those are. The next arrays go by places among them."""
    counts: Floats
    steps: Floats
    reached: Floats
    onward: Floats
    ranks: Indices
    """For each product of a lot, the demand that it is serving."""
    ends: Floats
    """The counts at which those demands are met."""
    served: Floats


@kernel
def raise_bound(
    market: Market,
    allowed: Flags,
    prices: Floats,
    steps: int,
    cutoff: float,
    bounds: Floats,
    enough: float,
) -> float:
    """Moves the prices to the best that it finds, and gives their bound. It stops at ``enough``.

    ``bounds`` is raised, by interval and group. Groups whose bound passes the cutoff are barred.
    """
    work, point, direction = _work_for(market), prices.copy(), np.zeros(prices.shape)
    best, pace, failures = -math.inf, 1.0, 0
    for step in range(steps):
        _list_options(allowed, work)
        _sort_margins(market, point, work)
        value = _walk_forward(market, point, work)
        if value > best:
            best, failures = value, 0
            for product, due in np.ndindex(prices.shape):
                prices[product, due] = point[product, due]
        else:
            failures += 1
            if failures == _PATIENCE:
                pace, failures = _SHRINKING * pace, 0
        if best >= min(cutoff, enough):
            break
        _walk_back(market, work, cutoff, allowed, bounds)
        kept, length, own = _DEFLECTION if step else 0.0, 0.0, 0.0
        for product, due in np.ndindex(prices.shape):
            demand = float(market.demand[product, due])
            short = 1 - float(work.served[product, due]) / demand if demand else 0.0
            if short > 0 and point[product, due] >= market.carrying[product, -1, due]:
                short = 0.0
            direction[product, due] = kept * direction[product, due] + (1 - kept) * short
            length += demand * float(direction[product, due]) ** 2
            own += demand * short**2
        if not length:
            break
        stride = pace * (cutoff - best) / math.sqrt(length * max(own, length))
        for product, due in np.ndindex(prices.shape):
            moved = point[product, due] + stride * direction[product, due]
            point[product, due] = min(moved, market.carrying[product, -1, due])
    return best


@kernel
def _work_for(market: Market) -> _Work:
    (products, intervals), (groups, members) = market.demand.shape, market.members.shape
    dues = np.empty((intervals, products, intervals), np.int64)
    for interval, product, due in np.ndindex(dues.shape):
        dues[interval, product, due] = due
    return _Work(
        np.empty(dues.shape),
        dues,
        np.full((intervals + 1, groups), groups),
        np.ones(intervals + 1, np.int64),
        np.empty((intervals, groups)),
        np.empty((intervals, groups, groups)),
        np.empty((intervals + 1, groups)),
        np.empty((intervals + 1, groups)),
        np.empty(members, np.int64),
        np.empty(members),
        np.empty((products, intervals)),
    )


@inner
@kernel
def _list_options(allowed: Flags, work: _Work) -> None:
    for interval in range(len(allowed)):
        width = 0
        for group in range(allowed.shape[1]):
            if allowed[interval, group]:
                work.options[interval + 1, width] = group
                width += 1
        work.widths[interval + 1] = width


@inner
@kernel
def _sort_margins(market: Market, prices: Floats, work: _Work) -> None:
    """By insertion, since a step changes the order little. A lone group needs only its products."""
    products, intervals = prices.shape
    margins, dues = work.margins, work.dues
    for interval in range(intervals):
        is_alone, group = work.widths[interval + 1] == 1, work.options[interval + 1, 0]
        for product in range(products):
            if is_alone and not market.contents[group, product]:
                continue
            for place in range(intervals):
                due, at = np.uint64(dues[interval, product, place]), place
                margin = prices[product, due] - market.carrying[product, interval, due]
                while at > 0 and margins[interval, product, at - 1] < margin:
                    margins[interval, product, at] = margins[interval, product, at - 1]
                    dues[interval, product, at] = dues[interval, product, at - 1]
                    at -= 1
                margins[interval, product, at], dues[interval, product, at] = margin, due


@inner
@kernel
def _walk_forward(market: Market, prices: Floats, work: _Work) -> float:
    """The bound. A lot is priced for its longest time, and any shorter one along the tangent."""
    work.reached[0, 0] = least = 0.0
    for product, due in np.ndindex(prices.shape):
        work.reached[0, 0] += prices[product, due] * market.demand[product, due]
    for interval in range(len(work.counts)):
        least = math.inf
        for place in range(work.widths[interval + 1]):
            group, longest, reached = work.options[interval + 1, place], 0.0, math.inf
            for earlier in range(work.widths[interval]):
                before = np.uint64(work.options[interval, earlier])
                longest = max(longest, market.available[interval, before, group])
            loss, work.counts[interval, place], worth = _best_lot(
                market, work, interval, group, longest
            )
            for earlier in range(work.widths[interval]):
                before = np.uint64(work.options[interval, earlier])
                time = market.available[interval, before, group]
                step = loss + market.change_costs[before, group] + worth * (longest - time)
                work.steps[interval, place, earlier] = step = step if time >= 0 else math.inf
                reached = min(reached, work.reached[interval, earlier] + step)
            work.reached[interval + 1, place], least = reached, min(least, reached)
    return least


@inner
@kernel
def _walk_back(market: Market, work: _Work, cutoff: float, allowed: Flags, bounds: Floats) -> None:
    """Bounds each group, and notes what the lots of the best sequence serve."""
    for product, due in np.ndindex(work.served.shape):
        work.served[product, due] = 0.0
    for place in range(work.widths[-1]):
        work.onward[-1, place] = 0.0
    for interval in range(len(allowed) - 1, -1, -1):
        least, best = math.inf, 0
        for earlier in range(work.widths[interval]):
            work.onward[interval, earlier] = math.inf
        for place in range(work.widths[interval + 1]):
            group, onward = work.options[interval + 1, place], work.onward[interval + 1, place]
            through = work.reached[interval + 1, place] + onward
            bounds[interval, group] = max(bounds[interval, group], through)
            allowed[interval, group] = through < cutoff
            if through < least:
                least, best = through, place
            for earlier in range(work.widths[interval]):
                through = work.steps[interval, place, earlier] + onward
                work.onward[interval, earlier] = min(work.onward[interval, earlier], through)
        _serve(
            market, work, interval, work.options[interval + 1, best], work.counts[interval, best]
        )


@inner
@kernel
def _best_lot(
    market: Market, work: _Work, interval: int, group: int, time: float
) -> tuple[float, float, float]:
    """The least cost less earnings, its count, and what a unit of time is worth there."""
    most, stages = market.max_counts[interval, group], market.slopes.shape[2]
    count = loss = price = 0.0
    stage = 0
    for at in range(len(work.ranks)):
        work.ranks[at], work.ends[at] = -1, 0.0
    while count < most:
        earning, end = _earning(market, work, interval, group, count)
        end = min(end, most)
        while count < end and stage < stages and earning > market.slopes[interval, group, stage]:
            price, full = (
                market.slopes[interval, group, stage],
                market.paces[interval, group, stage] * time,
            )
            loss += (price - earning) * (min(end, full) - count)
            count, stage = min(end, full), stage + (full <= end)
        # A cycle's price lies between the slopes, and the earnings, on both sides of the count.
        if count < end:
            price = max(price, earning)
            break
    worth = pace = 0.0
    for at in range(stage):
        worth += (price - market.slopes[interval, group, at]) * (
            market.paces[interval, group, at] - pace
        )
        pace = market.paces[interval, group, at]
    return loss, count, worth


@inner
@kernel
def _earning(
    market: Market, work: _Work, interval: int, group: int, count: float
) -> tuple[float, float]:
    """What a further cycle earns, and up to which count."""
    earning, end, intervals = 0.0, math.inf, len(work.counts)
    for at in range(len(work.ranks)):
        if market.members[group, at] < 0:
            break
        product = np.uint64(market.members[group, at])
        units, unsold = (
            market.contents[group, product],
            -market.carrying[product, interval, intervals],
        )
        while work.ends[at] <= count:
            work.ranks[at] = rank = work.ranks[at] + 1
            if rank == intervals or work.margins[interval, product, rank] <= unsold:
                work.ends[at] = math.inf
            else:
                work.ends[at] += market.demand[product, work.dues[interval, product, rank]] / units
        is_sold = work.ends[at] < math.inf
        earning += units * (work.margins[interval, product, work.ranks[at]] if is_sold else unsold)
        end = min(end, work.ends[at])
    return earning, end


@inner
@kernel
def _serve(market: Market, work: _Work, interval: int, group: int, count: float) -> None:
    for at in range(len(work.ranks)):
        product = market.members[group, at]
        left = count * market.contents[group, product] if product >= 0 else 0.0
        for rank in range(len(work.counts)):
            unsold = -market.carrying[product, interval, -1]
            if left <= 0 or work.margins[interval, product, rank] <= unsold:
                break
            due = work.dues[interval, product, rank]
            work.served[product, due] += min(left, market.demand[product, due])
            left -= market.demand[product, due]
