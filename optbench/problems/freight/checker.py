"""Constraints (1)-(19) and criterion (20), on the whole horizon."""

import math
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optbench.errors import InvalidSolutionError
from optbench.problem import Evaluation
from optbench.problems.freight.types import LOAD_NOISE, Floats, Instance, Solution


class Terms(NamedTuple):
    """What c1 to c6 multiply."""

    moving: float
    dwelling: float
    waiting: float
    cost: float
    remaining: float
    undelivered: float


def check(instance: Instance, solution: Solution) -> Evaluation:
    routes = numbered_routes(instance, solution)
    terms = [Journey(instance, item, legs).checked_terms() for item, legs in routes.items()]
    load, transports = loads(instance, routes), instance.transports
    for leg in np.flatnonzero(load > transports.capacity * (1 + LOAD_NOISE)):
        raise InvalidSolutionError(
            "capacity (19)",
            f"transport {transports.ids[leg]} carries {load[leg]:.12g}, "
            f"but takes {transports.capacity[leg]:.12g}",
        )
    total = Terms(*(math.fsum(own[term] for own in terms) for term in range(6)))
    details = {
        "accepted": len(routes),
        "refused": len(solution.refused),
        "delivered": len(routes) - round(total.undelivered),
        "total_time": total.moving + total.dwelling + total.waiting + total.remaining,
        **total._asdict(),
    }
    objective = math.fsum(c * term for c, term in zip(instance.weights, total, strict=True))
    return Evaluation(objective, (len(solution.refused),), details)


def numbered_routes(instance: Instance, solution: Solution) -> dict[int, list[int]]:
    mentions = Counter([*solution.routes, *solution.refused])
    for name in mentions:
        if name not in instance.cargo_numbers:
            raise InvalidSolutionError("cargo", f"there is no cargo {name}")
    for name in instance.cargo.ids:
        if mentions[name] != 1:
            detail = f"cargo {name} must be routed or refused once, not {mentions[name]} times"
            raise InvalidSolutionError("cargo", detail)
    for name in solution.reasons.keys() - set(solution.refused):
        raise InvalidSolutionError("cargo", f"cargo {name} has a reason but is not refused")
    numbers = instance.transport_numbers
    for name, legs in solution.routes.items():
        for leg in legs:
            if leg not in numbers:
                detail = f"cargo {name} takes {leg}, which is not in the timetable"
                raise InvalidSolutionError("transport (1)", detail)
    return {
        instance.cargo_numbers[name]: [numbers[leg] for leg in legs]
        for name, legs in solution.routes.items()
    }


def loads(instance: Instance, routes: dict[int, list[int]]) -> Floats:
    load = np.zeros(len(instance.transports.ids))
    for item, legs in routes.items():
        load[legs] += instance.cargo.weight[item]
    return load


