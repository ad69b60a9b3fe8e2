"""Instances and solutions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from optbench.files.solution_numbers import Whole
from optbench.problem import SolutionModel

NO_ARC = -1


@dataclass(frozen=True, eq=False)
class Instance:
    """The paper's triple (G, Pi, k). Clusters are numbered by their position here."""

    weights: NDArray[np.float64]
    """c: the cost of each arc, or NO_ARC."""
    clusters: tuple[NDArray[np.int64], ...]
    """The vertices of each cluster, those of s and t among them."""
    cluster_ids: tuple[int, ...]
    """What the file calls each cluster."""
    order: tuple[tuple[int, int], ...]
    """A: the arcs of the order."""
    hubs: NDArray[np.int64]
    opening_costs: NDArray[np.float64]
    """C_h, in the order of ``hubs``."""
    capacities: NDArray[np.int64]
    """q_h: how many routes may pass each hub."""
    start: int
    """The cluster of s."""
    finish: int
    """The cluster of t."""
    plan_count: int
    """k."""

    @property
    def vertex_count(self) -> int:
        return len(self.weights)

    @cached_property
    def production_clusters(self) -> list[int]:
        return [at for at in range(len(self.clusters)) if at not in (self.start, self.finish)]

    @cached_property
    def cluster_of(self) -> dict[int, int]:
        return {int(vertex): at for at, cluster in enumerate(self.clusters) for vertex in cluster}

    @cached_property
    def hub_position(self) -> dict[int, int]:
        return {int(hub): position for position, hub in enumerate(self.hubs)}

    @cached_property
    def payable_costs(self) -> NDArray[np.float64]:
        """The positive costs of hubs, and of the arcs that some route may take."""
        is_open = np.zeros(self.weights.shape, bool)
        is_open[np.ix_(self.hubs, self.hubs)] = True
        for before, after in self.order:
            firsts, lasts = self.clusters[before], self.clusters[after]
            is_open[np.ix_(firsts, np.append(lasts, self.hubs))] = True
            is_open[np.ix_(self.hubs, lasts)] = True
        np.fill_diagonal(is_open, False)
        costs = np.append(self.weights[is_open], self.opening_costs)
        return costs[costs > 0]


class Plan(SolutionModel):
    routes: list[list[Whole]]
    """One per arc of the order, in any sequence: a cluster's vertex, any hubs, a cluster's."""


class Solution(SolutionModel):
    plans: list[Plan]
