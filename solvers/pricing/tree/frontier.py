"""The open nodes of one tree."""

import heapq
import itertools
import math
import threading
from collections.abc import Iterable
from typing import Generic, TypeVar

NodeT = TypeVar("NodeT")
MOST_BYTES = 100_000_000
"""Beyond this, threads keep their nodes and search depth first."""


class Frontier(Generic[NodeT]):
    """Threads take the node of highest bound, and later give back what is left of it."""

    def __init__(self, bound: float, root: NodeT) -> None:
        self._lock = threading.Lock()
        self._serial = itertools.count(1)
        self._waiting = [(-bound, 0, root)]
        self._taken: dict[int, float] = {}
        """The bound of the nodes that each thread holds."""

    def __len__(self) -> int:
        return len(self._waiting)

    @property
    def bound(self) -> float:
        """Minus infinity once the tree is exhausted."""
        with self._lock:
            first = [-entry[0] for entry in self._waiting[:1]]
            return max([-math.inf, *first, *self._taken.values()])

    def take(self) -> NodeT | None:
        with self._lock:
            if not self._waiting:
                return None
            negated, _, node = heapq.heappop(self._waiting)
            self._taken[threading.get_ident()] = -negated
            return node

    def give_back(self, nodes: Iterable[tuple[float, NodeT]]) -> None:
        with self._lock:
            for bound, node in nodes:
                heapq.heappush(self._waiting, (-bound, -next(self._serial), node))
            del self._taken[threading.get_ident()]
