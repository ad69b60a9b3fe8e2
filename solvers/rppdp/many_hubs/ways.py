"""For each route, the few ways through hubs that are cheapest at given prices."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.route_arcs import Floats, Indices
from .graph import NONE, Graph, end_vertices, paths_to_hubs

DIRECT = 0
"""The way of every route that passes no hub."""
_MOST_DETOURS = 15


class Ways(NamedTuple):
    """A route's cheaper detours come first."""

    counts: Indices
    """By route."""
    hubs: Indices
    """By route and way, the hubs passed, and then NONE."""
    ends: Floats
    """By route, way, side and place, the spoke's cost; side 0 includes the arcs between hubs."""
    users: Indices
    """By hub, the routes that have a way through it, and then NONE."""
    missing: float
    """The cost of an arc that does not exist."""


def cheapest_ways(graph: Graph, tolls: Floats, missing: float) -> Ways:
    detours = [_detours(graph, route, tolls) for route in range(len(graph.ends))]
    longest = max((len(way) for ways in detours for way in ways), default=0)
    shape = len(detours), 1 + _MOST_DETOURS
    hubs, ends = np.full((*shape, longest + 1), NONE), np.zeros((*shape, 2, graph.members.shape[1]))
    users = np.full((len(tolls), len(detours) + 1), NONE)
    filled = np.zeros(len(tolls), np.int64)
    firsts, lasts = graph.members[graph.ends.T]
    for route, ways in enumerate(detours):
        for at, way in enumerate(ways, start=DIRECT + 1):
            hubs[route, at, : len(way)] = way
            inner = sum(graph.between[0][arc] for arc in pairwise(way))
            ends[route, at, 0] = graph.spokes[0, firsts[route], way[0]] + inner
            ends[route, at, 1] = graph.spokes[1, lasts[route], way[-1]]
        passed = list({hub for way in ways for hub in way})
        users[passed, filled[passed]] = route
        filled[passed] += 1
    ends[np.isinf(ends)] = missing
    return Ways(np.array([1 + len(ways) for ways in detours]), hubs, ends, users, missing)


def _detours(graph: Graph, route: int, tolls: Floats) -> list[tuple[int, ...]]:
    """Of the shortest paths through each hub, the cheapest that can beat a direct arc."""
    no_fees = np.zeros(graph.members.shape[1])
    arriving, before = paths_to_hubs(graph, route, 0, no_fees, tolls)
    leaving, after = paths_to_hubs(graph, route, 1, no_fees, tolls)
    vertices = np.ix_(end_vertices(graph, route, 0), end_vertices(graph, route, 1))
    dearest_direct = graph.cost[vertices].max()
    found: list[tuple[int, ...]] = []
    with_tolls = arriving + tolls + leaving
    for hub in np.argsort(with_tolls, kind="stable").tolist():
        way = (*_chain(before, hub)[:0:-1], *_chain(after, hub))
        length = with_tolls[hub] - tolls[list(way)].sum()
        if length < dearest_direct and way not in found and len(set(way)) == len(way):
            found.append(way)
            if len(found) == _MOST_DETOURS:
                break
    return found


def _chain(onward: Indices, hub: int) -> list[int]:
    chain = [hub]
    while onward[chain[-1]] != NONE:
        chain.append(int(onward[chain[-1]]))
    return chain
