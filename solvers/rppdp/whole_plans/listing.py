"""Lists the cheap plans at given prices, as a graph of choices that shares their common parts."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

from ..model.route_arcs import Indices
from .choices import Choices, Places
from .elimination import Bucket
from .network import Network
from .residues import Residues, Table, strides

Digits = NDArray[np.uint8]
"""By row, the positions of some clusters' vertices."""
_ALL, _NEVER = 2**40, 2**41
"""More than any residue, and the residue of a context without a choice."""
_MOST_BELOW = 2**20
"""Keeps a table from overflowing where no choice was found."""
_MOST_ARCS = 3_000_000
_USUAL_CLUSTER = 10
"""Widths shrink for larger clusters, whose choices take more memory."""
_BATCH = 80_000
"""Choices of a bucket that go down the tree together, and share what they have in common."""


class _Lookup(NamedTuple):
    """The tables of some buckets, and their steps for each digit of a row."""

    first_table: Indices
    widths: Indices
    """By bucket, the size of its cluster."""
    offsets: Indices
    steps: Indices


class Listing:
    """One search through the buckets. It finds every choice whose residue is below ``reach``."""

    def __init__(
        self,
        network: Network,
        residues: Residues,
        most: float,
        width: float,
        between_steps: Callable[[], None],
    ) -> None:
        """It looks for residues below ``most``, and a bucket keeps ``width`` choices."""
        self._network, self._residues, self._between_steps = network, residues, between_steps
        crowding = max(network.sizes.max() / _USUAL_CLUSTER, 1)
        self._width = width / crowding
        self._batch = int(self._width if width < math.inf else _BATCH / crowding)
        self._most = int(min(max(most, 0), _ALL))
        self.reach: float = self._most if most < _ALL else math.inf
        self.load = 0.0
        """The most choices that a bucket had, in widths."""
        self._parts: list[tuple[np.ndarray, ...]] = []
        """Of the graph, if one is wanted."""
        self._next_node = network.leaf_count + len(network.ways.first_arc) - 1

    def plans(self, root: Bucket) -> Choices:
        ways = self._network.ways
        self._parts = [(np.diff(ways.first_arc), np.diff(ways.first_tail), ways.tails, ways.cost)]
        if self._list(root, np.zeros((1, 0), np.uint8), np.zeros(1, np.int64))[0][0] < 0:
            self._add_arcs(root, np.zeros((0, 1), np.uint8), [], np.zeros(1, np.int64))
        arcs, entries, tails, cost = map(np.concatenate, zip(*self._parts, strict=True))
        self._parts = []
        first_arc, first_tail = (np.r_[0, n].cumsum(dtype=np.int32) for n in (arcs, entries))
        return Choices(first_arc, first_tail, tails, cost)

    def below(self, joint: Bucket, above: Places) -> Places:
        """By context, a bound on the residue down to the next joints; best where above is small."""
        sizes = self._network.sizes[joint.context[::-1]]
        contexts = np.indices(sizes.tolist(), np.uint8).reshape(len(sizes), -1)[::-1].T.copy()
        _, inside = self._list(joint, contexts, above.astype(np.int64))
        return np.minimum(inside, self.reach - above).clip(0, _MOST_BELOW).astype(np.int32)

    def _list(self, bucket: Bucket, contexts: Digits, outside: Indices) -> tuple[Places, Indices]:
        """Adds a node for each context that has a choice. Gives those, and their least residues.

        ``outside`` is at most the residue of the buckets that are not below this one.
        """
        self._between_steps()
        scope, size = [*bucket.context, bucket.cluster], self._network.sizes[bucket.cluster]
        # A bucket of one table has a choice without residue in every context.
        split = [child for child in bucket.children if len(self._tables(child)) > 1]
        lookups = self._lookup([bucket], bucket.context), self._lookup(split, scope)
        kept, totals = _expand(self._residues.values, *lookups, contexts, outside, self._most)
        self.load = max(self.load, len(kept) / self._width)
        if len(kept) > self._width:
            cheapest = np.argpartition(totals, width := int(self._width))
            self.reach = min(self.reach, int(totals[cheapest[width]]))
            kept, totals = (array[np.sort(cheapest[:width])] for array in (kept, totals))
        batches = []
        for first in range(0, max(len(kept), 1), self._batch):
            if first and sum(len(part[-1]) for part in self._parts) > _MOST_ARCS:
                self.reach = min(self.reach, int(totals[first:].min()))
                break
            batch = slice(first, first + self._batch)
            batches.append(self._complete(bucket, contexts, kept[batch], totals[batch]))
        kept, totals, digits, *tails = map(np.concatenate, zip(*batches, strict=True))
        context, nodes = kept // size, np.full(len(contexts), -1, np.int32)
        inside = np.full(len(contexts), _NEVER)
        np.minimum.at(inside, context, totals - outside[context])
        alive, counts = np.unique(context, return_counts=True)
        nodes[alive] = self._next_node + np.arange(len(alive))
        if self._parts:
            self._add_arcs(bucket, digits, tails, counts)
        return nodes, inside

    def _complete(
        self, bucket: Bucket, contexts: Digits, kept: Indices, totals: Indices
    ) -> list[np.ndarray]:
        """The choices that the buckets below can complete, with totals, digits and those nodes."""
        sizes, scope = self._network.sizes, [*bucket.context, bucket.cluster]
        digits, tails = _digits(contexts, kept, sizes[bucket.cluster]), []
        # The child with most below it comes first, since few choices survive that one.
        for child in sorted(bucket.children, key=lambda child: -child.count):
            if not len(kept) or (child.cluster in self._residues.joints and not self._parts):
                tails.append(np.zeros(len(kept), np.int32))
                continue
            totals = totals - _ahead(self._residues.values, self._lookup([child], scope), digits)
            firsts, number, least = _distinct(digits, strides(sizes, child.context)[scope], totals)
            columns = [scope.index(cluster) for cluster in child.context]
            nodes, inside = self._list(child, digits.take(firsts, 0).take(columns, 1), least)
            totals += inside[number]
            left = np.flatnonzero(totals < self._most)
            kept, totals, digits = kept[left], totals[left], digits[left]
            tails = [*(earlier[left] for earlier in tails), nodes[number[left]]]
        return [kept, totals, digits, *tails]

    def _tables(self, bucket: Bucket) -> list[Table]:
        return self._residues.tables[bucket.cluster]

    def _lookup(self, buckets: list[Bucket], scope: list[int]) -> _Lookup:
        sizes, tables = self._network.sizes, [t for bucket in buckets for t in self._tables(bucket)]
        steps = [strides(sizes, table.scope)[scope] for table in tables]
        return _Lookup(
            np.cumsum([0, *(len(self._tables(bucket)) for bucket in buckets)]),
            sizes[[bucket.cluster for bucket in buckets]],
            np.array([table.entries.start for table in tables], np.int64),
            np.array(steps, np.int64).reshape(len(tables), len(scope)),
        )

    def _add_arcs(
        self, bucket: Bucket, digits: Digits, below: list[Places], counts: Indices
    ) -> None:
        network, scope = self._network, [*bucket.context, bucket.cluster]
        vertices, cost = network.instance.clusters[bucket.cluster], np.zeros(len(digits))
        columns = [vertices.astype(np.int32)[digits[:, -1]], *below]
        for route in bucket.routes:
            before, after = network.instance.order[route]
            firsts, lasts = (digits[:, scope.index(end)] for end in (before, after))
            pairs = network.first_pair[route] + firsts * network.sizes[after] + lasts
            columns.append(nodes := network.pair_node[pairs])
            cost += np.where(nodes < 0, network.direct[pairs], 0.0)
        is_tail = (tails := np.column_stack(columns)) >= 0
        self._parts.append((counts, is_tail.sum(axis=1, dtype=np.int32), tails[is_tail], cost))
        self._next_node += len(counts)


