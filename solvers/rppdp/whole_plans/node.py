"""A node of the tree: what each plan may use, its prices, and the bound that these give."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..bounds.program import Flags
from ..bounds.reduced_costs import rounding
from ..model.route_arcs import Floats, Indices
from .ascent import Dual, ascend, shares_of
from .choices import FINITE, Choices, cheapest, nth_least, spread, within
from .network import Network

_NEAR_ARCS = 10_000
"""Of a plan's graph, on which the prices move."""


@dataclass(frozen=True)
class Node:
    network: Network
    allowed: Flags
    """By plan and leaf. A last row stands for nobody, and says which hubs may stay closed."""
    alike_from: int
    """No decision has told this plan and the later ones apart."""
    prices: Floats
    """By plan and leaf. A plant costs all plans the same."""
    weights: Floats
    """Of the plans' costs in the bound."""
    graphs: tuple[Choices, ...]
    """The known plans, up to the first of the alike ones."""
    claims: Choices
    is_complete: bool = False
    """Whether the graphs hold the plans of every solution within the horizon."""
    bound: float = -math.inf
    """What is proved, whether or not the graphs are complete."""
    temperature: float = math.inf
    listings: int = 0
    """How often its graphs were listed anew, and came out incomplete."""
    stalls: int = 0
    """How many of the splits above it hardly moved the estimate."""

    @classmethod
    def root(cls, network: Network, prices: Floats) -> "Node":
        """Without graphs. A hub's price and its opening cost are divided among its visits."""
        instance, plans = network.instance, network.instance.plan_count
        per_visit = prices + network.opening[: len(prices)]
        per_visit[instance.hubs] /= instance.capacities.clip(min=1)
        leaves = np.r_[prices, per_visit[network.visit_hub]].clip(min=0)
        leaves[instance.hubs] = 0.0
        allowed = np.ones((plans + 1, len(leaves)), bool)
        return cls(
            network, allowed, 0, np.tile(leaves, (plans, 1)), np.ones(plans), (), network.claims
        )

    @property
    def plans(self) -> int:
        return len(self.prices)

    @cached_property
    def part_of(self) -> Indices:
        return np.minimum(np.arange(self.plans), self.alike_from)

    @cached_property
    def shares(self) -> Floats:
        return shares_of(self.weights)

    @cached_property
    def leaves(self) -> Floats:
        return np.where(self.allowed[:-1], self.prices, math.inf)

    @cached_property
    def _passes(self) -> list[tuple[float, Floats]]:
        """The least value and the arcs' excesses of each graph, and then of the claims."""
        asked = np.zeros(self.allowed.shape)
        asked[:-1] = np.outer(self.shares, self.network.opening) - self.prices
        tasks = [
            *zip(self.graphs, self.leaves, self.shares, strict=False),
            (self.claims, np.where(self.allowed, asked, math.inf).ravel(), 1.0),
        ]
        return [(values[-1], excess) for values, excess in (cheapest(*task) for task in tasks)]

    @property
    def least(self) -> Floats:
        """The priced cost of each graph's cheapest plan."""
        return np.array([value for value, _ in self._passes[:-1]])

    def bound_from(self, least: Floats) -> float:
        """On the dearest plan, if no plan of each part is cheaper than that at these prices."""
        total = least[self.part_of].sum() + self._passes[-1][0]
        if total == math.inf:
            return math.inf
        total -= self.prices[0, self.network.plants].sum()
        magnitude = abs(total) + 4 * self.prices.sum()
        terms = 2 * self.prices.size + self.plans * len(self.network.instance.order)
        return float(total - rounding(terms) * magnitude) / self.plans

    @cached_property
    def estimate(self) -> float:
        """The bound, if the graphs are complete."""
        return self.bound_from(self.least)

    @property
    def is_small(self) -> bool:
        """Whether all its choices are near."""
        return self.is_complete and all(len(graph.cost) <= _NEAR_ARCS for graph in self.graphs)

    @property
    def is_undecided(self) -> Flags:
        """By plan and vertex: whether the plan may have it, and also may not."""
        instance = self.network.instance
        allowed = self.allowed[:, : instance.vertex_count]
        has_rival = np.zeros_like(allowed[:-1])
        has_rival[:, instance.hubs] = allowed[:, instance.hubs].sum(axis=0) > 1
        for cluster in instance.production_clusters:
            part = allowed[:-1, vertices := instance.clusters[cluster]]
            has_rival[:, vertices] = (part.sum(axis=0) > 1) | (part.sum(axis=1)[:, None] > 1)
        return allowed[:-1] & has_rival

    def near(self, arcs: int = _NEAR_ARCS) -> "Node":
        """With about so many of the best arcs of each graph, and none with a barred leaf."""
        graphs = []
        for graph, count, excess in self._excesses():
            spread(graph, count, excess, FINITE)
            is_large = len(excess) > arcs and graph is not self.claims
            most = nth_least(excess, arcs) if is_large else FINITE
            graphs.append(within(graph, count, excess, min(most, FINITE)))
        return replace(self, graphs=tuple(graphs[:-1]), claims=graphs[-1], is_complete=False)

    def tightened(self, horizon: float) -> "Node":
        """A complete node without the choices that would lift its bound beyond the horizon."""
        most, graphs, is_used = self.plans * (horizon - self.estimate), [], []
        for graph, count, excess in self._excesses():
            is_used.append(spread(graph, count, excess, most) <= most)
            graphs.append(within(graph, count, excess, most))
        # The claims decide on hubs, the plans on the other vertices, and both on visits.
        claimed = is_used.pop().reshape(self.allowed.shape)
        planned = np.array(is_used)[self.part_of]
        planned[:, self.network.instance.hubs] = True
        claimed[:, np.concatenate(self.network.instance.clusters)] = True
        claimed[:-1] &= planned
        allowed = self.allowed & claimed
        return replace(self, graphs=tuple(graphs[:-1]), claims=graphs[-1], allowed=allowed)

    def _excesses(self) -> Iterator[tuple[Choices, int, Floats]]:
        counts = [self.network.leaf_count] * len(self.graphs) + [self.allowed.size]
        for graph, count, (_, excess) in zip(
            (*self.graphs, self.claims), counts, self._passes, strict=True
        ):
            yield graph, count, excess.copy()

    def ascended(self, temperature: float, steps: int, pull: float) -> "Softened":
        """With better prices for its graphs, which must not hold barred leaves."""
        network, parts = self.network, len(self.graphs)
        visits, plants = network.leaf_count - network.instance.vertex_count, len(network.plants)
        variable = np.full(self.prices.shape, -1)
        variable[:, network.plants] = np.arange(plants)
        variable[:, network.instance.vertex_count :] = plants + np.add.outer(
            visits * self.part_of, np.arange(visits)
        )
        point = np.zeros(plants + parts * (visits + 1))
        is_visit = np.arange(network.leaf_count) >= network.instance.vertex_count
        point[variable] = self.prices / np.where(is_visit, self.shares[:, None], 1.0)
        point[-parts:] = self.shares[:parts]
        graphs = (*self.graphs, self.claims)
        dual = Dual(
            Choices(*map(np.concatenate, zip(*graphs, strict=True))),
            np.cumsum([[0] * 4, *([len(array) for array in graph] for graph in graphs)], axis=0),
            self.part_of,
            variable,
            plants,
            network.opening,
            point[:-parts].copy(),
            pull,
            temperature,
        )
        soft = ascend(dual, point, steps, uses := np.zeros(self.prices.shape)) / self.plans
        weights = point[-parts:][self.part_of]
        prices = np.where(is_visit, shares_of(weights)[:, None], variable >= 0) * point[variable]
        return Softened(
            replace(self, prices=prices, weights=weights, temperature=temperature), soft, uses
        )

    def at_prices_of(self, other: "Node") -> "Node":
        return replace(
            self, prices=other.prices, weights=other.weights, temperature=other.temperature
        )

    def without(self, plan: int, leaf: int) -> "Node":
        allowed = self.allowed.copy()
        allowed[plan, leaf] = False
        return replace(self, allowed=allowed, listings=0)

    def children(self, plan: int, vertex: int) -> list["Node"]:
        """Without and with the vertex. If one of several alike plans has it, let it be this one."""
        instance = self.network.instance
        barred, taken = self.allowed.copy(), self.allowed.copy()
        own = np.r_[
            vertex, len(instance.weights) + np.flatnonzero(self.network.visit_hub == vertex)
        ]
        barred[np.ix_(np.flatnonzero(self.part_of == plan), own)] = False
        taken[np.ix_(np.arange(self.plans + 1) != plan, own)] = False
        if vertex in instance.cluster_of:
            taken[plan, instance.clusters[instance.cluster_of[vertex]]] = False
            taken[plan, vertex] = True
        is_split = int(plan == self.alike_from < self.plans - 1)
        return [
            replace(self, allowed=barred, listings=0),
            replace(
                self,
                allowed=taken,
                alike_from=self.alike_from + is_split,
                graphs=self.graphs + self.graphs[-1:] * is_split,
                listings=0,
            ),
        ]


class Softened(NamedTuple):
    node: Node
    cost: float
    """The mean priced cost of its plans, which is about the most that prices could prove."""
    uses: Floats
    """By plan and leaf."""

    @property
    def hub_incomes(self) -> Floats:
        """By vertex, what the plans pay for their visits there."""
        network, count = self.node.network, self.node.network.instance.vertex_count
        paid = (self.uses * self.node.prices)[:, count:].sum(axis=0)
        return np.bincount(network.visit_hub, paid, count).astype(float)
