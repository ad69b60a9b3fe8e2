"""Branch and bound for the solutions within a target. A backend gets the nodes that stall."""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace

from ..plans.plan_program import PlanProgram
from ..plans.settling import Settler
from .branching import Brancher, Node, Split
from .incumbent import Incumbent, OutOfTimeError
from .leaves import Leaves

_PLUNGE = 0.3
"""The share of the gap by which the latest node may be worse than the best, and still go on."""
_ROOM = 1_200_000_000
"""Bytes for the open nodes."""
_LEAD = 0.05
"""Taking a vertex decides more than barring it, and goes first unless worse by this share."""


class UndecidedError(Exception):
    """A node cannot be split, and the backend's answer on it is in doubt."""


class TreeSearch:
    """Other threads only split nodes; heuristics, backends and reports stay with the caller's."""

    def __init__(
        self, program: PlanProgram, brancher: Brancher, leaves: Leaves, incumbent: Incumbent
    ) -> None:
        self._program, self._brancher, self._incumbent = program, brancher, incumbent
        self._leaves, self.nodes = leaves, 0
        self._settler = Settler(program.root.weight, self._require_time)
        self._open: list[Node] = []
        self._running: dict[Future[Split | None], Node] = {}
        self._has_ended = False

    @property
    def target(self) -> float:
        return min(self._program.target, self._incumbent.cutoff)

    def exhaust(self) -> None:
        """Afterwards no solution within ``target`` is left to find."""
        [root] = self._settler.settle([self._program.root], self.target)
        self._open.append(Node(root, tuple(range(self._program.plans))))
        threads = self._incumbent.run.threads
        with ThreadPoolExecutor(threads) as pool:
            try:
                while self._open or self._running:
                    if not self._open or len(self._running) == threads:
                        for future in wait(self._running, return_when=FIRST_COMPLETED).done:
                            self._take(self._running.pop(future), future.result())
                    elif node := self._next():
                        if threads == 1:
                            self._take(node, self._split(node))
                        else:
                            self._running[pool.submit(self._split, node)] = node
            finally:
                self._has_ended = True

    def _next(self) -> Node | None:
        """The latest node while it is promising or memory is short, or else the best."""
        incumbent, nodes = self._incumbent, self._open
        incumbent.share_time()
        bounds = [node.dual.bound for node in nodes]
        least = min(bounds)
        incumbent.prove(min(self.target, least, *(n.dual.bound for n in self._running.values())))
        is_promising = bounds[-1] <= least + _PLUNGE * (self.target - least)
        if is_promising or bounds[-1] > self.target or sum(n.dual.memory for n in nodes) > _ROOM:
            node = nodes.pop()
        else:
            node = nodes.pop(bounds.index(least))
        self.nodes += 1
        if node.dual.bound <= self.target:
            incumbent.round(self._program, node.dual)
        return node if node.dual.bound <= self.target else None

    def _split(self, node: Node) -> Split | None:
        node = replace(node, dual=node.dual.tightened())
        if node.dual.bound > self.target:
            return Split([], 0)
        return self._brancher.split(self._program, node, self.target, self._settler)

    def _take(self, node: Node, split: Split | None) -> None:
        """Open the children, the more promising last."""
        if not split:
            if not self._leaves.close(self._program, node.dual.tightened()):
                raise UndecidedError
            return
        stalls = node.stalls + split.stall
        if split.stall and self._leaves.attempt(self._program, node.dual.tightened(), stalls):
            return
        children = [replace(child, stalls=stalls) for child in split.children]
        lead = _LEAD * (self.target - node.dual.bound)
        if children and children[1].dual.bound > children[0].dual.bound + lead:
            children.reverse()
        self._open += [child for child in children if child.dual.bound <= self.target]

    def _require_time(self) -> None:
        self._incumbent.require_time()
        if self._has_ended:
            raise OutOfTimeError
