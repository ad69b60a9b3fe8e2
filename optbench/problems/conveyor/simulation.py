"""The paper's recursion for the finish times t(i, k), one node at a time over whole arrays."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from optbench.problems.conveyor.types import OPERATIONS, Instance, Node

Ticks = NDArray[np.int64]
"""Times as whole multiples of 1 / ``ticks_per_unit``; Python integers where 64 bits are too few."""

_MOST_RUNS_OF_A_NODE = 10**7
_MOST_RUNS_HELD = 10**8
_MOST_RUNS = 10**9
_SAFE_IN_64_BITS = 1 << 62
_COST_OF_LONG_INTEGERS = 8


class TooLargeError(ValueError):
    """The runs asked for would take too much time or memory."""


def ticks_per_unit(instance: Instance) -> int:
    return math.lcm(*(node.run_time.denominator for node in instance.operations))


def runs_needed(instance: Instance, items: int) -> dict[str, int]:
    """How often each node must run for the final one to run ``items`` times."""
    runs = dict.fromkeys(instance.nodes, 0) | {instance.final.name: items}
    for node in reversed(instance.order):
        for name, count in zip(node.after, input_counts(node, runs[node.name]), strict=True):
            runs[name] = max(runs[name], count)
    return runs


def simulate(
    instance: Instance, kits: Mapping[str, int], items: int
) -> Iterator[tuple[Node, Ticks]]:
    """Each node, inputs first, with the finish times of its runs. Raises TooLargeError."""
    runs, scale = runs_needed(instance, items), ticks_per_unit(instance)
    latest = sum(node.run_time * runs[node.name] for node in instance.operations) * scale
    cost = 1 if latest < _SAFE_IN_64_BITS else _COST_OF_LONG_INTEGERS
    too_large = TooLargeError(f"{items:,} items take too many runs to simulate")
    if cost * max(runs.values()) > _MOST_RUNS_OF_A_NODE or cost * sum(runs.values()) > _MOST_RUNS:
        raise too_large
    held: dict[str, Ticks] = {}
    readers = Counter(name for node in instance.order for name in node.after)
    runs_held = 0
    for node in instance.order:
        if cost * (runs_held := runs_held + runs[node.name]) > _MOST_RUNS_HELD:
            raise too_large
        inputs = [held[name] for name in node.after]
        times = finish_times(node, inputs, runs[node.name], kits.get(node.name, 1), scale)
        held[node.name] = times
        yield node, times
        for name in node.after:
            readers[name] -= 1
            if not readers[name]:
                runs_held -= len(held.pop(name))


def item_times(instance: Instance, kits: Mapping[str, int], items: int) -> Ticks:
    """When each item leaves the conveyor."""
    return next(times for node, times in simulate(instance, kits, items) if node is instance.final)


def input_counts(node: Node, count: int) -> list[int]:
    """The runs of each input that the node's first ``count`` runs wait for."""
    match node.type:
        case "mul":
            return [-(-count // node.factor)]
        case "red":
            return [count * node.factor]
        case "get1":
            return [max(2 * count - 1, 0)]
        case "get2":
            return [2 * count]
        case "put":
            return [(count + 1) // 2, count // 2]
    return [count] * len(node.after)


def finish_times(node: Node, inputs: Sequence[Ticks], count: int, kits: int, scale: int) -> Ticks:
    """t(i, k) for k below ``count``, from the inputs' times."""
    inputs = [times[:used] for times, used in zip(inputs, input_counts(node, count), strict=True)]
    if not count:
        return np.zeros(0, np.int64)
    if node.type in OPERATIONS:
        ready = inputs[0] if inputs else np.zeros(count, np.int64)
        return _operate(ready, int(node.run_time * scale), min(kits, count))
    match node.type:
        case "and":
            return reduce(np.maximum, inputs)
        case "mul":
            return np.repeat(inputs[0], min(node.factor, count))[:count]
        case "red":
            return inputs[0][node.factor - 1 :: node.factor].copy()
        case "get1":
            return inputs[0][::2].copy()
        case "get2":
            return inputs[0][1::2].copy()
    merged = np.empty(count, np.result_type(*inputs))
    merged[::2], merged[1::2] = inputs
    return np.maximum.accumulate(merged)


def widened(times: Ticks, largest: int) -> Ticks:
    """``times`` in a type that can hold ``largest``."""
    return times if largest < _SAFE_IN_64_BITS else times.astype(object)


def _operate(ready: Ticks, duration: int, kits: int) -> Ticks:
    """t(k) = max(ready(k), t(k - x)) + p, so for each kit t - p * turn is a running maximum."""
    turns = -(-len(ready) // kits)
    largest = int(ready[-1]) + turns * duration
    by_kit = np.resize(widened(ready, largest), (turns, kits))
    worked = widened(np.arange(turns), largest)[:, None] * duration
    by_kit -= worked
    np.maximum.accumulate(by_kit, out=by_kit)
    by_kit += worked + duration
    return by_kit.ravel()[: len(ready)]
