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
_FIRST_TRIALS, _FURTHER_TRIALS = 2, 10
_LEAST_GAIN, _CLOSING_GAIN = 0.03, 1.2
"""Gains are shares of the gap to the horizon; the second stands for one that closes it."""
_GOOD_SCORE, _FAIR_SCORE, _POOR_SCORE = 0.1, 0.01, 0.005
_DEAR_HUB, _HUB_BONUS = 0.5, 0.005
_LEAD = 0.05
_MEMORY = 0.2
_FAINT = 0.02


class Split(NamedTuple):
    children: list[Node]
    """The more promising last."""
    soft: Softened | None = None
    has_stalled: bool = False


class _Trial(NamedTuple):
    score: float
    place: tuple[int, int]
    """A plan and a vertex."""
    gains: list[float]
    children: list[Node]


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
        fractional = ranking[np.minimum(values, 1 - values)[ranking] > _FAINT]
        is_dear = soft.hub_incomes[vertices[fractional]] > _DEAR_HUB * gap
        dear, others = fractional[is_dear], fractional[~is_dear]
        trials: list[_Trial] = []

        def try_out(choices: Indices, enough: float, bonus: float = 0.0) -> None:
            for choice in choices:
                if trials and max(trials).score > enough:
                    return
                place = plans[choice], vertices[choice]
                trial = self._trial(soft, place, gap, pull)
                trials.append(trial._replace(score=trial.score + bonus))

        # The first hubs of a branch often gain nothing, and yet the next ones do.
        try_out(dear[:_FIRST_TRIALS], _GOOD_SCORE, _HUB_BONUS)
        try_out(others[:_FIRST_TRIALS] if len(fractional) else ranking[:1], _GOOD_SCORE)
        # A split that gains nothing doubles all work below it, which is worth many more trials.
        try_out(np.r_[dear[_FIRST_TRIALS:], others[_FIRST_TRIALS:]][:_FURTHER_TRIALS], _FAIR_SCORE)
        best = max(trials)
        children = [
            child.at_prices_of(tried)
            for child, tried in zip(node.children(*best.place), best.children, strict=True)
        ]
        # Taking a vertex decides more than barring it, and so goes last unless it is much worse.
        order = -1 if best.gains[1] > best.gains[0] + _LEAD else 1
        return Split(children[::order], soft, best.score < _POOR_SCORE)

    def _trial(self, soft: Softened, place: tuple[int, int], gap: float, pull: float) -> _Trial:
        children, gains = soft.node.children(*place), []
        for side, child in enumerate(children):
            gain = math.inf
            if child.estimate < math.inf:
                children[side], cost, _ = child.near().ascended(child.temperature, _STEPS, pull)
                gain = max(cost - soft.cost, 0.0)
            change, key = max(abs(side - soft.uses[place]), 0.1), (side, place[1])
            if gain > _CLOSING_GAIN * gap:  # where the near choices end, the gain says little
                self._learn(key, max(_CLOSING_GAIN * gap / change, self._gains[key]))
            else:
                self._learn(key, gain / change)
            gains.append(min(gain / gap, _CLOSING_GAIN))
        return _Trial(math.prod(gain + _LEAST_GAIN for gain in gains), place, gains, children)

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