class Journey:
    """One accepted cargo on its route."""

    def __init__(self, instance: Instance, item: int, legs: list[int]) -> None:
        self.instance, self.item, self.legs = instance, item, legs
        self.cargo, self.transports = instance.cargo, instance.transports
        self.noise = instance.time_noise
        self.origin = int(self.cargo.origin[item])
        self.destination = int(self.cargo.destination[item])
        self.stops = [self.origin, *self.transports.destination[legs].tolist()]

    def checked_terms(self) -> Terms:
        if not self.legs:
            return self._unsent_terms()
        self._check_path()
        self._check_times()
        return self._sent_terms()

    def _error(self, constraint: str, detail: str) -> InvalidSolutionError:
        return InvalidSolutionError(constraint, f"cargo {self.cargo.ids[self.item]} {detail}")

    def _unsent_terms(self) -> Terms:
        instance, item = self.instance, self.item
        waiting = max(0.0, instance.horizon - self.cargo.ready[item])
        remaining = instance.travel[self.origin, self.destination]
        if waiting > self.cargo.max_wait[item] + self.noise:
            raise self._error("departure (8)", "cannot wait at its origin until the horizon")
        wait = instance.expected_wait(self.origin, self.destination)
        self._check_transit(remaining - wait, applies=waiting > 0)
        return Terms(0.0, 0.0, waiting, 0.0, remaining, 1.0)

    def _check_path(self) -> None:
        places, transports, stops = self.instance.places, self.transports, self.stops
        if len(self.legs) > self.instance.max_legs:
            detail = f"takes {len(self.legs)} transports; max_legs is {self.instance.max_legs}"
            raise self._error("legs (4)", detail)
        for position, leg in enumerate(self.legs):
            if transports.origin[leg] != stops[position]:
                raise self._error(
                    "connection (2)-(3)" if position else "origin (6)",
                    f"is at {places[stops[position]]}, but {transports.ids[leg]} leaves from "
                    f"{places[transports.origin[leg]]}",
                )
        if self.destination in stops[:-1]:
            raise self._error("destination (14)", "moves on from its destination")
        for constraint, verb, visited in (
            ("revisit (9)", "leaves", stops[:-1]),
            ("revisit (10)", "enters", stops[1:]),
        ):
            place, count = Counter(visited).most_common(1)[0]
            if count > 1:
                raise self._error(constraint, f"{verb} {places[place]} {count} times")

    def _check_times(self) -> None:
        transports, horizon, last = self.transports, self.instance.horizon, self.legs[-1]
        for leg in self.legs:
            if transports.departs[leg] >= horizon:
                detail = f"takes {transports.ids[leg]}, which does not depart before the horizon"
                raise self._error("horizon (1), (7)", detail)
        waiting = transports.departs[self.legs[0]] - self.cargo.ready[self.item]
        if waiting < -self.noise:
            raise self._error("departure (8)", f"leaves {-waiting:g} min before it is ready")
        if waiting > self.cargo.max_wait[self.item] + self.noise:
            raise self._error("departure (8)", f"waits {waiting:g} min, longer than its max_wait")
        for before, after in pairwise(self.legs):
            dwell = transports.departs[after] - transports.arrives[before]
            least, most = self._dwell_limits(before)
            detail = f"has {dwell:g} min after {transports.ids[before]}"
            if dwell < least - self.noise:
                raise self._error("dwell (11)", f"{detail}, but needs {least:g}")
            if dwell > most + self.noise:
                raise self._error("dwell (12)", f"{detail}, but may stay {most:g}")
        parked = horizon - transports.arrives[last]
        if self.stops[-1] != self.destination and parked > self._dwell_limits(last)[1] + self.noise:
            place = self.instance.places[self.stops[-1]]
            raise self._error("parking (13)", f"cannot stay at {place} until the horizon")

    def _dwell_limits(self, leg: int) -> tuple[float, float]:
        own = self.cargo.min_dwell[self.item], self.cargo.max_dwell[self.item]
        return self.instance.dwell.get((self.item, leg), own)

    def _check_transit(self, transit: float, applies: bool = True) -> None:
        if math.isinf(transit):
            place = self.instance.places[self.stops[-1]]
            raise self._error("transit (17)", f"has no way from {place} to its destination")
        limit = self.cargo.max_transit[self.item]
        if applies and transit > limit + self.noise:
            raise self._error("transit (17)", f"needs {transit:g} min; max_transit is {limit:g}")

    def _sent_terms(self) -> Terms:
        horizon = self.instance.horizon
        departs, arrives = self.transports.departs[self.legs], self.transports.arrives[self.legs]
        is_delivered = self.stops[-1] == self.destination and arrives[-1] < horizon
        overrun = max(0.0, arrives[-1] - horizon)
        remaining = self.instance.travel[self.stops[-1], self.destination] + overrun
        end = arrives[-1] if is_delivered else horizon
        self._check_transit(end + remaining - departs[0])
        return Terms(
            moving=(np.minimum(arrives, horizon) - departs).sum(),
            dwelling=(departs[1:] - arrives[:-1]).sum() + max(0.0, end - arrives[-1]),
            waiting=departs[0] - self.cargo.ready[self.item],
            cost=self.cargo.weight[self.item] * self.transports.unit_cost[self.legs].sum(),
            remaining=remaining,
            undelivered=float(not is_delivered),
        )
