"""Orders each column from bottom to top so that no two links cross.

An item of a column is an element in it, or a link that passes through it. The elements are the
items from 0, and the links follow them.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..common.network import Integers

_MOST_PAIRS = 4_000_000


class Embedding:
    """``order`` lists each column's items from the bottom, and ``exits`` each element's links."""

    def __init__(self, order: list[list[int]], exits: list[list[int]]) -> None:
        self.order, self.exits = order, exits


def embed(columns: Sequence[int], links: Sequence[tuple[int, int]]) -> Embedding | None:
    """Draws column by column. What it returns is free of crossings, but it may miss a drawing."""
    count = len(columns)
    place = np.array([*columns, *[-1] * len(links)])
    ends = np.array(links, np.int64).reshape(-1, 2)
    gaps = [
        np.flatnonzero((place[ends[:, 0]] <= column) & (column < place[ends[:, 1]]))
        for column in range(max(columns))
    ]
    if sum(len(gap) ** 2 for gap in gaps) > _MOST_PAIRS:
        return None
    sides = _Sides(place, ends, gaps)
    exits: list[list[int]] = [[] for _ in columns]
    for link, (west, _) in enumerate(links, start=count):
        exits[west].append(link)
    sources: list[list[int]] = [[] for _ in range(len(gaps) + 1)]
    for element in sorted(set(range(count)).difference(east for _, east in links)):
        sources[columns[element]].append(element)

    order: list[list[int]] = []
    running: list[int] = []
    for column, new in enumerate(sources):
        heads = ((link, links[link - count][1]) for link in running)
        met = (head if columns[head] == column else link for link, head in heads)
        items = [item for item, _ in groupby(met)]
        if len(set(items)) < len(items) or not all(sides.insert(each, items) for each in new):
            return None
        for item in items:
            if item < count and len(exits[item]) == 2:
                lower = exits[item][:1]
                sides.insert(exits[item][1], lower)
                exits[item] = lower
        order.append(items)
        running = [link for item in items for link in (exits[item] if item < count else [item])]
    return Embedding(order, exits)


class _Sides:
    """The statements "a lies below b", in classes that are true or false together.

    Two links that do not cross lie to each other as their items do, in the columns on both sides.
    """

    def __init__(self, place: Integers, ends: Integers, gaps: list[Integers]) -> None:
        self._size, first_link = len(place), len(place) - len(ends)
        equal = [np.empty((2, 0), np.int64)]
        for column, gap in enumerate(gaps):
            links = first_link + gap
            for side, end in enumerate(ends[gap].T):
                items = np.where(place[end] == column + side, end, links)
                is_element = items < first_link
                one, other = np.nonzero(
                    (is_element[:, None] | is_element) & (items[:, None] != items)
                )
                equal.append(np.array([it[one] * self._size + it[other] for it in (links, items)]))
        self._pairs, numbers = np.unique(np.hstack(equal), return_inverse=True)
        shape = len(self._pairs), len(self._pairs)
        graph = sparse.coo_array((np.ones(numbers.shape[1]), tuple(numbers)), shape=shape)
        self._classes = connected_components(graph, directed=False)[1]
        self._true: set[int] = set()

    def insert(self, new: int, items: list[int]) -> bool:
        """Puts it as high among the items as earlier choices allow, if they allow any place."""
        others = np.array(items, np.int64)
        above, below = (
            self._class(others * self._size + new),
            self._class(new * self._size + others),
        )
        highest = next((at for at, it in enumerate(below) if it in self._true), len(items))
        for at in range(highest, -1, -1):
            claims = {*above[:at], *below[at:]} - {None}
            denials = {*below[:at], *above[at:]}
            if denials.isdisjoint(self._true) and denials.isdisjoint(claims):
                self._true.update(claim for claim in claims if claim is not None)
                items.insert(at, new)
                return True
        return False

    def _class(self, pairs: Integers) -> list[int | None]:
        found = np.searchsorted(self._pairs, pairs)
        return [
            int(self._classes[at]) if at < len(self._pairs) and self._pairs[at] == pair else None
            for at, pair in zip(found.tolist(), pairs.tolist(), strict=True)
        ]
