"""Lists a node's cheap plans anew, which proves a bound and may complete its graphs."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model.route_arcs import Floats
from .choices import FINITE, Choices, Places, cheapest, either, nth_least, spread, within
from .elimination import Bucket, buckets_of
from .listing import Listing
from .network import Network, UnsuitedError
from .node import Node
from .residues import Residues

_ROOM, _MOST_ENTRIES = 3_000_000, 90_000_000
"""Of one table, and of all."""
_USUAL_MEGABYTES = 4096
_STEPS_PER_UNIT = 2048
_ROUNDS = 3
_SAMPLE, _WIDE_SAMPLE, _WIDEST = 100_000, 250_000, 600_000
"""Choices of a bucket."""
_MOST_ARCS = 1_000_000
_SPARE, _FIRST_DEPTH, _MOST_DEEPENING, _SHALLOW = 0.3, 7, 3, 6
"""In typical differences of costs."""
_LEAST_SCALE = 0.25


class _Listed(NamedTuple):
    node: Node
    reach: Floats
    """By graph, the priced cost below which it holds every plan."""
    load: float
    """On the limits of width and arcs. Above 1, they cut the listing short."""


class Lister:
    """Threads may share it, but for ``sampled``."""

    def __init__(
        self,
        network: Network,
        unit: float,
        between_steps: Callable[[], None],
        megabytes: float = math.inf,
    ) -> None:
        """``unit`` is the typical difference between a route's direct arcs."""
        self._network, self._between_steps, self._unit = network, between_steps, unit
        buckets, room = buckets_of(network.instance, between_steps), _ROOM
        most_entries = _MOST_ENTRIES * min(megabytes / _USUAL_MEGABYTES, 1) ** 2
        while True:
            residues = Residues(network, buckets, room, unit / _STEPS_PER_UNIT, between_steps)
            if residues.values.size <= most_entries:
                break
            if not (room := room // 3):
                raise UnsuitedError
        self._root, self._residues = buckets[-1], residues
        self._above: dict[int, Places] = {}
        self._turns = threading.Semaphore(2 if residues.values.size < _MOST_ENTRIES / 2 else 1)
        """A listing may take a gigabyte, and more with large tables."""
        self.is_wide = False
        """Whether a sample falls far short of a proof, so that checks take long."""
        self._depth = 0.0
        """How far beyond the cheapest plan a listing is likely to reach."""

    def sampled(self, root: Node) -> Node:
        """With good plans at its prices, beside the best that it knew.

        Later listings are the quicker, the nearer their prices are to these.
        """
        rounds = _ROUNDS if self.is_wide or not root.graphs else 1
        self._residues.reprice(root.prices[0], 1.0, rounds)
        self._above = self._residues.above_joints()
        listed, reach, _ = self._sample(root)
        if listed.estimate < math.inf:
            self._depth = reach[0] - listed.least[0] + _FIRST_DEPTH * self._unit
            self.is_wide |= listed.bound < listed.estimate - _SHALLOW * self._unit
        if reach[0] == math.inf or not root.graphs:
            return replace(listed, is_complete=reach[0] == math.inf)
        return self._joined(listed, root.near(_SAMPLE))

    def checked(self, node: Node, horizon: float, cutoff: float) -> Node:
        """With every plan that could hold its bound within the horizon.

        If that is cheap, it checks the estimate up to the cutoff, for later horizons.
        """
        node = replace(node, listings=node.listings + 1)
        if node.estimate == math.inf or self.is_wide:
            # Where a check takes long, a sample often refutes the estimate for far less.
            node = self._joined(self._sample(node).node, node)
            if not horizon < node.estimate < math.inf:
                return node
        beyond = max(horizon - node.estimate, min(cutoff - node.estimate, self._depth, 0))
        most = node.least + beyond + _SPARE * self._unit
        return self._joined(self._listed(node, most, math.inf, _MOST_ARCS).node, node)

    def may_complete(self, node: Node, horizon: float) -> bool:
        return not (node.listings or self.is_wide) and self._wanted(node, horizon) <= self._depth

    def completed(self, node: Node, horizon: float) -> Node:
        """With the plans of all solutions within the horizon, unless they are too many."""
        wanted = self._wanted(node, horizon)
        listed, reach, load = self._listed(node, node.least + wanted, _WIDEST, _MOST_ARCS)
        if load > 1:
            self._depth = (reach - node.least).min() - _SPARE * self._unit
        else:
            deeper = self._unit * min(-math.log(load), _MOST_DEEPENING)
            self._depth = max(self._depth, wanted + deeper)
        least = np.minimum(listed.least, reach)
        if (reach > least + node.plans * (horizon - listed.bound_from(least))).all():
            return replace(listed, is_complete=True)
        return replace(self._joined(listed.near(_SAMPLE), node), listings=node.listings + 1)

    def _sample(self, node: Node) -> _Listed:
        if self.is_wide and node.estimate < math.inf:  # the dear plans would fill the memory
            return self._listed(node, node.least + _FIRST_DEPTH * self._unit, _WIDE_SAMPLE, _SAMPLE)
        return self._listed(node, np.full(node.alike_from + 1, math.inf), _SAMPLE, _SAMPLE)

    def _wanted(self, node: Node, horizon: float) -> float:
        """One plan may use up all that the others' cheapest choices leave of the horizon."""
        return node.plans * (horizon - node.estimate) + _SPARE * self._unit

    def _joined(self, listed: Node, earlier: Node) -> Node:
        pairs, count = zip(listed.graphs, earlier.graphs, strict=True), self._network.leaf_count
        return replace(listed, graphs=tuple(either(*pair, count) for pair in pairs))

    def _listed(self, node: Node, most: Floats, width: float, arcs: int) -> _Listed:
        with self._turns:
            tasks = zip(node.leaves, node.shares, most, strict=False)
            graphs, reach, loads = zip(*(self._plans(*t, width, arcs) for t in tasks), strict=True)
        listed = replace(node, graphs=graphs)
        bound = listed.bound_from(np.minimum(listed.least, reach))
        return _Listed(replace(listed, bound=max(bound, node.bound)), np.array(reach), max(loads))

    def _plans(
        self, leaves: Floats, share: float, most: float, width: float, arcs: int
    ) -> tuple[Choices, float, float]:
        """A graph of the plans up to a priced cost, with its reach and its load."""
        network, residues = self._network, self._residues.copy()

        def below(joint: Bucket) -> Places:
            search = Listing(
                network, residues, math.inf, min(width, _WIDE_SAMPLE), self._between_steps
            )
            return search.below(joint, self._above[joint.cluster])

        # The tables have been evened out for costs that count once.
        scale = max(share, _LEAST_SCALE)
        residues.reprice(leaves / scale, share / scale, 0, below)
        room = most / scale - residues.floor if residues.floor < math.inf else 0.0
        listing = Listing(network, residues, room / residues.unit + 1, width, self._between_steps)
        graph = listing.plans(self._root)
        reach = min(most, scale * (residues.floor + residues.unit * listing.reach))
        values, excess = cheapest(graph, leaves, share)
        kept = min(most - values[-1], FINITE) if values[-1] < math.inf else -1.0
        spread(graph, network.leaf_count, excess, kept)
        if (count := np.count_nonzero(excess <= kept)) > arcs:
            kept = min(kept, nth_least(excess, arcs))
            reach = min(reach, values[-1] + kept)
        load = max((1 + count) / arcs, listing.load)
        return within(graph, network.leaf_count, excess, kept), reach, load
