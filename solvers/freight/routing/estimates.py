"""Lower bounds on the rest of a route, which steer and prune the search for routes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.freight.types import Floats, Indices

from .costs import ending_cost, ride_cost
from .network import Network, Timetable, first_departure

COST, FARE, DELIVERY, LEGS = range(4)
_MEMORY_BYTES = 1 << 30


class Estimate(NamedTuple):
    """For one destination, from the arrival of each transport on."""

    slot: Indices
    """Each transport's row of ``rest``. Arrivals close in time share one if memory is short."""
    rest: NDArray[np.float32]
    """The least criterion for the lightest cargo, unit cost, time of delivery and legs."""
    lightest: float


class Estimates:
    """Computed when first needed. They ignore capacity, revisits and the longest dwell."""

    def __init__(self, network: Network) -> None:
        self._network = network
        timetable = network.timetable
        self._latest_first = np.argsort(timetable.departs, kind="stable")[::-1].copy()
        self._departs = timetable.departs[self._latest_first]
        self._cache: dict[int, Estimate] = {}
        destinations = len({shipment.destination for shipment in network.shipments})
        self._slot = _slots(timetable, _MEMORY_BYTES // (16 * destinations))

    def towards(self, destination: int) -> Estimate:
        if destination not in self._cache:
            self._cache[destination] = self._compute(destination)
        return self._cache[destination]

    def _compute(self, destination: int) -> Estimate:
        timetable = self._network.timetable
        bound = [item for item in self._network.shipments if item.destination == destination]
        lightest = min(item.weight for item in bound)
        earliest = min(item.earliest for item in bound)
        latest = max(item.latest + item.max_transit for item in bound)
        rest = np.full((self._slot.max(initial=0) + 1, 4), np.inf, np.float32)
        _sweep(
            timetable,
            self._latest_first[(earliest <= self._departs) & (self._departs <= latest)],
            destination,
            bound[0].travel,
            lightest,
            min(item.special_min.min(initial=item.min_dwell) for item in bound),
            max(item.special_max.max(initial=item.max_dwell) for item in bound),
            np.full((len(self._slot), 4), np.inf),
            self._slot,
            rest,
        )
        return Estimate(self._slot, rest, lightest)


def _slots(timetable: Timetable, most: int) -> Indices:
    count = len(timetable.arrives)
    if count <= most:
        return np.arange(count)
    order = np.lexsort((timetable.arrives, timetable.destination))
    bundle = np.arange(count) // -(-count // most) + timetable.destination[order]
    slot = np.empty(count, np.int64)
    slot[order] = bundle
    return slot


@kernel
def _sweep(
    timetable: Timetable,
    latest_first: Indices,
    destination: int,
    travel: Floats,
    weight: float,
    min_dwell: float,
    max_dwell: float,
    onward: Floats,
    slot: Indices,
    rest: NDArray[np.float32],
) -> None:
    """``onward`` holds the bounds for leaving a place by a transport or by any later one."""
    horizon, dwelling = timetable.horizon, timetable.weights[1]
    again = True
    while again:
        has_changed = has_instant_ride = False
        for leg in latest_first:
            place, arrives = timetable.destination[leg], timetable.arrives[leg]
            has_instant_ride |= arrives + min_dwell <= timetable.departs[leg]
            cost = fare = delivery = legs = np.inf
            is_there = place == destination
            if is_there or (arrives + max_dwell >= horizon and travel[place] < np.inf):
                cost, fare, legs = (
                    ending_cost(timetable, arrives, is_there, travel[place]),
                    0.0,
                    0.0,
                )
                delivery = arrives if is_there else max(arrives, horizon) + travel[place]
            after = first_departure(timetable, place, arrives + min_dwell)
            if not is_there and after < timetable.first[place + 1]:
                cost = min(cost, onward[after, COST] - dwelling * arrives)
                fare = min(fare, onward[after, FARE])
                delivery = min(delivery, onward[after, DELIVERY])
                legs = min(legs, onward[after, LEGS])
            ride = dwelling * timetable.departs[leg] + ride_cost(timetable, leg, weight)
            arriving = (cost, fare, delivery, legs)
            leaving = (cost + ride, fare + timetable.unit_cost[leg], delivery, legs + 1)
            has_later = leg + 1 < timetable.first[timetable.origin[leg] + 1]
            for part in range(4):
                value = min(leaving[part], onward[leg + 1, part]) if has_later else leaving[part]
                if value < onward[leg, part]:
                    onward[leg, part], has_changed = value, True
                value = arriving[part]
                if np.float32(value) > value:
                    value -= 2e-7 * abs(value)  # single precision must round a bound down
                rest[slot[leg], part] = min(rest[slot[leg], part], value)
        # A ride that takes no time may lead to a departure that this sweep came to later.
        again = has_changed and has_instant_ride