@kernel
def _expand(
    values: Places, own: _Lookup, below: _Lookup, contexts: Digits, outside: Indices, most: int
) -> tuple[Indices, Indices]:
    """The choices whose total stays under ``most``, with the least that the next buckets add.

    A choice is numbered by its context, times the cluster's size, plus its vertex's position.
    """
    size, depth, count = own.widths[0], contexts.shape[1], 0
    kept = np.empty(len(contexts) * size, np.int64)
    totals = np.empty_like(kept)
    sums, keys = np.empty(size, np.int64), np.empty(len(own.offsets) + len(below.offsets), np.int64)
    for row in range(len(contexts)):
        for position in range(size):
            sums[position] = outside[row]
        for table in range(len(own.offsets)):
            key = own.offsets[table]
            for at in range(depth):
                key += contexts[row, at] * own.steps[table, at]
            for position in range(size):
                sums[position] += values[np.uint64(key + position)]
        for bucket in range(len(below.widths)):
            first, end, is_keyed = below.first_table[bucket], below.first_table[bucket + 1], False
            for position in range(size):
                if sums[position] >= most:
                    continue
                for table in range(first, first if is_keyed else end):
                    keys[table] = below.offsets[table]
                    for at in range(depth):
                        keys[table] += contexts[row, at] * below.steps[table, at]
                least, is_keyed = _NEVER, True
                for other in range(below.widths[bucket]):
                    total = 0
                    for table in range(first, end):
                        key = keys[table] + position * below.steps[table, depth] + other
                        total += values[np.uint64(key)]
                    least = min(least, total)
                sums[position] += least
        for position in range(size):
            kept[count], totals[count] = row * size + position, sums[position]
            count += sums[position] < most
    return kept[:count].copy(), totals[:count].copy()


