"""One run of the annealing: the temperature falls while the hubs' rules harden."""

from itertools import pairwise

import numpy as np

from optbench.problems.rppdp.types import Plan, Solution

from ..heuristic.annealing import seed_kernels
from ..model.route_arcs import Floats
from .graph import NONE, Graph
from .soft_moves import Climate, Draft, sweep
from .ways import cheapest_ways

_PROGRESS, _TEMPERATURE, _PENALTY, _BALANCE = np.transpose(
    [
        (0.0, 0.14, 0.2, 0.003),
        (0.85, 0.03, 1.4, 0.03),
        (0.93, 0.015, 6.0, 0.1),
        (1.0, 0.001, 100.0, 0.5),
    ]
)
"""Geometric in between. Temperatures and penalties count in mean costs of a route."""
_MISSING = 1000.0
_PRICE_DRIFT = 4.0
"""How far a hub's price would move in a whole run with one route too many."""
_SWEEPS = 20


class Cooling:
    def __init__(self, graph: Graph, prices: Floats, route_cost: float, seed: int) -> None:
        """``prices`` are those of a place in each hub, and ``route_cost`` is a positive mean."""
        self._graph, self._unit, self._rng = graph, route_cost, np.random.default_rng(seed)
        self._least_prices = graph.opening / graph.capacity
        self._prices, self._progress = np.maximum(prices, self._least_prices), 0.0
        self._ways = cheapest_ways(graph, self._prices, _MISSING * route_cost)
        plans, routes, hubs = graph.plans, len(graph.ends), len(graph.hubs)
        self.draft = Draft(
            place=np.arange(plans)[:, None] % graph.sizes,
            way=np.zeros((plans, routes), np.int64),
            load=np.zeros((hubs, plans), np.int64),
            owner=np.zeros(hubs, np.int64),
            charge=np.zeros(hubs),
            rent=np.zeros(hubs),
            cost=np.zeros(plans),
            traded=np.zeros(routes, np.int64),
        )

    def advance(self, progress: float) -> None:
        """Do a slice of work at this point of the run, which goes from 0 to 1."""
        temperature, penalty, balance = (
            float(np.exp(np.interp(progress, _PROGRESS, np.log(values))))
            for values in (_TEMPERATURE, _PENALTY, _BALANCE)
        )
        graph, draft, unit = self._graph, self.draft, self._unit
        # Plans that drift far apart cannot be evened out once the hubs have settled.
        balance *= 1 + float(draft.cost.max() - draft.cost.mean()) / unit
        climate = Climate(temperature * unit, penalty * unit, min(balance, 0.6), self._prices)
        seed_kernels(int(self._rng.integers(2**32)))
        sweep(graph, self._ways, draft, climate, _SWEEPS)
        drift = _PRICE_DRIFT * unit * (progress - self._progress)
        moved = self._prices + drift * (draft.load.sum(axis=1) - graph.capacity)
        self._prices, self._progress = np.maximum(moved, self._least_prices), progress

    def solution(self) -> Solution | None:
        """None while a hub is overfull or shared, or a route takes a missing arc."""
        graph, draft = self._graph, self.draft
        if (draft.load.sum(axis=1) > np.minimum(draft.load.max(axis=1), graph.capacity)).any():
            return None
        plans = []
        for places, ways in zip(draft.place, draft.way, strict=True):
            ends = graph.members[graph.ends, places[graph.ends]].tolist()
            passed = self._ways.hubs[np.arange(len(ways)), ways]
            routes = [
                [first, *graph.hubs[hubs[hubs != NONE]].tolist(), last]
                for (first, last), hubs in zip(ends, passed, strict=True)
            ]
            if any(np.isinf(graph.cost[arc]) for route in routes for arc in pairwise(route)):
                return None
            plans.append(Plan(routes=routes))
        return Solution(plans=plans)
