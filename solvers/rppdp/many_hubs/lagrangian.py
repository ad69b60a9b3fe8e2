"""The plans' total cost, with prices in place of all that ties routes, clusters and hubs together.

Each route then takes its shortest path in all plans, each cluster its best paid vertices, and a hub
opens if it earns its cost. That bounds the total for any prices that are not negative at the hubs.
"""

from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel

from ..bounds.reduced_costs import rounding
from ..model.route_arcs import Floats, Indices
from .graph import NONE, Graph, end_vertices, reach_directly, spread


class Prices(NamedTuple):
    """Also holds a direction in which prices move."""

    slots: Floats
    """By hub, for a unit of its capacity."""
    visits: Floats
    """By route and hub, since a hub serves a route in one plan only."""
    fees: Floats
    """By route, side and place, since all routes of a plan meet a cluster in the same vertex."""


def zero_prices(graph: Graph) -> Prices:
    routes, hubs = len(graph.ends), len(graph.hubs)
    fees = np.zeros((routes, 2, graph.members.shape[1]))
    return Prices(np.zeros(hubs), np.zeros((routes, hubs)), fees)


def evaluate(graph: Graph, prices: Prices, slope: Prices, lengths: Floats) -> float:
    """The bound on the total. Writes a subgradient, and each route's shortest length."""
    routed = graph.plans * _route(graph, prices, slope, lengths)
    earned = _pick_vertices(graph, prices.fees, slope.fees)
    income = graph.capacity * prices.slots + prices.visits.sum(axis=0)
    is_open = income > graph.opening
    slope.slots[:] -= graph.capacity * is_open
    slope.visits[:] -= is_open
    if np.isinf(routed):
        return np.inf
    amounts = abs(routed) + 4 * graph.plans * np.abs(prices.fees).sum() + 2 * income.sum()
    # No sum has more terms than there are prices.
    margin = rounding(prices.visits.size + prices.fees.size) * amounts
    return float(routed - earned - (income - graph.opening)[is_open].sum() - margin)


@kernel
def _route(graph: Graph, prices: Prices, slope: Prices, lengths: Floats) -> float:
    """The sum of the shortest paths. ``slope`` gets how often the plans use what has a price."""
    hubs, plans = len(graph.hubs), graph.plans
    tolls, arriving, leaving = np.empty(hubs), np.empty(hubs), np.empty(hubs)
    previous = np.empty(hubs, np.int64)
    slope.slots[:], slope.visits[:], slope.fees[:] = 0.0, 0.0, 0.0
    for route in range(len(graph.ends)):
        firsts, lasts = end_vertices(graph, route, 0), end_vertices(graph, route, 1)
        first_fees, last_fees = prices.fees[route, 0], prices.fees[route, 1]
        least, first, last = np.inf, 0, 0
        for tail in range(len(firsts)):
            for head in range(len(lasts)):
                length = first_fees[tail] + graph.cost[firsts[tail], lasts[head]] + last_fees[head]
                if length < least:
                    least, first, last = length, tail, head
        reach_directly(graph.spokes[0], firsts, first_fees, arriving)
        reach_directly(graph.spokes[1], lasts, last_fees, leaving)
        limit, least_rest = least, np.inf
        for hub in range(hubs):
            tolls[hub] = prices.slots[hub] + prices.visits[route, hub]
            leaving[hub] += tolls[hub]
            limit = min(limit, arriving[hub] + leaving[hub])
            least_rest = min(least_rest, leaving[hub])
        spread(graph.between[0], tolls, arriving, previous, limit - least_rest)
        hub = NONE
        for other in range(hubs):
            if arriving[other] + leaving[other] < least:
                least, hub = arriving[other] + leaving[other], other
        if hub != NONE:
            last = _nearest(graph.spokes[1], lasts, last_fees, hub)
        while hub != NONE:
            slope.slots[hub] += plans
            slope.visits[route, hub] = plans
            if previous[hub] == NONE:
                first = _nearest(graph.spokes[0], firsts, first_fees, hub)
            hub = previous[hub]
        slope.fees[route, 0, first] = slope.fees[route, 1, last] = plans
        lengths[route] = least
    return float(lengths.sum())


@kernel
def _nearest(spokes: Floats, vertices: Indices, fees: Floats, hub: int) -> int:
    least, nearest = np.inf, 0
    for place in range(len(vertices)):
        length = spokes[vertices[place], hub] + fees[place]
        if length < least:
            least, nearest = length, place
    return nearest


def _pick_vertices(graph: Graph, fees: Floats, slope: Floats) -> float:
    """The most that the clusters can earn. Their choice is taken from ``slope``."""
    clusters, width = graph.members.shape
    cells = graph.ends[:, :, None] * width + np.arange(width)
    income = np.bincount(cells.ravel(), fees.ravel(), clusters * width).reshape(clusters, width)
    ranks = np.where(graph.members == NONE, np.inf, -income).argsort(axis=1).argsort(axis=1)
    # All plans share the one vertex of s, and that of t.
    uses = np.where(graph.sizes[:, None] == 1, graph.plans * (ranks == 0), ranks < graph.plans)
    slope -= uses[graph.ends]
    return float((income * uses).sum())
