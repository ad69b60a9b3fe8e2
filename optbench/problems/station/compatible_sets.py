"""The maximal sets of pairwise compatible routes: the paper's N_1 to N_v."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from optbench.problems.station.types import Route


def maximal_sets(routes: Sequence[Route], deadline: float = math.inf) -> Iterator[tuple[int, ...]]:
    """Each set once, as indices into ``routes``. Their number can grow exponentially.

    Bron and Kerbosch's search with a pivot, on sets held as bits. Raises TimeoutError at the
    ``time.monotonic`` deadline.
    """
    users: dict[str, int] = defaultdict(int)
    for at, route in enumerate(routes):
        for passage in route:
            users[passage.element] |= 1 << at
    conflicts = [reduce(or_, (users[passage.element] for passage in route)) for route in routes]
    waiting = [(0, (1 << len(routes)) - 1, 0)] if routes else []
    while waiting:
        if time.monotonic() > deadline:
            raise TimeoutError
        chosen, candidates, tried = waiting.pop()
        if not candidates | tried:
            yield tuple(_members(chosen))
            continue
        # A maximal set holds the pivot, or a route that conflicts with it.
        by_pivot = (candidates & conflicts[at] for at in _members(candidates | tried))
        branches = []
        for at in _members(min(by_pivot, key=int.bit_count)):
            branches.append((chosen | 1 << at, candidates & ~conflicts[at], tried & ~conflicts[at]))
            candidates, tried = candidates & ~(1 << at), tried | 1 << at
        waiting += reversed(branches)


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
