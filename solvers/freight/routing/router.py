"""Finds routes for single cargo: the Python side of the labelling kernel."""

import math
from typing import NamedTuple

import numpy as np

from optbench.problems.freight.types import Floats

from .costs import route_cost
from .estimates import Estimates
from .labelling import OUT_OF_LABELS, PLAIN_COST, PRICE, Market, Workspace, search, trace
from .network import Network, Route
from .rounding import no_tolls

_FIRST_LABELS = 1 << 16
_LABELS_PER_ROUTE = 5
_LAST_BIT = 62


class Offer(NamedTuple):
    route: Route
    cost: float
    """Its share of the criterion."""
    price: float
    """What the search minimised: the scaled cost with the tolls."""


class Router:
    def __init__(self, network: Network) -> None:
        self.network, self.timetable = network, network.timetable
        self._estimates = Estimates(network)
        transports, places = len(network.capacity), len(network.instance.places)
        self.open_market = Market(
            network.capacity,
            no_tolls(transports),
            np.zeros(transports),
            1.0,
            np.zeros(transports + places + 1, np.bool_),
        )
        self._space = self._workspace(_FIRST_LABELS)
        self._route = np.empty(self.timetable.max_legs, np.int64)

    def within(self, room: Floats) -> Market:
        return self.open_market._replace(room=room)

    def cheapest(self, item: int, market: Market, limit: float = math.inf) -> Offer | None:
        """The cargo's route of least price, if that is below ``limit``."""
        staying = self._staying(item, market, limit)
        limit = staying.price if staying else limit
        guarded = 0
        self._space.guard[:] = 0
        while count := self._search(item, market, limit, False):
            if count == OUT_OF_LABELS:
                self._space = self._workspace(4 * len(self._space.links))
                guarded = 0
                continue
            offer = self._offer(0)
            visited = self.timetable.destination[list(offer.route)].tolist()
            if len(set(visited)) == len(visited):
                return offer
            for place in {place for place in visited if visited.count(place) > 1}:
                self._space.guard[place] = 1 << min(guarded, _LAST_BIT)
                guarded += 1
        return staying

    def all_below(self, item: int, market: Market, limit: float, most: int) -> list[Offer] | None:
        """Every route priced below ``limit``; None if there are too many to list."""
        while True:
            self._space.guard[:] = 1 << _LAST_BIT
            count, labels = self._search(item, market, limit, True), len(self._space.links)
            if count != OUT_OF_LABELS or labels > _LABELS_PER_ROUTE * most:
                break
            self._space = self._workspace(4 * labels)
        if count == OUT_OF_LABELS or count > most:
            return None
        staying = self._staying(item, market, limit)
        return [self._offer(at) for at in range(count)] + ([staying] if staying else [])

    def cost(self, item: int, route: Route) -> float:
        return route_cost(self.timetable, self.network.shipments[item], np.array(route, np.int64))

    def _staying(self, item: int, market: Market, limit: float) -> Offer | None:
        shipment = self.network.shipments[item]
        if not shipment.may_stay or shipment.latest < self.timetable.horizon:
            return None
        cost = self.cost(item, ())
        price = market.scale * cost
        return Offer((), cost, price) if price < limit and not market.banned[-1] else None

    def _search(self, item: int, market: Market, limit: float, lists_all: bool) -> int:
        shipment = self.network.shipments[item]
        estimate = self._estimates.towards(shipment.destination)
        return search(
            self.timetable, shipment, estimate, market, self._space, float(limit), lists_all
        )

    def _offer(self, position: int) -> Offer:
        label = self._space.found[position]
        length = trace(self._space.links, label, self._route)
        values = self._space.values[label].tolist()
        return Offer(tuple(self._route[:length].tolist()), values[PLAIN_COST], values[PRICE])

    def _workspace(self, labels: int) -> Workspace:
        return Workspace(
            np.empty((labels, 6), np.int64),
            np.empty((labels, 3)),
            np.empty((labels, 3)),
            np.full(len(self.network.capacity), -1),
            np.zeros(len(self.network.instance.places), np.int64),
            np.empty(labels, np.int64),
        )
