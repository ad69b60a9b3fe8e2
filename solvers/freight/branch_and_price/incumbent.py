"""The best schedule so far, and what is proved about it."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from optbench.algorithm import Run

from ..routing.network import Network, Routes
from ..routing.reporting import Reporter
from ..routing.router import Offer, Router
from .master import Column, Demand, Goal

_PENALTY_IN_ROUTES = 3.0
_QUIET_SHARE = 0.1
_FINEST_UNIT = 0.01
"""A finer one would drown in the noise of the bounds."""


class Incumbent:
    """Counts of refusals leave out the cargo that has no route even in an empty network."""

    def __init__(self, router: Router, alone: dict[int, Offer], run: Run) -> None:
        """``alone`` has the best route of each cargo in the empty network."""
        self.router, self.network, self.alone, self.run = router, router.network, alone, run
        self.routes: Routes = {}
        self.costs: dict[int, float] = {}
        self.cost = 0.0
        self.fewest_refusals = 0
        self.root_bound: float | None = None
        """Of column generation, in the stated units."""
        self._least_cost = -math.inf
        """Of the schedules with no more than ``fewest_refusals``."""
        self._unit = _criterion_unit(self.network)
        self._dearest = max((offer.cost for offer in alone.values()), default=0.0)
        self._reporter = Reporter(self.network, run, router)
        self._is_reported = False
        self._last_report = self._report_seconds = 0.0

    @property
    def refusals(self) -> int:
        return len(self.alone) - len(self.routes)

    @property
    def is_optimal(self) -> bool:
        goal = self.cost_goal(self.fewest_refusals)
        return self._least_cost >= self.cutoff(goal)

    def seconds_left(self) -> float:
        """What the search may use and still leave time for the last report."""
        return self.run.remaining - 2 * self._report_seconds - 0.005 * self.run.elapsed

    def cost_goal(self, allowed: int) -> Goal:
        return Goal(1.0, allowed, _PENALTY_IN_ROUTES * self._dearest + 1)

    def value(self, goal: Goal) -> float:
        """The incumbent's objective under the goal; infinite if it refuses too much."""
        if not goal.scale:
            return self.refusals
        return self.cost if self.refusals <= goal.allowed else math.inf

    def cutoff(self, goal: Goal) -> float:
        """A bound this high shows that nothing is better."""
        value, unit = self.value(goal), self._unit if goal.scale else 1.0
        if value == math.inf:
            return value
        absolute = 5e-4 * min(self.network.criterion_factor if goal.scale else 1.0, 1.0)
        noise = min(5e-7 * (value or 1.0), max(absolute, 5e-10 * value))
        return value - max(unit - 2 * noise, noise)

    def prove(self, goal: Goal, bound: float) -> None:
        """Takes a lower bound on the goal's objective."""
        if bound >= self.cutoff(goal):
            bound = self.value(goal)
        if not goal.scale:
            if math.ceil(bound - 1e-4) <= self.fewest_refusals:
                return
            self.fewest_refusals, self._least_cost = math.ceil(bound - 1e-4), -math.inf
            costs = sorted(offer.cost for offer in self.alone.values())
            bound = math.fsum(costs[: len(costs) - self.fewest_refusals])
        elif goal.allowed != self.fewest_refusals:
            return
        if self._unit:
            noise = min(1e-3 + 1e-12 * abs(bound), self._unit / 2)
            bound = self._unit * math.ceil((bound - noise) / self._unit)
        if bound > self._least_cost:
            self._least_cost = bound
            unroutable = len(self.network.shipments) - len(self.alone)
            stated = bound / self.network.criterion_factor
            self.run.report_bound(stated, [unroutable + self.fewest_refusals])

    def offer(self, routes: Routes, unplaced: Iterable[int] | None = None) -> bool:
        """Adds what still fits and keeps the schedule unless it is worse. False if overloaded."""
        routes, room = dict(routes), self.network.room(routes)
        if (room < -1e-10 * self.network.capacity).any():
            return False
        market = self.router.within(np.maximum(room, 0))
        for item in self.alone if unplaced is None else unplaced:
            if item in routes or self.run.remaining <= self._report_seconds:
                continue
            if found := self.router.cheapest(item, market):
                routes[item] = found.route
                market.room[list(found.route)] -= self.network.weight[item]
        costs = {
            item: self.costs[item]
            if self.routes.get(item) is route
            else self.router.cost(item, route)
            for item, route in routes.items()
        }
        new, old = (-len(routes), math.fsum(costs.values())), (-len(self.routes), self.cost)
        if new <= old:
            self.routes, self.costs, self.cost = routes, costs, new[1]
            self._is_reported &= new == old
        if self.run.elapsed > (1 + _QUIET_SHARE) * self._last_report:
            self.report()
        return True

    def report(self) -> None:
        if not self._is_reported:
            started = self.run.elapsed
            self._reporter.report(self.routes)
            self._is_reported, self._last_report = True, self.run.elapsed
            self._report_seconds = self._last_report - started

    def columns(self, demands: Sequence[Demand]) -> list[Column]:
        return [
            (demand, self.routes[item], self.costs[item])
            for demand, items in enumerate(demands)
            for item in items
            if item in self.routes
        ]


def _criterion_unit(network: Network) -> float:
    """A number that divides the criterion of every schedule, or 0 if none is evident."""
    instance, weights = network.stated, np.array(network.stated.weights)
    rides, used = instance.transports, network.numbers
    travel = instance.travel[:, np.unique(instance.cargo.destination)]
    moments = rides.departs[used], rides.arrives[used], instance.cargo.ready, [instance.horizon]
    minute = _divisor(np.concatenate([*moments, travel[np.isfinite(travel)]]))
    fare = _divisor(instance.cargo.weight) * _divisor(rides.unit_cost[used])
    units = (np.array([minute, minute, minute, fare, minute, 1.0]) * weights)[weights > 0]
    if not units.size or not units.all():
        return 0.0
    unit = (
        _divisor(units) or units.min() * _divisor(units / units.min())
    ) * network.criterion_factor
    return float(unit) if unit >= _FINEST_UNIT else 0.0


def _divisor(values: np.ndarray) -> float:
    if not ((values == np.round(values)) & (values < 2**53)).all():
        return 0.0
    return float(np.gcd.reduce(values.astype(np.int64)))
