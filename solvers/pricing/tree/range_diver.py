"""One thread's work on the tree over price ranges."""

import time

import numpy as np

from ..common.market import Floats
from ..common.pace import Pace
from .bound_kernels import BOUND, RADIUS, new_workspace, root_node
from .frontier import MOST_BYTES, Frontier
from .incumbent import Incumbent
from .tree_kernels import explore
from .walk import Walk

_STACK_DEPTH = 200


class RangeDiver:
    """Searches depth first below the best node for a slice of time, and puts back what is left."""

    def __init__(self, incumbent: Incumbent, frontier: Frontier[Floats], walk: Walk) -> None:
        self._incumbent, self._frontier, self._walk = incumbent, frontier, walk
        market = incumbent.market
        self._stack = np.empty((_STACK_DEPTH, len(root_node(market.reach))))
        self._workspace = new_workspace(market.reach, market.facilities)
        self._found = np.empty(market.site_count)
        self._size, self._pace = 0, Pace()

    def advance(self) -> int:
        """Returns the number of nodes visited, which is 0 if none was waiting."""
        incumbent, stack = self._incumbent, self._stack
        if not self._size:
            if (node := self._frontier.take()) is None:
                return 0
            stack[0], self._size = node, 1
        before = time.monotonic()
        self._size, visited, has_found = explore(
            self._workspace, *incumbent.goal(), stack, self._size, self._pace.amount, self._found
        )
        self._pace.adapt(visited, time.monotonic() - before)
        if has_found:
            incumbent.consider(incumbent.market.offer(self._found))
            self._walk.restart()
        is_full = len(self._frontier) * stack[0].nbytes > MOST_BYTES
        if not (is_full and 0 < self._size < len(stack)):
            self._give_back()
        return visited

    def leave(self) -> None:
        """Give back the nodes that were kept because the frontier had used up its memory."""
        if self._size:
            self._give_back()

    def _give_back(self) -> None:
        self._frontier.give_back(
            (self._incumbent.objective_bound(node[BOUND], node[RADIUS]), node.copy())
            for node in self._stack[: self._size]
        )
        self._size = 0
