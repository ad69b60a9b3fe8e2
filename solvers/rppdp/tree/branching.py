"""Splits a node on who owns a hub or vertex, guided by what such splits gained before."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from ..bounds.first_order import DualBound
from ..bounds.plan_program import PlanProgram
from ..bounds.program import AT_UPPER, AT_ZERO, FREE, Flags, States
from ..model.flow_model import FlowModel
from ..model.route_arcs import Indices

_FRACTIONAL = 0.05
_MOST_TRIALS = 3
_GOOD_SCORE = 0.05
_LEAST_SCORE = 0.02
_LEAST_GAIN = 0.02
_CLOSING_GAIN = 1.2
"""Gains are shares of the gap to the target; this stands for one that closes it."""
_MEMORY = 0.3
_FAINT = 0.001
_DEAR_HUB, _DEAR_SINGLE_HUB = 0.5, 3.0
"""Prices, in gaps. A hub of one route ties nothing together, and only unbalances the plans."""
_EVEN = 0.9
_HUB_STALL = 1 / 3
"""The first hubs of a branch often gain nothing, and yet the next ones do."""


@dataclass(frozen=True)
class Node:
    dual: DualBound
    alike: tuple[int, ...]
    """The plans that no decision has told apart yet."""
    stalls: float = 0
    """How many of the splits above it hardly moved the bound."""


@dataclass(frozen=True)
class Split:
    children: list[Node]
    """Without and with the chosen column, both bounded."""
    score: float
    """The product of the children's gains."""
    stall: float = 0
    """What it adds to the stalls of its children."""


class Brancher:
    """Keeps, by vertex and direction, the recent gain per unit of change."""

    def __init__(self, flows: FlowModel) -> None:
        instance = flows.instance
        self._vertex = np.full(flows.builder.variable_count + 1, -1)  # the last is for slacks
        self._vertex[flows.uses[0]] = np.arange(instance.vertex_count)
        self._is_hub = np.isin(np.arange(instance.vertex_count), instance.hubs)
        self._dear_from = np.full(instance.vertex_count, _DEAR_HUB)
        self._dear_from[instance.hubs[instance.capacities == 1]] = _DEAR_SINGLE_HUB
        inner = [ends for ends in instance.order if not {instance.start, instance.finish} & {*ends}]
        degrees = Counter(end for ends in inner for end in ends)
        self._reach = np.ones(instance.vertex_count)
        """A decision spreads along the routes of its cluster."""
        for cluster, degree in degrees.items():
            self._reach[instance.clusters[cluster]] += degree
        self._reach[instance.hubs] = np.median(self._reach) + 1
        self._gains, self._trials = np.zeros((2, 2, instance.vertex_count))

    def split(
        self, program: PlanProgram, node: Node, target: float, settle: Callable[[list[Node]], None]
    ) -> Split | None:
        """The best of a few trials; None if the relaxation shares no vertex among plans.

        Hubs that are dear, measured by the gap, come first: a vertex is cheap to trade while they
        are shared. Such a hub can save so much that even a sliver of it evens out the plans.
        """
        dual, states = node.dual, node.dual.fixings(target)
        vertex, plan = self._vertex[program.variable[dual.columns]], program.plan[dual.columns]
        is_open = (vertex >= 0) & (states == FREE) & ~np.isin(plan, node.alike[1:])
        doubt, is_hub = is_open * np.minimum(dual.point, 1 - dual.point), self._is_hub[vertex]
        gap = max(target - dual.bound, 1e-9)
        if program.plans * dual.shares.min() > _EVEN:  # the prices hold for even shares only
            is_hub &= program.prices[vertex] >= self._dear_from[vertex] * gap

        def trials(is_candidate: Flags) -> Iterator[Split]:
            for column in self._ranked(program, dual, np.flatnonzero(is_candidate), gap):
                children, gains = _children(program, node, states, column), []
                settle(children)
                for side, child in enumerate(children):
                    gain = child.dual.bound - dual.bound
                    self._learn(vertex[column], side, abs(side - dual.point[column]), gain, gap)
                    gains.append(_CLOSING_GAIN if gain > gap else gain / gap)
                yield Split(children, score := (gains[0] + _LEAST_GAIN) * (gains[1] + _LEAST_GAIN))
                if score > _GOOD_SCORE or _CLOSING_GAIN in gains:
                    return

        def best_of(splits: Iterable[Split]) -> Split | None:
            return max(splits, key=lambda split: split.score, default=None)

        if best := best_of(trials(is_hub & (doubt > _FRACTIONAL))):
            return replace(best, stall=_HUB_STALL * (best.score < _LEAST_SCORE))
        best = best_of(trials(doubt > _FRACTIONAL))
        if best is None or best.score < _LEAST_SCORE:
            best = best_of(chain([best] if best else [], trials(is_hub & (doubt > _FAINT))))
        best = best or best_of(trials(doubt > _FAINT))
        return best and replace(best, stall=best.score < _LEAST_SCORE)

    def _ranked(
        self, program: PlanProgram, dual: DualBound, columns: Indices, gap: float
    ) -> Indices:
        """The most promising of the columns, one for each vertex."""
        vertex, value = self._vertex[program.variable[dual.columns[columns]]], dual.point[columns]
        rates = np.where(self._trials[:, vertex] > 0, self._gains[:, vertex] / gap, 1.0)
        gains = np.minimum(rates * [value, 1 - value], _CLOSING_GAIN) + _LEAST_GAIN
        # A plan whose cost has no share in the bound may choose anything.
        shares = np.append(program.plans * dual.shares, 1.0)
        share = np.minimum(shares[program.plan[dual.columns[columns]]] + 0.05, 1.0)
        promise = share * np.sqrt(np.minimum(value, 1 - value)) * self._reach[vertex] ** 2
        ranking = np.argsort(-promise * gains.prod(axis=0))
        firsts = np.sort(np.unique(vertex[ranking], return_index=True)[1])
        return columns[ranking[firsts[:_MOST_TRIALS]]]

    def _learn(self, vertex: int, side: int, change: float, gain: float, gap: float) -> None:
        known, change = self._gains[side, vertex], max(change, 0.1)
        self._trials[side, vertex] += 1
        if gain > gap:  # the iterations stopped there, so the true gain may be far more
            self._gains[side, vertex] = max(known, _CLOSING_GAIN * gap / change)
        else:
            weight = max(_MEMORY, 1 / self._trials[side, vertex])
            self._gains[side, vertex] += weight * (gain / change - known)


def _children(program: PlanProgram, node: Node, states: States, column: int) -> list[Node]:
    """If one of several alike plans has the vertex, let it be this one."""
    variable, plan = program.variable[node.dual.columns], program.plan[node.dual.columns]
    barred, taken = states.copy(), states.copy()
    barred[column], taken[column] = AT_ZERO, AT_UPPER
    if plan[column] in node.alike:
        barred[(variable == variable[column]) & np.isin(plan, node.alike)] = AT_ZERO
    others = tuple(other for other in node.alike if other != plan[column])
    return [Node(node.dual.part(barred), node.alike), Node(node.dual.part(taken), others)]
