"""Guesses which of an element's two exits, or entries, is the lower one in a flat drawing.

The tracks from a fork to their first meeting enclose a face, which every other link leaves
outwards. Near a crossing some faces are false, and the others outvote them.
"""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

Ends = Sequence[tuple[int, int]]
"""By link, its western and eastern element. Elements are numbered from west to east."""
_MOST_VISITS, _ITERATIONS = 500, 20


def ordered_links(count: int, ends: Ends) -> tuple[list[list[int]], list[list[int]]]:
    """By element, its exits and its entries, the lower one first."""
    lists: list[list[int]] = [[] for _ in range(2 * count)]
    for link, (west, east) in enumerate(ends):
        lists[west].append(link)
        lists[count + east].append(link)
    votes = []
    for fork in range(count):
        for side, path in _face(fork, lists, ends):
            for at, link in enumerate(path):
                west, east = ends[link]
                for place, is_tip in ((west, not at), (count + east, at == len(path) - 1)):
                    if len(lists[place]) == 2 and place != fork:
                        agrees = (lists[place].index(link) == side) == is_tip
                        votes.append((fork, place, (1 if agrees else -1) / len(path)))
    one, other, weights = np.array(votes).reshape(-1, 3).T
    ties = sparse.coo_array((weights, (one.astype(int), other.astype(int))), (2 * count,) * 2)
    # Inverse iteration finds the signs that agree best, in each connected part.
    strength = sparse.diags_array(abs(ties).sum(axis=0) + abs(ties).sum(axis=1) + 1e-6)
    factors = splu(sparse.csc_array(strength - ties - ties.T))
    signs = np.random.default_rng(0).random(2 * count)
    for _ in range(_ITERATIONS):
        signs = factors.solve(signs)
        signs /= abs(signs).max()
    lists = [links[::-1] if sign < 0 else links for links, sign in zip(lists, signs, strict=True)]
    return lists[:count], lists[count:]


def _face(fork: int, exits: list[list[int]], ends: Ends) -> Iterator[tuple[int, list[int]]]:
    """By exit of the fork, the shortest way to where the two first meet."""
    if len(exits[fork]) < 2:
        return
    ways: list[dict[int, list[int]]] = [{ends[link][1]: [link]} for link in exits[fork]]
    waiting = sorted(ends[link][1] for link in exits[fork])
    for _ in range(_MOST_VISITS):
        if not waiting:
            return
        element = heappop(waiting)
        if element in ways[0] and element in ways[1]:
            yield from enumerate(way[element] for way in ways)
            return
        own = ways[element in ways[1]]
        for link in exits[element]:
            head, path = ends[link][1], [*own[element], link]
            if head not in own:
                heappush(waiting, head)
            own[head] = min(own.get(head, path), path, key=len)
