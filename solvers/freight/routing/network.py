"""The instance as arrays for the kernels, and what all methods ask of it."""

from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel
from optbench.problems.freight.types import LOAD_NOISE, Floats, Indices, Instance

from .scaling import in_ordinary_units

Route = tuple[int, ...]
"""Positions in the timetable."""
Routes = dict[int, Route]
"""The accepted cargo and their routes."""


class Timetable(NamedTuple):
    """The transports that depart before the horizon, sorted by origin and then by departure."""

    first: Indices
    """Where each place's departures begin."""
    origin: Indices
    destination: Indices
    departs: Floats
    arrives: Floats
    unit_cost: Floats
    horizon: float
    max_legs: int
    weights: Floats


class Shipment(NamedTuple):
    """One cargo. Its limits are finite, and widened by the noise that the checker allows."""

    origin: int
    destination: int
    ready: float
    earliest: float
    latest: float
    max_transit: float
    weight: float
    min_dwell: float
    max_dwell: float
    may_stay: bool
    """Whether the limit on transit time (17) lets it remain unsent."""
    travel: Floats
    """tau from each place to the destination."""
    special: Indices
    """The transports, in order, after which it has other dwell limits."""
    special_min: Floats
    special_max: Floats


class Network:
    """All its times, weights and costs are in ordinary units, as are those of ``instance``."""

    def __init__(self, stated: Instance) -> None:
        instance, time_factor, self.criterion_factor = in_ordinary_units(stated)
        self.stated, self.instance = stated, instance
        self.time_noise = time_factor * stated.time_noise
        transports = instance.transports
        order = np.lexsort((transports.departs, transports.origin))
        self.numbers = order[transports.departs[order] < instance.horizon]
        """Each transport's row in the instance."""
        origin = transports.origin[self.numbers]
        self.timetable = Timetable(
            np.searchsorted(origin, np.arange(len(instance.places) + 1)),
            origin,
            transports.destination[self.numbers],
            transports.departs[self.numbers],
            transports.arrives[self.numbers],
            transports.unit_cost[self.numbers],
            float(instance.horizon),
            min(instance.max_legs, len(instance.places)),
            np.array(instance.weights, np.float64),
        )
        self.capacity = transports.capacity[self.numbers] * (1 + LOAD_NOISE / 2)
        self.weight = instance.cargo.weight
        self.shipments = self._shipments()

    def room(self, routes: Routes) -> Floats:
        room = self.capacity.copy()
        for item, route in routes.items():
            room[list(route)] -= self.weight[item]
        return room

    def _shipments(self) -> list[Shipment]:
        instance, cargo, noise = self.instance, self.instance.cargo, self.time_noise / 2
        position = np.full(len(instance.transports.ids), -1)
        position[self.numbers] = np.arange(len(self.numbers))
        overrides: list[list[tuple[float, float, float]]] = [[] for _ in cargo.ids]
        for (item, transport), limits in instance.dwell.items():
            if position[transport] >= 0:
                overrides[item].append((position[transport], *limits))
        travel = {int(end): instance.travel[:, end].copy() for end in set(cargo.destination)}
        last_arrival = self.timetable.arrives.max(initial=instance.horizon)
        shipments = []
        for item, own in enumerate(overrides):
            origin, destination = int(cargo.origin[item]), int(cargo.destination[item])
            to_go, ready = travel[destination], float(cargo.ready[item])
            transit = min(cargo.max_transit[item], last_arrival + to_go[np.isfinite(to_go)].max())
            allowed = transit + noise + instance.expected_wait(origin, destination)
            special, least, most = np.array(sorted(own), np.float64).reshape(-1, 3).T
            shipment = Shipment(
                origin,
                destination,
                ready,
                ready - noise,
                ready + float(min(cargo.max_wait[item], instance.horizon)) + noise,
                float(transit) + noise,
                float(cargo.weight[item]),
                float(cargo.min_dwell[item]) - noise,
                float(min(cargo.max_dwell[item], instance.horizon)) + noise,
                bool(
                    to_go[origin] < np.inf
                    if ready >= instance.horizon
                    else to_go[origin] <= allowed
                ),
                to_go,
                special.astype(np.int64),
                least - noise,
                np.minimum(most, instance.horizon) + noise,
            )
            shipments.append(shipment)
        return shipments


@kernel
def first_at_least(values: Floats | Indices, low: int, high: int, target: float) -> int:
    while low < high:
        middle = (low + high) // 2
        if values[middle] < target:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def stay_window(timetable: Timetable, shipment: Shipment, leg: int) -> tuple[float, float]:
    """The earliest and latest departure after ``leg``, or from the origin if that is -1."""
    if leg < 0:
        return shipment.earliest, shipment.latest
    arrival, count = timetable.arrives[leg], len(shipment.special)
    at = first_at_least(shipment.special, 0, count, float(leg))
    if at < count and shipment.special[at] == leg:
        return arrival + shipment.special_min[at], arrival + shipment.special_max[at]
    return arrival + shipment.min_dwell, arrival + shipment.max_dwell


@kernel
def first_departure(timetable: Timetable, place: int, time: float) -> int:
    low, high = timetable.first[place], timetable.first[place + 1]
    return first_at_least(timetable.departs, low, high, time)