@kernel
def _ahead(values: Places, lookup: _Lookup, digits: Digits) -> Indices:
    """For each row, what ``_expand`` has counted for this one bucket."""
    least, sums = np.zeros(len(digits), np.int64), np.empty(lookup.widths[0], np.int64)
    for row in range(len(digits) if len(lookup.offsets) > 1 else 0):
        sums[:] = 0
        for table in range(len(lookup.offsets)):
            key = lookup.offsets[table]
            for at in range(digits.shape[1]):
                key += digits[row, at] * lookup.steps[table, at]
            for position in range(len(sums)):
                sums[position] += values[np.uint64(key + position)]
        least[row] = _NEVER
        for total in sums:
            least[row] = min(least[row], total)
    return least


@kernel
def _digits(contexts: Digits, kept: Indices, size: int) -> Digits:
    digits = np.empty((len(kept), contexts.shape[1] + 1), np.uint8)
    for row in range(len(kept)):
        context, digits[row, -1] = divmod(kept[row], size)
        for at in range(contexts.shape[1]):
            digits[row, at] = contexts[context, at]
    return digits


@kernel
def _distinct(digits: Digits, steps: Indices, totals: Indices) -> tuple[Indices, Places, Indices]:
    """Where each key first occurs, the number of each row's key, and each key's least total."""
    rows, bits, count = len(digits), 1, 0
    while 1 << bits < 2 * rows:
        bits += 1
    slots, numbers = np.full(1 << bits, -1, np.int32), np.empty(rows, np.int32)
    firsts, keys, least = np.empty_like(totals), np.empty_like(totals), np.empty_like(totals)
    for row in range(rows):
        key = 0
        for at in range(len(steps)):
            key += digits[row, at] * steps[at]
        slot = (key * 0x5851F42D4C957F2D >> 64 - bits) & len(slots) - 1
        while slots[slot] >= 0 and keys[slots[slot]] != key:
            slot = (slot + 1) & len(slots) - 1
        if slots[slot] < 0:
            slots[slot], firsts[count], keys[count], least[count] = count, row, key, totals[row]
            count += 1
        numbers[row] = slots[slot]
        least[slots[slot]] = min(least[slots[slot]], totals[row])
    return firsts[:count], numbers, least[:count]
