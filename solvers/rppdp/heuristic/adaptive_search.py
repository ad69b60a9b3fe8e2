"""The outer loop of Algorithm 1, in slices, so that a caller can share its time."""

import math
import time
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from pydantic import Field

from optbench.parameters import Parameters
from optbench.problems.rppdp.types import Instance, Solution

from ..model.route_arcs import Indices, RouteArcs, useful_arcs
from .annealing import CALLS, EFFORT, GAIN, IMPROVEMENTS, anneal, build_greedily, seed_kernels
from .moves import MOVES
from .search_state import (
    PLAN_COST,
    Family,
    Paths,
    build_network,
    cost_of,
    empty_family,
    lay,
    solution_of,
)

_GREEDY_STARTS = 5
_SLICE = 250
"""Iterations between two looks at the clock."""
_FINAL_COOLING = 0.02
_FIRST_BALANCE, _LAST_BALANCE = 0.2, 0.6
_LEAST_WEIGHT = 0.03
_FIRST_RUN_SHARE = 1 / 16
_POLISH_ITERATIONS, _POLISH_TEMPERATURE, _POLISH_BALANCE = 3, 0.03, 0.4


class SearchParameters(Parameters):
    cooling: int = Field(400, ge=1)
    """Iterations, per plan and cluster, in which the temperature falls to a fiftieth."""
    patience: int = Field(40, ge=1)
    """A cooled run ends after this many iterations, per plan and cluster, without improvement."""
    temperature: float = Field(0.5, ge=0)
    """Initial temperature, in units of the typical difference between a route's direct arcs."""
    reaction: float = Field(0.5, ge=0, le=1)
    """How far the moves' probabilities follow their success in the latest run."""


