"""The run from which a node's finish times repeat, and their period: found with proof.

Let L be a common period of a node's inputs and kits, and s the mean interval of the slowest of
them. If t(k + L) = t(k) + sL holds for L runs in a row after the inputs have settled, the slowest
has taken over, and it holds for ever. The search doubles its horizon until it sees that.
"""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from optbench.problems.conveyor.simulation import (
    Ticks,
    finish_times,
    input_counts,
    ticks_per_unit,
    widened,
)
from optbench.problems.conveyor.structure import input_runs
from optbench.problems.conveyor.types import Instance, Node

MOST_RUNS_SEARCHED = 1_000_000


@dataclass(frozen=True)
class SteadyState:
    """t(k + period) = t(k) + advance for all k >= run, with the least such period and run."""

    first_finish: Fraction
    """t0."""
    run: int
    """ks, counted from 0."""
    time: Fraction
    """ts = t(ks)."""
    advance: Fraction
    """D."""
    period: int
    """T."""


@dataclass(frozen=True)
class _Repeating:
    """An endless sequence of times: ``head`` ends with its first whole period."""

    head: Ticks
    period: int
    advance: int

    @property
    def settled(self) -> int:
        return len(self.head) - self.period

    def first(self, count: int) -> Ticks:
        repeats = max(0, count - self.settled) // self.period + 1
        largest = int(self.head[-1]) + repeats * self.advance
        shifts = widened(np.arange(repeats), largest)[:, None] * self.advance
        return np.append(self.head[: self.settled], self.head[self.settled :] + shifts)[:count]


def steady_states(instance: Instance, kits: Mapping[str, int]) -> dict[str, SteadyState]:
    """Lacks the nodes that MOST_RUNS_SEARCHED runs do not decide, and those after them."""
    scale, states = ticks_per_unit(instance), {}
    held: dict[str, _Repeating] = {}
    readers = Counter(name for node in instance.order for name in node.after)
    for node in instance.order:
        inputs = [held[name] for name in node.after if name in held]
        for name in node.after:
            readers[name] -= 1
            if not readers[name]:
                held.pop(name, None)
        if len(inputs) == len(node.after) and (
            times := _settle(node, inputs, kits.get(node.name, 1), scale)
        ):
            held[node.name] = times
            first, settled = (Fraction(int(times.head[k]), scale) for k in (0, times.settled))
            advance = Fraction(times.advance, scale)
            states[node.name] = SteadyState(first, times.settled, settled, advance, times.period)
    return states


def steady_start(instance: Instance, states: Mapping[str, SteadyState]) -> tuple[int, Fraction]:
    """The paper's ks and ts for the whole conveyor, from the states of all its nodes.

    A node's run k belongs to item floor(k / omega), both counted from 0.
    """
    items = (state.run // instance.multiplicities[name] for name, state in states.items())
    return max(items), max(state.time for state in states.values())


def _settle(node: Node, inputs: list[_Repeating], kits: int, scale: int) -> _Repeating | None:
    ratio = input_runs(node)
    kits = kits if node.run_time else 1
    window = math.lcm(kits, *((each.period / ratio).numerator for each in inputs))
    intervals = [ratio * each.advance / each.period for each in inputs]
    advance = int(window * max([node.run_time * scale / kits, *intervals]))
    inputs_settled = max((math.ceil((each.settled + 1) / ratio) for each in inputs), default=0)
    count = inputs_settled + kits + 2 * window
    limit = MOST_RUNS_SEARCHED // max(math.ceil(ratio), 1)
    while count <= limit:
        used = zip(inputs, input_counts(node, count), strict=True)
        times = finish_times(node, [each.first(runs) for each, runs in used], count, kits, scale)
        times = widened(times, advance)
        if (times[-window:] - times[-2 * window : -window] == advance).all():
            return _shortest(times, window, advance)
        if count == limit:
            break
        count = min(2 * count, limit)
    return None


def _shortest(times: Ticks, window: int, advance: int) -> _Repeating:
    intervals = np.diff(times[-window - 1 :])
    small = [size for size in range(1, math.isqrt(window) + 1) if window % size == 0]
    divisors = small + [window // size for size in reversed(small)]
    period = next(size for size in divisors if (intervals[size:] == intervals[:-size]).all())
    advance //= window // period
    irregular = np.flatnonzero(times[period:] - times[:-period] != advance)
    settled = int(irregular[-1]) + 1 if len(irregular) else 0
    return _Repeating(times[: settled + period].copy(), period, advance)
