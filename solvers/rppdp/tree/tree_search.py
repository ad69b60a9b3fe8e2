"""Branch and bound for the solutions within a target. A backend gets the nodes that stall."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ..bounds.first_order import DualBound
from ..bounds.plan_program import PlanProgram
from .branching import Brancher, Node
from .incumbent import Incumbent
from .leaves import Leaves

_STEPS = 40
_LEAST_ITERATIONS, _MOST_ITERATIONS = 120, 800
_LEAST_PROGRESS = 0.1
"""The share of the gap that the later half of a node's iterations must close to earn more."""
_UNSTEADY, _UNSETTLED = 0.3, 2
"""In gaps: how far the latest bound may lie below the best, and the point's cost above it."""
_PLUNGE = 0.3
"""The share of the gap by which the latest node may be worse than the best, and still go on."""
_ROOM = 30_000_000
"""Coefficients of all open nodes, at about 40 bytes each."""
_LEAD = 0.05
"""Taking a vertex decides more than barring it, and goes first unless worse by this share."""


class UndecidedError(Exception):
    """A node cannot be split, and the backend's answer on it is in doubt."""


class TreeSearch:
    def __init__(
        self, program: PlanProgram, brancher: Brancher, leaves: Leaves, incumbent: Incumbent
    ) -> None:
        self._program, self._brancher, self._incumbent = program, brancher, incumbent
        self._leaves, self.nodes = leaves, 0

    @property
    def target(self) -> float:
        return min(self._program.target, self._incumbent.cutoff)

    def exhaust(self) -> None:
        """Afterwards no solution within ``target`` is left to find."""
        stack = [Node(self._program.root, tuple(range(self._program.plans)))]
        self._settle_all(stack)
        while stack:
            self._incumbent.prove(min(self.target, *(node.dual.bound for node in stack)))
            node = stack.pop(self._next(stack))
            self.nodes += 1
            if node.dual.bound <= self.target:
                self._incumbent.round(*self._program.uses_and_flow(node.dual, node.dual.point))
            if node.dual.bound <= self.target:
                stack += self._expand(node)

    def _next(self, stack: list[Node]) -> int:
        """The latest node while it is promising or memory is short, or else the best."""
        bounds = [node.dual.bound for node in stack]
        least = min(bounds)
        is_promising = bounds[-1] <= least + _PLUNGE * (self.target - least)
        if is_promising or bounds[-1] > self.target or sum(n.dual.size for n in stack) > _ROOM:
            return -1
        return bounds.index(least)

    def _expand(self, node: Node) -> list[Node]:
        """The children, the more promising last."""
        split = self._brancher.split(self._program, node, self.target, self._settle_all)
        if not split:
            if not self._leaves.close(self._program, node.dual):
                raise UndecidedError
            return []
        stalls = node.stalls + split.stall
        if split.stall and self._leaves.attempt(self._program, node.dual, stalls):
            return []
        barred, taken = (replace(child, stalls=stalls) for child in split.children)
        lead = _LEAD * (self.target - node.dual.bound)
        return [barred, taken] if taken.dual.bound <= barred.dual.bound + lead else [taken, barred]

    def _settle_all(self, nodes: list[Node]) -> None:
        self._incumbent.share_time()
        duals = [node.dual for node in nodes]
        if self._incumbent.run.threads == 1:
            list(map(self._settle, duals))
        else:
            with ThreadPoolExecutor(len(duals)) as pool:
                list(pool.map(self._settle, duals))

    def _settle(self, dual: DualBound) -> None:
        """Iterate until the bound passes the target, or is unlikely to."""
        while dual.bound <= self.target and dual.iterations < _MOST_ITERATIONS:
            dual.advance(_STEPS)
            dual.shrink(self.target)
            self._incumbent.require_time()
            gap = self.target - dual.bound
            if (
                dual.iterations >= _LEAST_ITERATIONS
                and dual.bound - dual.history[len(dual.history) // 2] < _LEAST_PROGRESS * gap
                and dual.bound - dual.latest < _UNSTEADY * gap
                and dual.estimate - dual.bound < _UNSETTLED * gap
            ):
                return
