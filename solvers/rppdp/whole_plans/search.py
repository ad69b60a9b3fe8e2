"""Branch and price over whole plans, for the solutions within a rising horizon."""

import math
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from optbench.problems.rppdp.types import Instance, Solution

from ..model.route_arcs import Floats, useful_arcs
from ..tree.incumbent import Incumbent, OutOfTimeError
from ..tree.leaves import Leaves
from .leaf import PlanLeaf
from .lister import Lister
from .network import Network, UnsuitedError
from .node import Node, Softened
from .rounding import cheapest_routes, rounded
from .settling import Settler
from .splitting import Splitter

_ROOT_TEMPERATURES = (0.8, 0.4, 0.2, 0.1, 0.05, 0.025)
_WIDE_TEMPERATURES = (0.8, 0.4, 0.3, 0.2, 0.2, 0.15, 0.15)
"""Colder prices would fit the few known plans, and fail the check."""
_DIVING_SHARE, _DIVING_NODES = 0.15, 50
_MOST_LISTINGS, _MOST_WIDE_LISTINGS = 3, 20
"""Of one node. Where they take long, its children would need even more."""
_FEW_PARKED, _PARKED_ARCS = 8, 300_000
_IDLE_SECONDS, _SEARCH_SECONDS = 0.05, 0.3
"""A thread that waits this long for a node gives ALNS a turn."""
_FREE_STALLS = 3
"""Nodes are so cheap that a few idle splits cost less than the backend."""


@dataclass(frozen=True)
class _Outcome:
    children: list[Node] = field(default_factory=list)
    parked: Node | None = None
    """To be taken up again under a higher horizon."""
    solution: Solution | None = None
    soft: Softened | None = None
    stalled: Node | None = None
    """The parent of the children, if the backend may be quicker than they are."""


