"""Column generation: solves the linear program over all routes, and bounds it on the way."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from optbench.problems.freight.types import Floats, Indices

from ..routing.labelling import TIE_BREAK, Market
from ..routing.router import Router
from .master import Column, Master, Point

_LEAST_GAIN = 1e-7


@dataclass(frozen=True)
class Prices:
    """A proof of a bound: a solution costs this plus what its routes exceed ``cheapest`` by."""

    bound: float
    point: Point
    cheapest: Floats
    """For each demand, a price that none of its routes undercuts."""


@dataclass
class Scope:
    """The part of the problem that is still open."""

    room: Floats
    unsettled: Floats
    """For each demand, the cargo whose route is not fixed."""
    bans: dict[int, Indices] = field(default_factory=dict)
    """Demand to entries of ``Market.banned``."""


class Generation:
    def __init__(self, master: Master, router: Router, seconds_left: Callable[[], float]) -> None:
        self.master, self.router, self.seconds_left = master, router, seconds_left
        self.rounds = 0

    def whole_scope(self) -> Scope:
        return Scope(self.master.room, self.master.counts)

    def converge(
        self,
        scope: Scope,
        is_enough: Callable[[Prices], bool],
        *,
        tolerance: float = 0.0,
        most_rounds: float = math.inf,
    ) -> Point:
        """Adds routes and rows until nothing is missing, or ``is_enough``. Raises TimeoutError.

        With a ``tolerance`` it stops when new routes could gain only that share of the objective.
        The bounds hold for scopes without fixed routes.
        """
        master = self.master
        while True:
            point = master.solve(self.seconds_left())
            while master.add_overloaded(point.flow):
                point = master.solve(self.seconds_left())
            if most_rounds <= 0:
                return point
            most_rounds -= 1
            columns, prices, gain = self._price(point, scope)
            if is_enough(prices):
                return point
            is_close = gain < tolerance * point.objective
            if (is_close or not master.add_columns(columns)) and not master.add_roundings(point):
                return point

    def market(self, point: Point, room: Floats) -> Market:
        master = self.master
        return self.router.within(room)._replace(tolls=master.tolls(point), scale=master.goal.scale)

    def _price(self, point: Point, scope: Scope) -> tuple[list[Column], Prices, float]:
        master = self.master
        self.rounds += 1
        crowding = master.load(point.flow)
        market = self.market(point, scope.room)._replace(crowding=crowding)
        cheapest = point.demand_price - _LEAST_GAIN
        columns, gain = [], 0.0
        for demand in np.flatnonzero(scope.unsettled).tolist():
            if self.seconds_left() <= 0:
                raise TimeoutError
            bans = scope.bans.get(demand)
            if bans is not None:
                market.banned[bans] = True
            offer = self.router.cheapest(master.demands[demand][0], market, cheapest[demand])
            if bans is not None:
                market.banned[bans] = False
            if offer:
                gain += scope.unsettled[demand] * (cheapest[demand] - offer.price)
                cheapest[demand] = offer.price
                columns.append((demand, offer.route, offer.cost))
                crowding[list(offer.route)] += master.weight[demand]
        cheapest -= TIE_BREAK * self.router.timetable.max_legs
        bound = master.counts @ np.minimum(cheapest, point.refusal_price + master.surcharge)
        bound -= point.row_price.sum() + point.refusal_price * master.goal.allowed
        return columns, Prices(float(bound), point, cheapest), gain
