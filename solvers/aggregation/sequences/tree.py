"""Best-first search over the groups of the intervals."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from optbench.algorithm import Run
from optbench.milp.model import Floats

from ..levels.layout import Incumbent, check_time
from ..outer_approximation.lot_model import LotModel
from ..outer_approximation.settings import UNRESOLVED
from .cut_pool import CutPool
from .goal import Goal
from .lot_prices import Flags, raise_bound
from .market import market_of
from .sequence import Sequence

_POLISHING_SHARE = 0.2
_REPORTED_PROGRESS = 0.01
"""The share of the gap that a bound must close to be reported at once."""
_FIRST_PRICE = 0.4
"""As a share of what it costs never to meet the demand."""
_STEPS, _ROOT_STEPS, _ROOT_ROUNDS, _LEAF_ROUNDS = 25, 100, 6, 4
_LEAST_PROGRESS = 0.3
"""The share of its gap that a node's steps must close to earn more."""
_FAR_BEHIND = 0.35
_DIVING_SHARE = 0.05
_WORK_PER_CALL = 100_000_000
"""Entries of the market's tables times steps, from one look at the clock to the next."""
_ROOM = 800_000_000
"""Bytes for the queue. Beyond them the search goes depth first."""


class _Node(NamedTuple):
    allowed: Flags
    """By interval and group."""
    prices: Floats
    bounds: Floats
    """For the sequences with each group, as a loss in money."""
    rounds: int = 0


_Entry = tuple[float, int, _Node | Sequence]


