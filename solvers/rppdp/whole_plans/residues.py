"""Writes a priced plan's cost as a bound plus tables that are never negative.

A bucket whose table would be too large is split into several, the *mini-buckets*, which then trade
costs until they nearly agree. The tables hold whole numbers, so trading loses nothing.
"""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel

from ..model.route_arcs import Floats, Indices
from .choices import Places
from .elimination import Bucket
from .network import Network

_MOST_RESIDUE = 2**29
"""Of a whole plan, so that trading cannot overflow. Dearer pairs count for less than they cost."""
_RUN = 256
"""Entries in the inner loop over a table."""
View = tuple[Places, Places, int]
"""Maps a table's entries to a smaller one's: offsets by run and within a run, and its size."""


@dataclass(frozen=True)
class Table:
    scope: list[int]
    """Its clusters. The last varies fastest, and is the first to be eliminated."""
    entries: slice


class _Link(NamedTuple):
    """Two tables that trade costs over the clusters which they share."""

    table: Table
    view: View
    other: Table
    other_view: View
    is_upward: bool
    """Whether the other table belongs to a later bucket, and not to the same."""


class Residues:
    """A plan costs at least ``floor`` plus ``unit`` times its entries in all tables.

    The entries of a bucket and of all below it never add up to less than 0.
    """

    def __init__(
        self,
        network: Network,
        buckets: list[Bucket],
        room: int,
        unit: float,
        between_steps: Callable[[], None],
    ) -> None:
        """``room`` is the most entries of a table."""
        self._network, self.unit, self.floor = network, unit, 0.0
        self._between_steps = between_steps
        self._rank = {bucket.cluster: at for at, bucket in enumerate(buckets)}
        self.tables: dict[int, list[Table]] = {}
        """By the cluster of their bucket."""
        self._homes: dict[int, tuple[Table, View]] = {}
        self._links: list[_Link] = []
        self._entries = 0
        waiting: dict[int, list[tuple[set[int], Table | int]]] = {at: [] for at in self._rank}
        for bucket in buckets:
            parts = [(set(network.instance.order[route]), route) for route in bucket.routes]
            tables = self._split(bucket.cluster, [*waiting[bucket.cluster], *parts], room)
            self.tables[bucket.cluster] = tables
            for one, other in combinations(tables, 2):
                self._link(one, other, is_upward=False)
            for table in tables if bucket.context else []:
                waiting[table.scope[-2]].append((set(table.scope[:-1]), table))
        self._links.sort(key=lambda link: (self._rank[link.table.scope[-1]], link.is_upward))
        self.values = np.zeros(self._entries, np.int32)
        """Of all tables in turn. The last has one entry."""
        self.joints = self._joints(buckets)
        """By cluster, the buckets where a narrow context separates split ones."""
        self._held, self._settled = np.zeros(len(network.direct), np.int32), 0

    def copy(self) -> "Residues":
        twin = copy(self)
        twin.values, twin._held = self.values.copy(), self._held.copy()
        return twin

    def reprice(
        self,
        leaves: Floats,
        share: float,
        rounds: int = 0,
        below: Callable[[Bucket], Places] | None = None,
    ) -> None:
        """Take in new prices, trade for some rounds, and move all that is certain into the floor.

        ``below`` bounds the entries of a joint and of the buckets below it, for each context.
        """
        if (least := self._hold(leaves, share)) == math.inf:
            self.floor = least
            return
        for _ in range(rounds):
            for link in (*reversed(self._links), *self._links):
                self._move(link, self._surplus(link))
        for link in self._links:
            own, cluster = self.values[link.table.entries], link.table.scope[-1]
            self._move(link, _least(own, link.view) if link.is_upward else self._surplus(link))
            if below and cluster in self.joints:
                self._move(link, below(self.joints[cluster]))
        self._settled += int(self.values[-1])
        self.values[-1] = 0
        self.floor = least + self.unit * self._settled

    def above_joints(self) -> dict[int, Places]:
        """For each context of each joint, about the least that the other tables add."""
        if not self.joints:
            return {}
        values, above = self.values.copy(), {}
        for link in reversed(self._links):
            if link.is_upward:
                least = _least(values[link.other.entries], link.other_view)
                _add(values[link.table.entries], link.view, least)
                if link.table.scope[-1] in self.joints:
                    above[link.table.scope[-1]] = least
        return above

    def _hold(self, leaves: Floats, share: float) -> float:
        """Puts each route's priced costs beyond the least into its table, and sums the least."""
        network, instance = self._network, self._network.instance
        costs, is_charged, least = network.pair_costs(leaves, share), set[int](), []
        for route, ends in enumerate(instance.order):
            pairs = slice(*network.first_pair[route : route + 2])
            table = costs[pairs].reshape(network.sizes[list(ends)])
            for cluster, by_vertex in zip(ends, (table, table.T), strict=True):
                if cluster not in is_charged:
                    by_vertex += leaves[instance.clusters[cluster], None]
            is_charged.update(ends)
            least.append(table.min())
            if least[-1] == math.inf:
                break
            beyond = (costs[pairs] - least[-1]) / self.unit
            whole = np.minimum(beyond, _MOST_RESIDUE // len(instance.order)).astype(np.int32)
            home, view = self._homes[route]
            _add(self.values[home.entries], view, whole - self._held[pairs])
            self._held[pairs] = whole
        return math.fsum(least)

    def _surplus(self, link: _Link) -> Places:
        """What evens out the two tables' least costs."""
        own, others = self.values[link.table.entries], self.values[link.other.entries]
        return (_least(own, link.view) - _least(others, link.other_view)) >> 1

    def _move(self, link: _Link, amounts: Places) -> None:
        self._between_steps()
        _add(self.values[link.table.entries], link.view, -amounts)
        _add(self.values[link.other.entries], link.other_view, amounts)

    def _joints(self, buckets: list[Bucket]) -> dict[int, Bucket]:
        is_split = {bucket.cluster: len(self.tables[bucket.cluster]) > 1 for bucket in buckets}
        hangs_on_split = {buckets[-1].cluster: False}
        for bucket in reversed(buckets):
            for child in bucket.children:
                hangs_on_split[child.cluster] = hangs_on_split[at := bucket.cluster] or is_split[at]
        joints, carries_split = {}, dict(is_split)
        for parent in buckets:
            for child in parent.children:
                at, size = child.cluster, self._size(set(child.context))
                is_whole = not is_split[at] and len(self.tables[at][0].scope) > len(child.context)
                is_narrow = size <= self._size(set(parent.context))
                if carries_split[at] and hangs_on_split[at] and is_whole and is_narrow:
                    joints[at] = child
                else:
                    carries_split[parent.cluster] |= carries_split[at]
        return joints

    def _split(
        self, cluster: int, parts: list[tuple[set[int], Table | int]], room: int
    ) -> list[Table]:
        """Packs routes and the tables of earlier buckets, the largest first."""
        groups: list[tuple[set[int], list[Table | int]]] = []
        for scope, part in sorted(parts, key=lambda part: -self._size(part[0])):
            fitting = [group for group in groups if self._size(group[0] | scope) <= room]
            if not fitting:
                groups.append(({cluster, self._network.instance.start} | scope, []))
            best = min(fitting, key=lambda g: self._size(scope - g[0]), default=groups[-1])
            best[0].update(scope)
            best[1].append(part)
        tables = []
        for scope, members in groups:
            entries = slice(self._entries, self._entries + self._size(scope))
            table = Table(sorted(scope, key=lambda at: -self._rank[at]), entries)
            self._entries = entries.stop
            for part in members:
                if isinstance(part, Table):
                    self._link(part, table, is_upward=True)
                else:
                    ends = list(self._network.instance.order[part])
                    self._homes[part] = table, self._view(table, ends)
            tables.append(table)
        return tables

    def _link(self, one: Table, other: Table, *, is_upward: bool) -> None:
        shared = [cluster for cluster in one.scope if cluster in other.scope]
        views = self._view(one, shared), self._view(other, shared)
        self._links.append(_Link(one, views[0], other, views[1], is_upward))

    def _size(self, scope: set[int]) -> int:
        return math.prod(int(self._network.sizes[cluster]) for cluster in scope)

    def _view(self, table: Table, scope: list[int]) -> View:
        sizes = self._network.sizes
        steps, parts = strides(sizes, scope), [np.zeros(1, np.int32), np.zeros(1, np.int32)]
        for cluster in reversed(table.scope):
            part = int(len(parts[1]) < _RUN)
            offsets = np.arange(sizes[cluster]) * steps[cluster]
            parts[part] = np.add.outer(offsets, parts[part]).ravel().astype(np.int32)
        return parts[0], parts[1], self._size(set(scope))


def strides(sizes: Indices, scope: list[int]) -> Indices:
    """By cluster, its step in a table over this scope, in which the last varies fastest."""
    steps = np.zeros(len(sizes), np.int64)
    steps[scope] = np.cumprod([1, *sizes[scope[:0:-1]]])[::-1][: len(scope)]
    return steps


@kernel
def _least(values: Places, view: View) -> Places:
    runs, within, size = view
    least = np.full(size, np.iinfo(np.int32).max, np.int32)
    for run in range(len(runs)):
        own, first = values[run * len(within) :], runs[run]
        for at in range(len(within)):
            place = np.uint32(first + within[at])
            least[place] = min(least[place], own[at])
    return least


@kernel
def _add(values: Places, view: View, amounts: Places) -> None:
    runs, within, _ = view
    for run in range(len(runs)):
        own, first = values[run * len(within) :], runs[run]
        for at in range(len(within)):
            own[at] += amounts[np.uint32(first + within[at])]
