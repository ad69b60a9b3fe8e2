"""Subgradient steps on the prices, and the arcs that the best prices rule out."""

from collections.abc import Iterator
from copy import deepcopy

import numpy as np

from ..model.route_arcs import RouteArcs
from .graph import Graph, end_vertices, paths_to_hubs
from .lagrangian import Prices, evaluate, zero_prices

_FIRST_STEP, _LAST_STEP = 0.1, 0.0005
"""In typical lengths of a route, for each unit by which a constraint is violated."""
_MEMORY = 0.85
_NOISE = 1e-9


class Ascent:
    """``bound`` holds for the plans' mean cost. It is infinite if some route has no path."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.prices = graph, zero_prices(graph)
        self.prices.slots[:] = graph.opening / graph.capacity
        self._lengths = np.empty(len(graph.ends))
        self.bound = evaluate(graph, self.prices, zero_prices(graph), self._lengths) / graph.plans
        paid = self._lengths[self._lengths > 0]
        self._scale = float(np.median(paid)) if paid.size else 1.0

    def climb(self, steps: int) -> Iterator[float]:
        """Ever shorter steps from the best prices. Yields the best bound after each."""
        graph, prices, lengths = self.graph, deepcopy(self.prices), self._lengths.copy()
        slope, direction = zero_prices(graph), zero_prices(graph)
        for step in np.geomspace(_FIRST_STEP, _LAST_STEP, steps) * self._scale:
            if (bound := evaluate(graph, prices, slope, lengths) / graph.plans) > self.bound:
                self.bound, self.prices, self._lengths = bound, deepcopy(prices), lengths.copy()
            _move(prices, direction, slope, step / graph.plans)
            yield self.bound

    def arcs_within(self, arcs: RouteArcs, cutoff: float) -> RouteArcs:
        """Those that a solution of at most this cost may use."""
        graph, prices = self.graph, self.prices
        # The cheapest way of each route up to leaving a vertex, and onward from entering one.
        ways = np.full((2, len(graph.ends), len(graph.cost)), np.inf)
        for route, side in np.ndindex(graph.ends.shape):
            fees, tolls = prices.fees[route, side], prices.slots + prices.visits[route]
            vertices = end_vertices(graph, route, side)
            ways[side, route, vertices] = fees[: len(vertices)]
            labels, _ = paths_to_hubs(graph, route, side, fees, tolls)
            ways[side, route, graph.hubs] = labels + tolls
        through = ways[0, arcs.route, arcs.tail] + graph.cost[arcs.tail, arcs.head]
        through += ways[1, arcs.route, arcs.head]
        room = graph.plans * (cutoff * (1 + _NOISE) - self.bound)
        return arcs.only(through - self._lengths[arcs.route] <= room)


def _move(prices: Prices, direction: Prices, slope: Prices, step: float) -> None:
    for values, heading, latest in zip(prices, direction, slope, strict=True):
        heading *= _MEMORY
        heading += (1 - _MEMORY) * latest
        values += step * heading
    np.maximum(prices.slots, 0, out=prices.slots)
    np.maximum(prices.visits, 0, out=prices.visits)
