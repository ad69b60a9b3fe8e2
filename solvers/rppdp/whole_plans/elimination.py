"""An order in which to eliminate the clusters, and the tree of buckets that it gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from optbench.problems.rppdp.types import Instance

from .network import UnsuitedError

_ATTEMPTS = 12
_LARGEST = 10**15
"""Entries of all exact tables. Listings get nowhere on more, and their keys could overflow."""


@dataclass
class Bucket:
    cluster: int
    context: list[int]
    """The later clusters on which the cost of this one and of all below it depends, in order."""
    routes: list[int] = field(default_factory=list)
    """Those whose other end is in the context."""
    children: list["Bucket"] = field(default_factory=list)
    count: int = 1
    """Of the buckets below it, and itself."""


def buckets_of(instance: Instance, between_steps: Callable[[], None]) -> list[Bucket]:
    """In the order of elimination, which ends with t and s. The last is the root."""
    rng = np.random.default_rng(0)
    attempts = []
    for _ in range(_ATTEMPTS):
        between_steps()
        attempts.append(_greedy_order(instance, rng))
    size, order = min(attempts)
    if size > _LARGEST:
        raise UnsuitedError
    rank = {cluster: at for at, cluster in enumerate([*order, instance.finish, instance.start])}
    buckets = [Bucket(cluster, []) for cluster in rank]
    contexts: list[set[int]] = [{instance.start} for _ in rank]
    for route, ends in enumerate(instance.order):
        first, last = sorted(ends, key=rank.__getitem__)
        buckets[rank[first]].routes.append(route)
        contexts[rank[first]].add(last)
    for bucket, context in zip(buckets[:-1], contexts, strict=False):
        bucket.context = sorted(context, key=rank.__getitem__)
        parent = rank[bucket.context[0]]
        contexts[parent].update(bucket.context[1:])
        buckets[parent].children.append(bucket)
        buckets[parent].count += bucket.count
    return buckets


def _greedy_order(instance: Instance, rng: np.random.Generator) -> tuple[int, list[int]]:
    """The summed sizes of its tables, and an order that always adds about the fewest chords."""
    sizes = np.array([len(cluster) for cluster in instance.clusters])
    left = np.array(instance.production_clusters, np.int64)
    meets = np.zeros((len(sizes), len(sizes)), bool)
    meets[tuple(np.transpose(instance.order))] = True
    meets = (meets | meets.T)[np.ix_(left, left)]
    total, order = 0, []
    while len(left):
        weighted = meets * np.log(sizes[left])
        apart = ~meets & ~np.eye(len(left), dtype=bool)
        chords = (weighted @ apart * weighted).sum(axis=1) + 0.01 * weighted.sum(axis=1)
        chosen = int(np.argmin(chords * rng.uniform(1, 1.5, len(left))))
        around, rest = meets[chosen], np.arange(len(left)) != chosen
        total += math.prod(sizes[left[around | ~rest]].tolist())
        order.append(int(left[chosen]))
        meets, left = (meets | np.outer(around, around) & apart)[np.ix_(rest, rest)], left[rest]
    return total, order
