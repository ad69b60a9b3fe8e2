"""One thread's work on the tree over price bands."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..common.market import Floats, Market
from ..envy.bands import Bands
from ..envy.relaxation import Multipliers, Relaxation
from .bound_kernels import new_workspace, parts, root_node
from .frontier import MOST_BYTES, Frontier
from .incumbent import Incumbent
from .tree_kernels import explore
from .walk import Walk

_FIRST_BANDS = 12
_FIRST_HEAT, _LEAST_HEAT, _COOLING, _REHEATING = 0.09, 1e-6, 0.85, 1.5
_STEPS = 20
_COARSENESS = 0.01
"""A band is halved once its weight times its width exceeds this share of the blur."""
_PATIENCE, _PROGRESS, _MOST_ROUNDS = 3, 0.85, 60
"""A node branches once so many rounds leave more than this share of its gap."""
_CLOSING_GAP, _CLOSING_NODES = 0.004, 20
"""Within this share of the profit wanted, so many nodes over price ranges try to finish a node."""
_KICKS = 2


@dataclass(frozen=True)
class Node:
    bands: Bands
    multipliers: Multipliers
    heat: float = _FIRST_HEAT
    """The smoothing, as a share of what a buyer earns the producer."""
    gaps: tuple[float, ...] = ()
    """How far the bound lay above the profit wanted, after each round."""
    bound: float = math.inf
    """On the objective."""

    @property
    def nbytes(self) -> int:
        return 3 * self.bands.low.nbytes + 4 * self.multipliers.values.nbytes


def root(market: Market, radius: float) -> Node:
    guess = 0.7 * (market.reach.max(axis=0) - radius).clip(0)
    bands = Bands.covering(market.reach, radius, _FIRST_BANDS)
    return Node(bands, Multipliers(np.empty((0, 3), np.int64), guess))


class BandDiver:
    """Gives the best node one round: better multipliers, new cuts, fewer and finer bands."""

    def __init__(self, incumbent: Incumbent, frontier: Frontier[Node], walk: Walk) -> None:
        self._incumbent, self._frontier, self._walk = incumbent, frontier, walk
        self._market = market = incumbent.market
        self._workspace = new_workspace(market.reach, market.facilities)
        self._stack: list[Node] = []

    def advance(self) -> int:
        """Returns the number of rounds, which is 0 if no node was waiting."""
        if (node := self._stack.pop() if self._stack else self._frontier.take()) is None:
            return 0
        self._stack += self._successors(node)
        if not self._stack or len(self._frontier) * node.nbytes <= MOST_BYTES:
            self._give_back()
        return 1

    def leave(self) -> None:
        """Give back the nodes that were kept because the frontier had used up its memory."""
        if self._stack:
            self._give_back()

    def _give_back(self) -> None:
        self._frontier.give_back((node.bound, node) for node in self._stack)
        self._stack = []

    def _successors(self, node: Node) -> list[Node]:
        market, best = self._market, self._incumbent.best
        radius, wanted = self._incumbent.goal()
        if (bands := node.bands.usable(market.facilities, radius)) is None:
            return []
        buyers = best.buyers if best and best.buyers else market.customer_count
        blur = node.heat * wanted / buyers
        temperature = blur * math.sqrt(max(1.0, buyers / market.facilities / 4))
        relaxation = Relaxation(market, bands, node.multipliers, radius)
        smoothed, cuts = relaxation.improve(blur, temperature, _STEPS)
        profit, bands, with_band = relaxation.narrowed(wanted)
        if profit < wanted:
            return []
        self._walk_from(bands, relaxation.weights)
        kept = with_band >= wanted
        bands, weights, gap = bands.only(kept), relaxation.weights[kept], profit - wanted
        node = Node(
            bands.halved(weights * (bands.high - bands.low) > _COARSENESS * blur),
            relaxation.multipliers.renewed(cuts),
            max(node.heat * (_COOLING if smoothed - profit > gap / 4 else 1), _LEAST_HEAT),
            (*node.gaps, gap),
            min(node.bound, self._incumbent.objective_bound(profit, radius)),
        )
        is_stalled = _is_stalled(node.gaps, smoothed - profit)
        if (is_stalled or gap < _CLOSING_GAP * wanted) and self._closes(bands):
            return []
        return _children(node, bands, weights) if is_stalled else [node]

    def _walk_from(self, bands: Bands, weights: Floats) -> None:
        """Walk on from the sites that are most open, each at its heaviest band."""
        sites = self._market.site_count
        is_heaviest = weights == bands.largest(weights, 0.0)[bands.sites]
        prices = np.full(sites, np.inf)
        prices[bands.sites[is_heaviest]] = bands.high[is_heaviest]
        by_opening = np.argsort(-np.bincount(bands.sites, weights, sites))
        prices[by_opening[self._market.facilities :]] = np.inf
        self._walk.restart(prices)
        self._walk.advance(_KICKS)

    def _closes(self, bands: Bands) -> bool:
        """Whether a few nodes over price ranges show that the bands hold no better plan."""
        market = self._market
        stack = np.tile(root_node(market.reach), (_CLOSING_NODES + 2, 1))
        low, high, must_open, _ = parts(stack[0], market.site_count)
        (low[:], high[:]), must_open[:] = bands.ranges(), bands.must_open
        found = np.empty(market.site_count)
        left, _, has_found = explore(
            self._workspace, *self._incumbent.goal(), stack, 1, _CLOSING_NODES, found
        )
        if has_found:
            self._incumbent.consider(market.offer(found))
        return not left


def _is_stalled(gaps: tuple[float, ...], smoothing: float) -> bool:
    if len(gaps) <= _PATIENCE:
        return False
    is_slow = min(gaps[-_PATIENCE:]) > _PROGRESS * min(gaps[:-_PATIENCE])
    return (is_slow and smoothing < gaps[-1]) or len(gaps) >= _MOST_ROUNDS


def _children(node: Node, bands: Bands, weights: Floats) -> list[Node]:
    """Branch on the "this site opens at this price or less" that is nearest to half true."""
    totals, starts = np.cumsum(weights), bands.starts
    opened = totals - np.append(0, totals)[starts[bands.sites]]
    is_settled = bands.must_open[bands.sites] & (np.diff(bands.sites, append=-1) != 0)
    if is_settled.all():
        return [replace(node, bands=bands.halved(is_settled), gaps=())]
    band = int(np.where(is_settled, np.inf, abs(opened - 0.5)).argmin())
    heat = min(node.heat * _REHEATING, _FIRST_HEAT)
    return [replace(node, bands=part, heat=heat, gaps=()) for part in bands.divided(band)]