class AdaptiveSearch:
    """Every production cluster must have a vertex for each plan."""

    def __init__(
        self,
        instance: Instance,
        parameters: SearchParameters,
        seed: int,
        arcs: RouteArcs | None = None,
    ) -> None:
        self.network = build_network(instance, arcs or useful_arcs(instance))
        self.family, self._spare_family = empty_family(self.network), empty_family(self.network)
        self.parameters = parameters
        self.cost = math.inf
        self.finished_runs = 0
        self._rng = np.random.default_rng(seed)
        self._weights = np.full((2, len(MOVES)), 1 / len(MOVES))
        self._tally = np.zeros((2, len(MOVES), 4))
        self._instance, self._rounded_cost = instance, math.inf
        self._slices = self._search()

    def advance(self, seconds: float, runs: float = math.inf) -> Iterator[Solution]:
        """Yields improvements until the time is up or ``runs`` runs have finished in all."""
        deadline = time.monotonic() + seconds
        for table in self._slices:
            if (rounded := cost_of(self.network, table)) < self._rounded_cost:
                solution = solution_of(self.network, self.family, table)
                self._rounded_cost, self.cost = rounded, self.true_cost(solution)
                yield solution
            if time.monotonic() >= deadline or self.finished_runs >= runs:
                return

    def polish(self, paths: Paths, *, anneals: bool) -> Solution | None:
        """These plans, or the best of a short, cool run from them; None if an arc is missing."""
        network, family = self.network, self._spare_family
        lay(network, family, paths)
        best = family.table.copy()
        iterations = anneals * _POLISH_ITERATIONS * network.plans * len(network.members)
        temperature = _POLISH_TEMPERATURE * self.typical_difference / network.unit / network.plans
        for cooling in (1.0, 0.3):
            self._anneal(family, best, iterations, cooling * temperature, _POLISH_BALANCE)
        return solution_of(network, family, best) if cost_of(network, best) < math.inf else None

    def statistics(self) -> dict[str, Any]:
        moves = [
            {
                "bank": bank,
                "move": move,
                "calls": int(counts[CALLS]),
                "improvements": int(counts[IMPROVEMENTS]),
                "gain": float(counts[GAIN]),
            }
            for bank, tally in zip(("shake", "local search"), self._tally, strict=True)
            for move, counts in zip(MOVES, tally, strict=True)
        ]
        iterations = int(self._tally[0, :, CALLS].sum())
        return {"restarts": self.finished_runs, "iterations": iterations, "moves": moves}

    def _search(self) -> Iterator[Indices]:
        while True:
            best, before = self._greedy_start(), self._tally.copy()
            yield best
            yield from self._cool(best)
            self._adapt(self._tally - before)
            self.finished_runs += 1
            yield best

    def _cool(self, best: Indices) -> Iterator[Indices]:
        """One run: anneal until it is cold and has stalled. Yields ``best`` after each slice."""
        network, parameters = self.network, self.parameters
        size = network.plans * len(network.members)
        hottest = parameters.temperature * self.typical_difference / network.unit / network.plans
        # Short runs come first: they give an early answer, and weights for the long ones.
        share = min(1.0, _FIRST_RUN_SHARE * 2 ** min(self.finished_runs, 30))
        cooling, patience = share * size * np.array([parameters.cooling, parameters.patience])
        done = improved_at = 0
        while done < cooling or done - improved_at < patience:
            progress, least = min(1.0, done / cooling), self._dearest(best)
            temperature = hottest * _FINAL_COOLING**progress
            balance = _FIRST_BALANCE + (_LAST_BALANCE - _FIRST_BALANCE) * progress
            self._anneal(self.family, best, _SLICE, temperature, balance)
            done += _SLICE
            if self._dearest(best) < least:
                improved_at = done
            yield best

    def _anneal(
        self, family: Family, best: Indices, iterations: int, temperature: float, balance: float
    ) -> None:
        seed_kernels(int(self._rng.integers(2**32)))
        anneal(
            self.network, family, best, self._weights, self._tally, iterations, temperature, balance
        )

    def _greedy_start(self) -> Indices:
        network, tables = self.network, []
        for _ in range(_GREEDY_STARTS):
            sequence = self._rng.permutation(network.plans * len(network.ends))
            build_greedily(network, self.family, sequence)
            tables.append(self.family.table.copy())
        self.family.table[:] = best = min(tables, key=self._dearest)
        return best

    def _adapt(self, tally: np.ndarray) -> None:
        """Line 19. Success is the gain per unit of work."""
        success = tally[..., GAIN] / np.maximum(tally[..., EFFORT], 1)
        if success.any():
            shares = success / success.sum(axis=1, keepdims=True)
            target = _LEAST_WEIGHT + (1 - len(MOVES) * _LEAST_WEIGHT) * shares
            self._weights += self.parameters.reaction * (target - self._weights)

    def true_cost(self, solution: Solution) -> float:
        """The kernels round their costs, which a proof must not inherit."""
        instance, costs = self._instance, []
        for plan in solution.plans:
            arcs = np.array([arc for route in plan.routes for arc in pairwise(route)])
            opening = instance.opening_costs[np.isin(instance.hubs, arcs)]
            costs.append(math.fsum([*instance.weights[arcs[:, 0], arcs[:, 1]], *opening]))
        return max(costs)

    def _dearest(self, table: Indices) -> int:
        return int(table[PLAN_COST, : self.network.plans].max())

    @cached_property
    def typical_difference(self) -> float:
        """Between the direct arcs of one route."""
        network, spreads = self.network, []
        members = [row[1 : row[0] + 1] for row in network.members]
        for before, after in network.ends:
            costs = network.cost[np.ix_(members[before], members[after])]
            costs = costs[costs < network.missing]
            if costs.size and (spread := costs.std()) > 0:
                spreads.append(spread)
        return float(np.median(spreads)) * network.unit if spreads else 0.0


def smallest_instance() -> Instance:
    """s, t and one arc."""
    none, clusters = np.zeros(0, np.int64), (np.array([0]), np.array([1]))
    return Instance(np.ones((2, 2)), clusters, (0, 1), ((0, 1),), none, np.zeros(0), none, 0, 1, 1)


def compile_kernels() -> None:
    list(AdaptiveSearch(smallest_instance(), SearchParameters(), 0).advance(math.inf, runs=1))