class PlanSearch:
    """Other threads only work on nodes; heuristics, backends and reports stay with the caller's."""

    def __init__(
        self, network: Network, prices: Floats, leaves: Leaves, incumbent: Incumbent
    ) -> None:
        """``prices`` is a first guess, by vertex, of what a plan would pay to have it."""
        self._leaves, self._incumbent, self._has_ended = leaves, incumbent, False
        self._unit = incumbent.search.typical_difference or incumbent.upper - incumbent.lower
        megabytes = incumbent.run.memory_limit or math.inf
        self._lister = Lister(network, self._unit, self._require_time, megabytes)
        self._settler = Settler(self._unit)
        self._splitter = Splitter(network, self._settler)
        self._root = self._priced(Node.root(network, prices))
        self._parked = [replace(self._root, is_complete=False)]
        self._diving: list[Node] = []
        self._began, self._dived = incumbent.run.elapsed, 0.0

    def exhaust(self, horizon: float) -> float:
        """Finds the best solution within the horizon, or lifts the bound above it.

        Gives the seconds that this took.
        """
        incumbent = self._incumbent
        self._parked.sort(key=lambda node: -node.bound)
        if self._dived <= _DIVING_SHARE * (incumbent.run.elapsed - self._began):
            self._dive()
        stack = [node for node in self._parked if node.bound <= horizon]
        self._parked = [node for node in self._parked if node.bound > horizon]
        began = incumbent.run.elapsed
        self._search(stack, horizon)
        incumbent.prove(min((node.bound for node in self._parked), default=math.inf))
        return incumbent.run.elapsed - began

    def _dive(self) -> None:
        """Looks for solutions among the known plans, as if there were no others.

        Where checks take long, a dive is quick beside them, and so is not cut short.
        """
        run, parked = self._incumbent.run, self._parked
        began, share = run.elapsed, math.inf if self._lister.is_wide else _DIVING_SHARE
        if not self._diving:
            self._diving = [replace(parked[self._incumbent.nodes % len(parked)], is_complete=True)]
        self._search(self._diving, math.inf, _DIVING_NODES, began * (1 + share))
        self._dived += run.elapsed - began

    def _search(
        self, stack: list[Node], horizon: float, nodes: float = math.inf, until: float = math.inf
    ) -> None:
        """Depth first, for about so many nodes after the first dead end. ``until`` only pauses."""
        incumbent, threads, self._has_ended = self._incumbent, self._incumbent.run.threads, False
        running: dict[Future[_Outcome], float] = {}
        last = math.inf
        with ThreadPoolExecutor(threads) as pool:
            try:
                while (stack and incumbent.run.elapsed < until) or running:
                    while stack and len(running) < threads and incumbent.run.elapsed < until:
                        aim = min(horizon, incumbent.cutoff)
                        running[pool.submit(self._work, stack.pop(), aim)] = aim
                    patience = _IDLE_SECONDS if len(running) < threads else None
                    if not (done := wait(running, patience, FIRST_COMPLETED).done) and running:
                        incumbent.improve(min(_SEARCH_SECONDS, incumbent.run.remaining))
                    for future in done:
                        children = self._take(future.result(), running.pop(future))
                        last = last if children else min(last, incumbent.nodes + nodes)
                        stack += children
                    if incumbent.nodes >= last:
                        stack.clear()
            finally:
                self._has_ended = True

    def _priced(self, node: Node) -> Node:
        """The root, with prices from rounds of listing plans and moving the prices on those."""
        incumbent, known = self._incumbent, self._incumbent.lower
        node = self._lister.sampled(node)
        if node.estimate == math.inf:
            raise UnsuitedError
        if node.is_complete:  # no unknown plan can punish a long stride
            node = self._settler.settled(node, incumbent.cutoff)
        for temperature in _WIDE_TEMPERATURES if self._lister.is_wide else _ROOT_TEMPERATURES:
            incumbent.prove(node.bound)
            if not incumbent.is_proved:
                cooled = self._settler.cooled(node, temperature * self._unit)
                node = _at_better_prices(self._lister.sampled(cooled), node)
        incumbent.prove(node.bound)
        # Where listings cannot even reach the known bound, the order is too wide for them.
        if node.bound < min(known, node.estimate - self._unit):
            raise UnsuitedError
        return node

    def _take(self, outcome: _Outcome, horizon: float) -> list[Node]:
        incumbent = self._incumbent
        incumbent.nodes += 1
        if outcome.parked and outcome.parked.bound <= incumbent.cutoff:
            self._parked.append(outcome.parked)
        if outcome.solution:
            incumbent.offer(outcome.solution)
        if outcome.soft and incumbent.may_polish:
            incumbent.polish(partial(rounded, outcome.soft))
        incumbent.share_time()
        node = outcome.stalled
        if node and self._leaves.attempt(PlanLeaf(node), horizon, node.stalls - _FREE_STALLS):
            return []
        return outcome.children

    def _work(self, node: Node, horizon: float) -> _Outcome:
        self._require_time()
        earlier, node = node, self._settler.settled(node, horizon)
        if node.is_complete:
            if node.estimate > horizon or (node := node.tightened(horizon)).estimate > horizon:
                return _Outcome()
        elif node.estimate > horizon or self._lister.may_complete(node, horizon):
            if node.estimate > horizon:
                node = self._lister.checked(node, horizon, self._incumbent.cutoff)
            else:
                node = self._lister.completed(node, horizon)
            if node.bound > horizon:
                return _Outcome(parked=self._light(node, node.bound))
            if node.is_complete:
                return _Outcome([node], self._light(node, self._incumbent.above(horizon)))
            if node.listings < (_MOST_WIDE_LISTINGS if self._lister.is_wide else _MOST_LISTINGS):
                return _Outcome([_at_better_prices(node, earlier)])
        if not (split := self._splitter.split(node, horizon)):
            solution, children = cheapest_routes(node)
            return _Outcome(children, solution=solution)
        if not split.has_stalled or not node.is_complete:
            return _Outcome(split.children, soft=split.soft)
        children = [replace(child, stalls=node.stalls + 1) for child in split.children]
        return _Outcome(children, soft=split.soft, stalled=node)

    def _light(self, node: Node, bound: float) -> Node:
        """Once there are many, with the root's graphs, which take no memory of their own."""
        graphs = self._root.graphs * len(node.graphs)
        if len(self._parked) < _FEW_PARKED and not node.is_complete:
            graphs = node.near(_PARKED_ARCS).graphs
        return replace(node, graphs=graphs, is_complete=False, bound=bound, listings=0)

    def _require_time(self) -> None:
        self._incumbent.require_time()
        if self._has_ended:
            raise OutOfTimeError


def _at_better_prices(listed: Node, earlier: Node) -> Node:
    """New plans may show that the prices have moved the wrong way."""
    return max(listed, listed.at_prices_of(earlier), key=lambda node: node.estimate)


def warm_up() -> None:
    """Compiles the kernels, on one cluster between s and t."""
    clusters, none = tuple(np.arange(3)[:, None]), np.zeros(0, np.int64)
    order = ((0, 1), (1, 2))
    instance = Instance(
        np.ones((3, 3)), clusters, (0, 1, 2), order, none, np.zeros(0), none, 0, 2, 1
    )
    network = Network(instance, useful_arcs(instance), lambda: None)
    root = Lister(network, 1.0, lambda: None).sampled(Node.root(network, np.zeros(3)))
    Settler(1.0).cooled(root, 1.0)
