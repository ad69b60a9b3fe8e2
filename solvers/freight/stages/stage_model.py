"""Model (1)-(21) for a set of cargo on a subhorizon.

F, omega and the dwell times are substituted by (15), (16) and (18). Constraints (4), (6), (7),
(8), (14) and (21) decide which variables exist. (2) and (3) are stated place by place: the paper's
sums of vertex numbers need the constant M^3, which a solver's tolerance turns into wrong routes.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from optbench.milp import ModelBuilder, NearMiss
from optbench.problems.freight.types import LOAD_NOISE, Floats, Indices

from ..routing.network import Network, Routes, Shipment, stay_window
from .candidates import Mask, candidate_stages


class StageModel:
    def __init__(
        self,
        network: Network,
        fixed: Routes,
        usable: Mask,
        room: Floats,
        end: float,
        *,
        may_refuse: bool = False,
    ) -> None:
        """``fixed`` holds the cargo to plan, each with the part of its route that is settled."""
        self.timetable, self.end = network.timetable, end
        self._weight, self._room = network.weight, room + network.capacity * LOAD_NOISE / 4
        self._transits: list[tuple[Indices, Floats]] = []
        self._time_noise = network.time_noise
        self.builder = builder = ModelBuilder()
        self.refusals = builder.add_variables(len(fixed), upper=float(may_refuse), integer=True)
        self._choices: dict[int, tuple[Indices, Indices]] = {}
        for (item, route), refusal in zip(fixed.items(), self.refusals, strict=True):
            shipment = network.shipments[item]
            fitting = usable & (room >= shipment.weight)
            stages = candidate_stages(self.timetable, shipment, route, fitting, end)
            # (5) A cargo is not split: it takes one first transport, stays, or is refused.
            choice = builder.add_equations((), 1.0)
            builder.add_terms(choice, refusal)
            if not route:
                self._add_staying(shipment, choice)
            self._choices[item] = self._add_moving(shipment, stages, len(route), choice)
        self._add_capacities(network.weight, room)

    def routes(self, values: Floats) -> Routes:
        """Raises NearMiss if they meet (17) or (19) only within a solver's tolerance."""
        routes = {
            item: tuple(legs[values[variables] > 0.5].tolist())
            for (item, (legs, variables)), refusal in zip(
                self._choices.items(), self.refusals, strict=True
            )
            if values[refusal] < 0.5
        }
        for used, transit in self._transits:
            if transit[values[used] > 0.5].sum() > self._time_noise / 4:
                raise NearMiss("a cargo is in transit for too long")
        loads: dict[int, float] = defaultdict(float)
        for item, route in routes.items():
            for leg in route:
                loads[leg] += self._weight[item]
        if any(load > self._room[leg] for leg, load in loads.items()):
            raise NearMiss("a transport is overloaded")
        return routes

    def _add_staying(self, shipment: Shipment, choice: Indices) -> None:
        _, _, waiting, _, remaining, undelivered = self.timetable.weights
        travel = shipment.travel[shipment.origin]
        is_early = self.end <= shipment.ready and self.end < self.timetable.horizon
        if is_early or (shipment.may_stay and shipment.latest >= self.end):
            cost = waiting * max(0.0, self.end - shipment.ready) + undelivered
            cost += remaining * travel if np.isfinite(travel) else 0.0
            self.builder.add_terms(choice, self.builder.add_binaries(cost=cost))

    def _add_moving(
        self, shipment: Shipment, stages: list[Indices], settled: int, choice: Indices
    ) -> tuple[Indices, Indices]:
        if not stages:
            return np.empty(0, np.int64), np.empty(0, np.int64)
        builder, timetable = self.builder, self.timetable
        legs = np.concatenate(stages)
        stage = np.repeat(np.arange(len(stages)), [len(part) for part in stages])
        cost, transit = self._coefficients(shipment, legs, stage == 0)
        used = builder.add_variables(
            len(legs), lower=stage < settled, upper=1.0, cost=cost, integer=True
        )
        builder.add_terms(choice, used[stage == 0])
        # (17) Its time in transit, with that expected after the subhorizon, is within the limit.
        builder.add_terms(builder.add_rows(upper=0.0), used, _without_dust(transit))
        self._transits.append((used, transit))
        # (9), (10) It leaves each place at most once, and enters it at most once.
        for ends in (timetable.origin[legs], timetable.destination[legs]):
            places, place = np.unique(ends, return_inverse=True)
            builder.add_terms(builder.add_rows(len(places), upper=1.0)[place], used)
        parts = [(legs[stage == at], used[stage == at]) for at in range(len(stages) + 1)]
        for before, after in pairwise(parts):
            self._add_connection(shipment, *before, *after)
        return legs, used

    def _coefficients(
        self, shipment: Shipment, legs: Indices, is_first: Mask
    ) -> tuple[Floats, Floats]:
        """Each leg's terms in the criterion (20) and in the limit on transit time (17).

        The first stage bears the constants of a cargo that is sent.
        """
        timetable, end = self.timetable, self.end
        departs, arrives = timetable.departs[legs], timetable.arrives[legs]
        origin, destination = timetable.origin[legs], timetable.destination[legs]
        # Beyond the transit limit any value bars a route from ending there, and cancels otherwise.
        travel = np.minimum(shipment.travel, shipment.max_transit + 1)
        has_arrived = arrives < end
        is_delivered = has_arrived & (destination == shipment.destination)
        remaining = travel[destination] - ~is_first * travel[origin] + np.maximum(arrives - end, 0)
        terms = [
            np.minimum(arrives, end) - departs,
            ~is_first * (departs - end) + (has_arrived & ~is_delivered) * (end - arrives),
            is_first * (departs - shipment.ready),
            shipment.weight * timetable.unit_cost[legs],
            remaining,
            1.0 * is_first - is_delivered,
        ]
        transit = remaining + is_delivered * (arrives - end)
        transit += is_first * (end - departs - shipment.max_transit)
        return timetable.weights @ np.array(terms), transit

    def _add_connection(
        self, shipment: Shipment, legs: Indices, used: Indices, onward: Indices, taken: Indices
    ) -> None:
        """(2), (3) A cargo's next stage departs from the place where this one arrives.

        (11), (12) It dwells there for at least the shortest time and at most the longest.
        (13) Short of its destination, it stops only where it may dwell until the subhorizon ends.
        """
        builder, timetable = self.builder, self.timetable
        ends = np.concatenate([timetable.destination[legs], timetable.origin[onward]])
        places, position = np.unique(ends, return_inverse=True)
        into, out_of = position[: len(legs)], position[len(legs) :]
        earliest, latest = np.array([stay_window(timetable, shipment, leg) for leg in legs]).T
        departs = timetable.departs[onward]

        def add_rows(of_arrivals: ArrayLike, of_departures: ArrayLike) -> None:
            rows = builder.add_rows(len(places), lower=0.0)
            builder.add_terms(rows[into], used, of_arrivals)
            builder.add_terms(rows[out_of], taken, of_departures)

        add_rows(1.0, -1.0)
        # Ranks order the times as minutes do, and keep them a whole unit apart.
        times = np.unique(departs)
        rank = np.searchsorted(times, departs) + 1.0
        first = np.searchsorted(times, earliest) + 1.0
        last = np.searchsorted(times, latest, side="right") + 0.0
        top = len(times) + 1.0
        add_rows(top - first, rank - top)
        add_rows(last, -rank)
        must_go_on = (latest < self.end) & (timetable.destination[legs] != shipment.destination)
        add_rows(-1.0 * must_go_on, 1.0)

    def _add_capacities(self, weight: Floats, room: Floats) -> None:
        """(19) The cargo on a transport weighs no more than the room left on it.

        A single cargo needs no row: it has no variables for transports that it does not fit.
        """
        if len(self._choices) > 1:
            shared = np.unique(np.concatenate([legs for legs, _ in self._choices.values()]))
            rows = self.builder.add_rows(len(shared), upper=room[shared])
            for item, (legs, used) in self._choices.items():
                self.builder.add_terms(rows[np.searchsorted(shared, legs)], used, weight[item])


def _without_dust(coefficients: Floats) -> Floats:
    """Solvers stumble over what the allowance for noise leaves of a zero."""
    return np.where(abs(coefficients) < 1e-6, 0.0, coefficients)
