"""The linear program over the routes found so far.

Rows: a limit on refusals, one row per demand, and the load rows that were ever violated.
Columns: the refusals beyond the limit, at a penalty; each demand's refusals; the routes.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optbench.algorithm import Run
from optbench.milp import Model, Outcome
from optbench.milp.incremental import incremental_lp
from optbench.problems.freight.types import Floats, Indices

from ..routing.network import Network, Route, Routes
from ..routing.rounding import PLAIN, Tolls, chain, coefficients, strongest_roundings

Demand = Sequence[int]
"""Interchangeable cargo."""
Column = tuple[int, Route, float]
"""A demand, a route and its cost."""
NOISE = 1e-6


@dataclass(frozen=True)
class Goal:
    """The criterion times ``scale``, plus ``penalty`` for each refusal beyond ``allowed``."""

    scale: float
    allowed: int
    penalty: float


@dataclass(frozen=True)
class Point:
    """An optimum of the program."""

    objective: float
    excess: float
    refused: Floats
    flow: Floats
    """On each route."""
    refusal_price: float
    demand_price: Floats
    row_price: Floats


class Master:
    def __init__(
        self, network: Network, demands: Sequence[Demand], room: Floats, goal: Goal, run: Run
    ) -> None:
        self.network, self.demands, self.room, self.goal = network, demands, room, goal
        self.counts = np.array([len(demand) for demand in demands], np.float64)
        self.weight = network.weight[[demand[0] for demand in demands]]
        self.surcharge = np.zeros(len(demands))
        self.routes: list[Route] = []
        self.demand, self.cost = np.empty(0, np.int64), np.empty(0)
        self.legs = np.empty((0, 1), np.int64)
        """Each route's transports, padded with -1."""
        self._known: dict[tuple[int, Route], int] = {}
        self._lower, self._upper = np.empty(0), np.empty(0)
        self._transport, self._kind = np.empty(0, np.int64), np.empty(0, np.int64)
        self._step = np.empty(0)
        self._head = np.full(len(room), -1)
        self._first_route = 1 + len(demands)
        self._only_columns_are_new = False
        self._lp = incremental_lp(run.backend, run.seed, run.threads, run.options)
        self._run = run
        self._lp.add_rows(*self._sides(), sparse.csr_array((self._first_route, 0)))
        self._lp.add_columns(self._refusal_costs(), self._refusal_entries())

    @property
    def row_count(self) -> int:
        return len(self._transport)

    def set_penalty(self, penalty: float) -> None:
        self.goal = Goal(self.goal.scale, self.goal.allowed, penalty)
        self._lp.set_cost(0, penalty)

    def columns(self, chosen: Iterable[int]) -> list[Column]:
        return [(int(self.demand[at]), self.routes[at], float(self.cost[at])) for at in chosen]

    def add_columns(self, columns: Iterable[Column]) -> int:
        """Returns how many were new."""
        fresh = {(demand, route): cost for demand, route, cost in columns}
        fresh = {key: cost for key, cost in fresh.items() if key not in self._known}
        if not fresh:
            return 0
        self._known.update({key: at for at, key in enumerate(fresh, start=len(self.routes))})
        routes = [route for _, route in fresh]
        width = max(self.legs.shape[1], *map(len, routes))
        legs = np.array([route + (-1,) * (width - len(route)) for route in routes], np.int64)
        demand, cost = np.array([key[0] for key in fresh]), np.array(list(fresh.values()))
        self._lp.add_columns(self.goal.scale * cost, self._route_entries(demand, legs))
        if width > self.legs.shape[1]:
            padding = (0, 0), (0, width - self.legs.shape[1])
            self.legs = np.pad(self.legs, padding, constant_values=-1)
        self.routes += routes
        self.legs = np.concatenate([self.legs, legs])
        self.demand, self.cost = np.append(self.demand, demand), np.append(self.cost, cost)
        self._lower = np.append(self._lower, np.zeros(len(cost)))
        self._upper = np.append(self._upper, np.full(len(cost), np.inf))
        return len(cost)

    def restrict(self, lower: Floats, upper: Floats) -> None:
        """Bounds on the flow of every route."""
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        self._lp.set_bounds(self._first_route + changed, lower[changed], upper[changed])
        self._lower, self._upper = lower.copy(), upper.copy()
        self._only_columns_are_new = False

    def set_surcharges(self, surcharge: Floats) -> None:
        """Extra costs of refusing each demand. Unlike a ban, they keep the program feasible."""
        for demand in np.flatnonzero(surcharge != self.surcharge).tolist():
            self._lp.set_cost(1 + demand, surcharge[demand])
        self.surcharge = surcharge

    def solve(self, seconds: float) -> Point:
        """Raises TimeoutError, also if the solver gives up: what is proved so far still holds."""
        if seconds <= 0:
            raise TimeoutError
        result = self._lp.solve(seconds, primal=self._only_columns_are_new)
        if result.outcome is Outcome.LIMIT:
            raise TimeoutError
        if result.values is None or result.duals is None or result.objective is None:
            self._run.report_doubt("the solver found no optimum of a linear program that has one")
            raise TimeoutError
        self._only_columns_are_new = True
        values, duals, split = result.values, result.duals, self._first_route
        return Point(
            result.objective,
            values[0],
            values[1:split],
            values[split:],
            float(np.clip(-duals[0], 0, self.goal.penalty)),
            duals[1:split],
            np.maximum(-duals[split:], 0),
        )

    def tolls(self, point: Point) -> Tolls:
        """Valid until rows or columns are added."""
        rows = np.flatnonzero(point.row_price > 0)
        return self._chained(rows)._replace(price=point.row_price[rows])

    def load(self, flow: Floats) -> Floats:
        used = np.flatnonzero(flow > NOISE)
        carried = np.repeat(flow[used] * self.weight[self.demand[used]], self.legs.shape[1])
        load = np.bincount(self.legs[used].ravel() + 1, carried, len(self.room) + 1)
        return np.asarray(load[1:], np.float64)

    def add_overloaded(self, flow: Floats) -> int:
        """Adds the capacity rows that the flow violates, and returns their number."""
        is_over = self.load(flow) > self.room
        is_over[self._transport[self._kind == PLAIN]] = False
        transport = np.flatnonzero(is_over)
        return self.add_rows(transport, np.full(len(transport), PLAIN), np.zeros(len(transport)))

    def add_roundings(self, point: Point) -> int:
        """Adds the most violated rounding of each transport, and returns their number."""
        used = np.flatnonzero(point.flow > NOISE)
        column, position = np.nonzero(self.legs[used] >= 0)
        column, leg = used[column], self.legs[used[column], position]
        order = np.argsort(leg, kind="stable")
        transport, starts = np.unique(leg[order], return_index=True)
        kind, step = np.full(len(transport), -1), np.zeros(len(transport))
        aboard = self.weight[self.demand[column[order]]], point.flow[column[order]]
        strongest_roundings(np.append(starts, len(leg)), *aboard, self.room[transport], kind, step)
        return self.add_rows(transport[kind >= 0], kind[kind >= 0], step[kind >= 0])

    def add_rows(self, transport: Indices, kind: Indices, step: Floats) -> int:
        if count := len(transport):
            self._transport = np.append(self._transport, transport)
            self._kind, self._step = np.append(self._kind, kind), np.append(self._step, step)
            rows = self._chained(np.arange(self.row_count - count, self.row_count))
            row, column, value = _nonzeros(rows, self.legs, self.weight[self.demand])
            shape = count, self._first_route + len(self.routes)
            entries = sparse.csr_array((value, (row, self._first_route + column)), shape)
            self._lp.add_rows(np.full(count, -np.inf), np.ones(count), entries)
            self._only_columns_are_new = False
        return count

    def priced_rows(self, point: Point) -> tuple[Indices, Indices, Floats]:
        rows = np.flatnonzero(point.row_price > 0)
        return self._transport[rows], self._kind[rows], self._step[rows]

    def integer_model(self) -> Model:
        """With whole flows, no excess and every capacity row that could be violated."""
        flow = self.counts[self.demand]
        self.add_overloaded(flow)
        refusals = self._refusal_entries()
        refusals.resize(self._first_route + self.row_count, self._first_route)
        matrix = sparse.hstack([refusals, self._route_entries(self.demand, self.legs)], "csr")
        cost = np.append(self._refusal_costs(), self.goal.scale * self.cost)
        most = np.concatenate([[self.counts.sum() * (self.goal.scale == 0)], self.counts, flow])
        lower, upper = self._sides()
        lower = np.append(lower, np.full(self.row_count, -np.inf))
        upper = np.append(upper, np.ones(self.row_count))
        return Model(cost, np.zeros_like(cost), most, most >= 0, matrix, lower, upper)

    def assignment(self, flow: Floats) -> Routes:
        """Hands the whole part of each route's flow to cargo of its demand."""
        waiting = [list(reversed(demand)) for demand in self.demands]
        routes: Routes = {}
        for column in np.flatnonzero(flow > 1 - NOISE):
            for _ in range(int(flow[column] + NOISE)):
                routes[waiting[self.demand[column]].pop()] = self.routes[column]
        return routes

    def integer_values(self, routes: Routes) -> Floats:
        """A solution of ``integer_model``; its routes must be among the columns."""
        values = np.zeros(self._first_route + len(self.routes))
        for demand, items in enumerate(self.demands):
            for item in items:
                own = self._known[demand, routes[item]] if item in routes else None
                values[1 + demand if own is None else self._first_route + own] += 1
        values[0] = max(0.0, values[: self._first_route].sum() - self.goal.allowed)
        return values

    def _sides(self) -> tuple[Floats, Floats]:
        return np.append(-np.inf, self.counts), np.append(self.goal.allowed, self.counts)

    def _refusal_costs(self) -> Floats:
        return np.append(self.goal.penalty, np.zeros(len(self.demands)))

    def _refusal_entries(self) -> sparse.csc_array:
        own = np.arange(1, self._first_route)
        rows = np.concatenate([[0], np.zeros_like(own), own])
        values = np.append(-1.0, np.ones(2 * len(own)))
        return sparse.csc_array((values, (rows, np.concatenate([[0], own, own]))))

    def _route_entries(self, demand: Indices, legs: Indices) -> sparse.csc_array:
        rows = self._chained(np.arange(self.row_count))
        row, column, value = _nonzeros(rows, legs, self.weight[demand])
        row = np.append(1 + demand, self._first_route + row)
        column, value = (
            np.append(np.arange(len(legs)), column),
            np.append(np.ones(len(legs)), value),
        )
        shape = self._first_route + self.row_count, len(legs)
        return sparse.csc_array((value, (row, column)), shape)

    def _chained(self, rows: Indices) -> Tolls:
        transport, following = self._transport[rows], np.empty(len(rows), np.int64)
        self._head[self._transport] = -1
        chain(transport, self._head, following)
        kind, step = self._kind[rows], self._step[rows]
        return Tolls(self._head, following, kind, step, self.room[transport], np.empty(0))


def _nonzeros(rows: Tolls, legs: Indices, weight: Floats) -> tuple[Indices, Indices, Floats]:
    count = coefficients(rows, legs, weight, np.empty((2, 0), np.int64), np.empty(0))
    positions, values = np.empty((2, count), np.int64), np.empty(count)
    coefficients(rows, legs, weight, positions, values)
    return positions[0], positions[1], values
