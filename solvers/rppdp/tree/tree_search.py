"""Branch and bound for the solutions within a target. A backend gets the nodes that stall."""

import math
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial

from ..bounds.crew import Crew
from ..plans.plan_program import PlanProgram
from ..plans.settling import Aim, Settler
from .branching import Brancher, Node, Split
from .incumbent import Incumbent, OutOfTimeError
from .leaves import Leaves, ProgramLeaf

_PLUNGE = 0.3
"""The share of the gap by which the latest node may be worse than the best, and still go on."""
_ROOM = 1_200_000_000
"""Bytes for the open and parked nodes."""
_LARGE_NODE = 50_000
"""Coefficients. Threads share the iterations of a larger node, and spare the tree some guesses."""
_LEAD = 0.05
"""Taking a vertex decides more than barring it, and goes first unless worse by this share."""


class UndecidedError(Exception):
    """A node cannot be split, and the backend's answer on it is in doubt."""


class ImpatientError(Exception):
    """The tree has had its time."""


class TreeSearch:
    """Other threads only split nodes; heuristics, backends and reports stay with the caller's."""

    def __init__(
        self,
        program: PlanProgram,
        brancher: Brancher,
        leaves: Leaves,
        incumbent: Incumbent,
        until: float,
    ) -> None:
        """It gives up when the incumbent's ``proof_seconds`` pass ``until``."""
        self._program, self._brancher, self._incumbent = program, brancher, incumbent
        self._leaves, self._until = leaves, until
        self._settler = Settler(program.root, self._require_time)
        self._target, self._horizon = program.target, -math.inf
        self._open: list[Node] = []
        self._parked = [Node(program.root, tuple(range(program.plans)), is_rough=True)]
        """The nodes beyond the horizon."""
        self._running: dict[Future[Split | None], tuple[Node, Aim]] = {}
        self._has_ended = False

    @property
    def target(self) -> float:
        return min(self._target, self._incumbent.cutoff)

    @property
    def _aim(self) -> Aim:
        return Aim(min(self._horizon, self.target), self.target)

    def exhaust(self, horizon: float = math.inf) -> None:
        """Finds the best solution within the horizon, or lifts the bound above it.

        The next call goes on from there, with a horizon up to ``target``.
        """
        self._horizon, threads = horizon, self._incumbent.run.threads
        parked, self._parked, self._has_ended = self._parked, [], False
        self._keep(sorted(parked, key=lambda node: -node.dual.bound))
        if threads > 1:
            self._search_in_parallel(threads)
        while self._open:
            self._run_heuristics(node := self._next())
            if node.dual.bound <= self.target:
                self._take(node, aim := self._aim, self._split(node, aim))
        least = min((node.dual.bound for node in self._parked), default=math.inf)
        self._incumbent.prove(self._incumbent.above(self._aim.horizon))
        self._incumbent.prove(min(least, self._incumbent.above(self.target)))

    def _search_in_parallel(self, threads: int) -> None:
        """Threads without a node of their own help with the iterations of the others."""
        running, settler = self._running, self._settler
        with Crew(threads) as settler.crew, ThreadPoolExecutor(threads) as pool:
            try:
                while self._open or running:
                    if self._open and self._threads_taken() < threads:
                        self._start(self._next(), pool, has_spare=len(running) < threads - 1)
                        continue
                    settler.idle_threads = threads // len(running) - 1
                    done = wait(running, return_when=FIRST_COMPLETED).done
                    settler.idle_threads = 0
                    for future in done:
                        self._take(*running.pop(future), future.result())
            finally:
                self._has_ended = True

    def _threads_taken(self) -> int:
        sheets = (node.dual.sheet for node, _ in self._running.values())
        return sum(1 + (len(sheet.program.by_row[1]) > _LARGE_NODE) for sheet in sheets)

    def _start(self, node: Node, pool: ThreadPoolExecutor, *, has_spare: bool) -> None:
        """With a thread to spare, the heuristics run beside the split."""
        if not has_spare:
            self._run_heuristics(node)
        if node.dual.bound <= self.target:
            aim = self._aim
            self._running[pool.submit(self._split, node, aim)] = node, aim
        if has_spare:
            self._run_heuristics(node)

    def _next(self) -> Node:
        """The latest node while it is promising or memory is short, or else the best."""
        incumbent, nodes = self._incumbent, self._open
        bounds, has_room = [node.dual.bound for node in nodes], self._make_room()
        least, horizon = min(bounds), self._aim.horizon
        incumbent.prove(min(horizon, least, *(n.dual.bound for n, _ in self._running.values())))
        is_promising = bounds[-1] <= least + _PLUNGE * (horizon - least)
        if is_promising or bounds[-1] > horizon or not has_room:
            return nodes.pop()
        return nodes.pop(bounds.index(least))

    def _run_heuristics(self, node: Node) -> None:
        self._incumbent.share_time()
        if self._incumbent.proof_seconds > self._until:
            raise ImpatientError
        if node.dual.bound <= self._aim.horizon and not node.is_rough:
            self._incumbent.nodes += 1
            self._incumbent.round(self._program, node.dual)

    def _make_room(self) -> bool:
        """Drops the worst parked nodes, and lowers the target so that none is missed."""
        memory = sum(node.dual.memory for node in (*self._open, *self._parked))
        while memory > _ROOM and self._parked:
            self._parked.sort(key=lambda node: node.dual.bound)
            dual = self._parked.pop().dual
            below = math.nextafter(dual.bound, -math.inf)
            below = math.floor(below) if self._incumbent.is_whole else below
            self._target, memory = min(self._target, below), memory - dual.memory
        return memory <= _ROOM

    def _split(self, node: Node, aim: Aim) -> Split | None:
        """A rough node is only bounded further, and is its own child."""
        dual = node.dual.tightened()
        if node.is_rough or dual.bound > aim.horizon:
            [dual] = self._settler.settle([dual], aim)
            return Split([Node(dual, node.alike)], 0)
        return self._brancher.split(self._program, replace(node, dual=dual), aim, self._settler)

    def _take(self, node: Node, aim: Aim, split: Split | None) -> None:
        """Open the children, the more promising last."""
        leaves, horizon = self._leaves, aim.horizon
        leaf = partial(ProgramLeaf, self._program, node.dual, self._incumbent)
        stall = (
            max(split.stall, leaves.least_stall(node.dual)) if split and not node.is_rough else 0
        )
        stalls = node.stalls + stall
        if not split and not leaves.close(leaf(), horizon):
            raise UndecidedError
        if not split or (stall and leaves.attempt(leaf(), horizon, stalls)):
            self._keep(
                [replace(node, dual=replace(node.dual, bound=self._incumbent.above(horizon)))]
            )
            return
        children = [
            replace(child, stalls=stalls, is_rough=child.dual.bound > horizon)
            for child in split.children
        ]
        if children[-1].dual.bound > children[0].dual.bound + _LEAD * (horizon - node.dual.bound):
            children.reverse()
        self._keep(children)

    def _keep(self, nodes: list[Node]) -> None:
        horizon, target = self._aim
        self._open += [node for node in nodes if node.dual.bound <= horizon]
        self._parked += [node for node in nodes if horizon < node.dual.bound <= target]

    def _require_time(self) -> None:
        self._incumbent.require_time()
        if self._has_ended:
            raise OutOfTimeError
