"""Branch and price. It decides on single cargo: whether it goes, and how it leaves a place."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np

from optbench.problems.freight.types import Floats, Indices

from ..routing.network import Route
from .generation import Generation, Prices, Scope
from .incumbent import Incumbent
from .master import NOISE, Master, Point

_PENALTY_GROWTH = 10.0
_MOST_GROWTHS = 6


@dataclass(order=True)
class _Node:
    bound: float
    height: int
    """Falls with depth, so that of equal bounds the deepest comes first."""
    bans: dict[int, Indices] = field(compare=False)
    accepted: tuple[int, ...] = field(compare=False)

    def banning(self, demand: int, options: Indices) -> "_Node":
        own = np.append(self.bans.get(demand, options[:0]), options)
        return _Node(self.bound, self.height - 1, self.bans | {demand: own}, self.accepted)


class Tree:
    def __init__(self, incumbent: Incumbent, root: Master, prices: Prices) -> None:
        self.incumbent, self.goal = incumbent, root.goal
        self._timetable = root.network.timetable
        items = [item for demand in root.demands for item in demand]
        self._master = Master(
            root.network, [[item] for item in items], root.room, root.goal, incumbent.run
        )
        self._master.add_rows(*root.priced_rows(prices.point))
        position = {item: at for at, item in enumerate(items)}
        self._master.add_columns(
            (position[item], route, cost)
            for demand, route, cost in root.columns(np.flatnonzero(prices.point.flow > NOISE))
            for item in root.demands[demand]
        )
        self._generation = Generation(self._master, incumbent.router, incumbent.seconds_left)
        self._open = [_Node(prices.bound, 0, {}, ())]
        self._undecided = math.inf
        """The least bound of the nodes that rounding errors left neither solved nor divisible."""

    def search(self) -> Iterator[None]:
        """Yields after each node."""
        while self._open:
            node = heapq.heappop(self._open)
            if node.bound < self.incumbent.cutoff(self.goal):
                for child in self._children(node):
                    heapq.heappush(self._open, child)
            least = self._open[0].bound if self._open else math.inf
            self.incumbent.prove(self.goal, min(least, self._undecided))
            yield

    def _children(self, node: _Node) -> list[_Node]:
        point = self._solve(node)
        if point is None:
            return []
        doubt = np.minimum(point.refused, 1 - point.refused)
        doubt[list(node.accepted)] = 0
        if doubt.max() > NOISE:
            demand = int(doubt.argmax())
            sent = _Node(node.bound, node.height - 1, node.bans, (*node.accepted, demand))
            return [sent, node.banning(demand, self._options(demand, ()))]
        if children := self._divide_routes(node, point):
            return children
        flow = np.round(point.flow)
        if not self.incumbent.offer(self._master.assignment(flow)):
            return self._relieve(node, flow)
        # Only the Lagrangian bound closes a node: it holds however exact the program's optimum is.
        if node.bound < self.incumbent.cutoff(self.goal):
            self._undecided = min(self._undecided, node.bound)
            self.incumbent.run.report_doubt("the costs span too wide a range for a proof")
        return []

    def _relieve(self, node: _Node, flow: Floats) -> list[_Node]:
        """A transport is overloaded within the solver's tolerance: one of its cargo must leave."""
        master = self._master
        excess = (master.load(flow) - master.room) / np.where(master.room > 0, master.room, 1)
        leg = excess.argmax(axis=0, keepdims=True)
        aboard = master.demand[(flow > 0) & (master.legs[: len(flow)] == leg).any(axis=1)]
        return [node.banning(demand, leg) for demand in aboard.tolist()]

    def _solve(self, node: _Node) -> Point | None:
        """None if the node holds nothing better."""
        master = self._master

        def is_pruned(prices: Prices) -> bool:
            node.bound = max(node.bound, prices.bound)
            return node.bound >= self.incumbent.cutoff(self.goal)

        upper = np.full(len(master.routes), np.inf)
        for demand, bans in node.bans.items():
            own = np.flatnonzero(master.demand == demand)
            endings = [self._ending(master.routes[column]) for column in own]
            upper[own[np.isin(master.legs[own], bans).any(axis=1) | np.isin(endings, bans)]] = 0
        master.restrict(np.zeros_like(upper), upper)
        is_accepted = np.isin(np.arange(len(master.demands)), node.accepted)
        for growths in range(_MOST_GROWTHS + 1):
            penalty = self.goal.penalty * _PENALTY_GROWTH**growths
            master.set_surcharges(np.where(is_accepted, penalty, 0.0))
            if self.goal.scale:
                master.set_penalty(penalty)
            scope = Scope(master.room, master.counts, node.bans)
            point = self._generation.converge(scope, is_pruned)
            if node.bound >= self.incumbent.cutoff(self.goal):
                return None
            if not self._is_elastic(node, point):
                break
        return point

    def _is_elastic(self, node: _Node, point: Point) -> bool:
        """Whether the point pays a penalty for something that the node forbids."""
        forbidden = point.refused[list(node.accepted)].sum() + self.goal.scale * point.excess
        return forbidden > NOISE

    def _divide_routes(self, node: _Node, point: Point) -> list[_Node]:
        """Where a cargo's two fullest routes part, each child bans the options of one of them."""
        master = self._master
        used = np.flatnonzero(point.flow > NOISE)
        used = used[np.lexsort((-point.flow[used], master.demand[used]))]
        seconds = np.flatnonzero(np.diff(master.demand[used]) == 0) + 1
        if not seconds.size:
            return []
        stake = point.flow[used[seconds]] * (master.weight[master.demand[used[seconds]]] + NOISE)
        at = seconds[stake.argmax()]
        demand, pair = int(master.demand[used[at]]), [master.routes[c] for c in used[[at - 1, at]]]
        shared = next(n for n, (one, other) in enumerate(zip_longest(*pair)) if one != other)
        taken = [route[shared] if len(route) > shared else self._ending(route) for route in pair]
        options = self._options(demand, pair[0][:shared])
        is_early = options <= min(taken)
        return [node.banning(demand, options[part]) for part in (is_early, ~is_early)]

    def _options(self, demand: int, prefix: Route) -> Indices:
        """The ways on after ``prefix``. No route takes two, since it leaves a place only once."""
        master, timetable = self._master, self._timetable
        origin = master.network.shipments[master.demands[demand][0]].origin
        place = timetable.destination[prefix[-1]] if prefix else origin
        departures = np.arange(timetable.first[place], timetable.first[place + 1])
        return np.append(departures, self._ending(prefix))

    def _ending(self, route: Route) -> int:
        """The entry of ``Market.banned`` for ending as this route does."""
        timetable = self._timetable
        place = timetable.destination[route[-1]] if route else len(timetable.first) - 1
        return len(timetable.departs) + int(place)
