"""Splits a node on who owns a hub or vertex, guided by trials and by what such splits gained."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from ..model.route_arcs import Floats, Indices
from .network import Network
from .node import Node, Softened
from .settling import Settler

_STEPS = 12
_LEAST_TRIALS, _MOST_TRIALS, _RELIABLE = 2, 6, 2
_LEAST_GAIN, _CLOSING_GAIN = 0.03, 1.2
"""Gains are shares of the gap to the horizon; the second stands for one that closes it."""
_GOOD_SCORE, _POOR_SCORE = 0.1, 0.005
_MEMORY = 0.2
_FAINT = 0.02


class Split(NamedTuple):
    children: list[Node]
    soft: Softened | None = None
    has_stalled: bool = False


class Splitter:
    """Keeps, by direction and vertex, the recent gain per unit of change. Threads may share it."""

    def __init__(self, network: Network, settler: Settler) -> None:
        instance, self._settler = network.instance, settler
        self._reach = np.ones(instance.vertex_count)
        """A decision spreads along the routes of its cluster."""
        for cluster, degree in Counter(end for ends in instance.order for end in ends).items():
            self._reach[instance.clusters[cluster]] = degree
        self._reach[instance.hubs] = self._reach[network.plants].max()
        self._trials = np.zeros((2, instance.vertex_count))
        self._gains = np.zeros_like(self._trials)

    def split(self, node: Node, horizon: float) -> Split | None:
        """The best of a few trials; None if every owner is known."""
        plans, vertices = np.nonzero(node.is_undecided[: len(node.graphs)])
        if not len(plans):
            return None
        if node.estimate == math.inf:
            return Split(node.children(plans[0], vertices[0]))
        gap = self._settler.gap(node, horizon)
        temperature = self._settler.temperature(gap, node.temperature)
        pull = self._settler.pull(node, gap)
        soft = node.near().ascended(temperature, _STEPS, pull)
        values = soft.uses[plans, vertices].clip(0, 1)
        ranking = self._ranked(vertices, values, node.shares[plans], gap)
        best_score, best_choice, best_trials = -1.0, ranking[0], []
        for number, choice in enumerate(ranking[:_MOST_TRIALS]):
            vertex, value = vertices[choice], values[choice]
            if number and (min(value, 1 - value) < _FAINT or best_score > _GOOD_SCORE):
                break
            if number >= _LEAST_TRIALS and self._trials[:, vertex].min() >= _RELIABLE:
                continue
            score, trials = 1.0, soft.node.children(plans[choice], vertex)
            for side, child in enumerate(trials):
                cost = math.inf
                if child.estimate < math.inf:
                    trials[side], cost, _ = child.near().ascended(temperature, _STEPS, pull)
                gain = min(max(cost - soft.cost, 0.0), _CLOSING_GAIN * gap)
                self._learn((side, vertex), gain / max(abs(side - value), 0.1))
                score *= gain / gap + _LEAST_GAIN
            if score > best_score:
                best_score, best_choice, best_trials = score, choice, trials
        pairs = zip(
            node.children(plans[best_choice], vertices[best_choice]), best_trials, strict=True
        )
        children = [child.at_prices_of(trial) for child, trial in pairs]
        return Split(children, soft, best_score < _POOR_SCORE)

    def _ranked(self, vertices: Indices, values: Floats, shares: Floats, gap: float) -> Indices:
        """The most promising first, and one for each vertex."""
        typical = self._gains[self._trials > 0].mean() if self._trials.any() else gap
        hope = 2 * typical * self._reach[vertices] / self._reach.max()
        rates = np.where(self._trials[:, vertices] > 0, self._gains[:, vertices], hope)
        changes = np.array([values, 1 - values])
        scores = (np.minimum(rates * changes / gap, _CLOSING_GAIN) + _LEAST_GAIN).prod(axis=0)
        # A plan whose cost has no share in the bound may choose anything.
        weights = np.minimum(shares + 0.05, 1.0) * np.sqrt(changes.min(axis=0) + 1e-9)
        ranking = np.argsort(-scores * weights)
        return ranking[np.sort(np.unique(vertices[ranking], return_index=True)[1])]

    def _learn(self, place: tuple[int, int], rate: float) -> None:
        self._trials[place] += 1
        self._gains[place] += max(_MEMORY, 1 / self._trials[place]) * (rate - self._gains[place])