class Tree:
    """Prices on the demand bound a node, in which each lot has a design of its own."""

    def __init__(self, lots: LotModel, incumbent: Incumbent, run: Run) -> None:
        self._lots, self._goal, self._run = lots, Goal(lots, incumbent), run
        self._pool, self._market = CutPool(lots, run), market_of(lots.line, run)
        prices, viable = _FIRST_PRICE * self._market.carrying[:, -1, :-1], lots.line.viable
        self._root = _Node(viable.copy(), prices, np.zeros(viable.shape))
        self._most_nodes = _ROOM // (1000 + sum(table.nbytes for table in self._root[:3]))
        tables = self._market.carrying, self._market.available
        self._most_steps = 2 + _WORK_PER_CALL // sum(table.size for table in tables)
        self._queue: list[_Entry] = []
        self._order = count(-1, -1)  # the latest goes first on a tie
        self._stuck = math.inf
        """The least bound of the sequences that no step could settle."""
        self._nodes, self._dived = 0, 0.0

    def polish(self) -> None:
        """Settle the design and counts for the incumbent's groups."""
        run, goal = self._run, self._goal
        sequence = Sequence(goal.incumbent.best.plan.groups, goal, self._pool, run)
        stop = run.elapsed + _POLISHING_SHARE * run.remaining
        while sequence.is_linear and not goal.is_met_by(sequence.bound) and run.elapsed < stop:
            sequence.step()

    def search(self) -> None:
        goal, run, began = self._goal, self._run, self._run.elapsed
        reported = bound = 0.0
        try:
            for _ in range(_ROOT_ROUNDS):
                bound = max(bound, self._raise(self._root, _ROOT_STEPS))
            self._push([(bound, next(self._order), self._root)])
            while True:
                top = self._queue[0][0] if self._queue else math.inf
                bound = min(top, self._stuck, goal.cutoff)
                if goal.is_met_by(top):
                    break
                if bound - reported > _REPORTED_PROGRESS * (goal.cutoff - bound):
                    self._report(reported := bound)
                entry = heapq.heappop(self._queue)
                if len(self._queue) > self._most_nodes:
                    self._exhaust(entry)
                elif self._dived < _DIVING_SHARE * (run.elapsed - began):
                    self._dive(entry)
                else:
                    self._push(self._successors(entry, waits=True))
        finally:
            self._report(bound)
        if not goal.is_met_by(bound):
            self._run.report_doubt(UNRESOLVED)

    def _dive(self, entry: _Entry) -> None:
        """Follows the best child down to a sequence, whose first step may give a better plan."""
        began, entries = self._run.elapsed, [entry]
        while entries:
            is_last = isinstance(entries[0][2], Sequence)
            entries, others = sorted(self._successors(entries[0])), entries[1:]
            self._push(others)
            if is_last:
                break
        self._push(entries)
        self._dived += self._run.elapsed - began

    def _exhaust(self, entry: _Entry) -> None:
        stack = [entry]
        while stack:
            if not self._goal.is_met_by((entry := stack.pop())[0]):
                stack += sorted(self._successors(entry), reverse=True)
            else:
                self._stuck = min(self._stuck, entry[0])

    def _successors(self, entry: _Entry, *, waits: bool = False) -> list[_Entry]:
        """What takes its place. One that ``waits`` is not split while others have lower bounds."""
        bound, _, node = entry
        if bound >= self._goal.cutoff:
            return []
        if isinstance(node, Sequence):
            return self._refine(node, bound)
        if not node.rounds:
            node = _Node(node.allowed.copy(), node.prices.copy(), node.bounds.copy())
            self._nodes += 1
        # A node that falls so far behind can wait, and may never be needed.
        enough = bound + _FAR_BEHIND * (self._goal.cutoff - bound) if waits else math.inf
        before, bound = bound, max(bound, self._raise(node, _STEPS, enough))
        widths = node.allowed.sum(axis=1)
        if bound >= self._goal.cutoff or not widths.all():
            return []
        is_leaf = widths.max() == 1
        if (
            (waits and not node.rounds and self._queue and bound > self._queue[0][0])
            or bound - before > _LEAST_PROGRESS * (self._goal.cutoff - bound)
            or (is_leaf and node.rounds < _LEAF_ROUNDS)
        ):
            return [(bound, next(self._order), node._replace(rounds=node.rounds + 1))]
        if is_leaf:
            sequence = Sequence(node.allowed.argmax(axis=1), self._goal, self._pool, self._run)
            return [(bound, next(self._order), sequence)]
        return self._children(node, bound)

    def _children(self, node: _Node, bound: float) -> list[_Entry]:
        """Splits the interval whose groups leave least to do: the work grows fast with the gap."""
        bounds = np.maximum(node.bounds / self._lots.money, bound)
        work = (np.where(node.allowed, self._goal.cutoff - bounds, 0.0) ** 3).sum(axis=1)
        interval = np.where(node.allowed.sum(axis=1) > 1, work, np.inf).argmin()
        children: list[_Entry] = []
        for group in np.flatnonzero(node.allowed[interval]).tolist():
            allowed = node.allowed.copy()
            allowed[interval], allowed[interval, group] = False, True
            own = float(bounds[interval, group])
            children.append((own, next(self._order), _Node(allowed, node.prices, node.bounds)))
        return children

    def _raise(self, node: _Node, steps: int, enough: float = math.inf) -> float:
        check_time(self._run)
        money, steps = self._lots.money, min(steps, self._most_steps)
        cutoff = self._goal.cutoff * money
        return (
            raise_bound(
                self._market, node.allowed, node.prices, steps, cutoff, node.bounds, enough * money
            )
            / money
        )

    def _refine(self, sequence: Sequence, bound: float) -> list[_Entry]:
        sequence.bound = max(sequence.bound, bound)
        sequence.step()
        if sequence.is_stuck:
            self._stuck = min(self._stuck, sequence.bound)
        return [] if sequence.is_stuck else [(sequence.bound, next(self._order), sequence)]

    def _push(self, entries: list[_Entry]) -> None:
        for entry in entries:
            if entry[0] < self._goal.cutoff:
                heapq.heappush(self._queue, entry)

    def _report(self, bound: float) -> None:
        self._run.report_bound(self._lots.profit(bound))
        self._run.note(nodes=self._nodes, cuts=self._pool.size, boxes=self._pool.boxes)
