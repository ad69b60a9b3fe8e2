"""Lower estimates, linear in the design, of a cycle's least weighted sum of cost and time.

Each is exact at one design, and comes from the multipliers of the tacts.
"""

from typing import NamedTuple

import numpy as np

from optbench.milp.model import Floats, Indices

from ..levels.cycles import Cycle
from ..levels.line import Design, Line, Weights

_BISECTIONS = 36
_NOISE = 1e-9
"""A slope below this share of its cut is rounding, and would make the model too wide to trust."""


class Estimate(NamedTuple):
    """``constant + slopes @ design``."""

    constant: float
    slopes: Floats

    def without_noise(self) -> "Estimate":
        """The constant takes over the negative ones of the tiny slopes."""
        is_noise = np.abs(self.slopes) < _NOISE * abs(self.constant)
        constant = self.constant + np.minimum(self.slopes[is_noise], 0).sum()
        return Estimate(constant, np.where(is_noise, 0, self.slopes))


def optimistic_cycle(line: Line, tariff: int, group: int) -> Cycle:
    """Separate intensities at the rates of aggregated blocks: no design does better."""
    cycle = Cycle(line, (True,) * len(line.members), tariff, group)
    per_tact, cycle.running = line.rates((False,) * len(line.members), tariff)
    cycle.fixed = per_tact * len(cycle.volumes)
    return cycle


def from_multipliers(
    line: Line, cycle: Cycle, design: Design, tariff: int, group: int, weights: Weights
) -> Estimate:
    """With the tacts priced as in a cycle that has the design's rates, the blocks add up."""
    _, prices, _ = cycle.balanced(weights)
    rate = cycle.running @ weights
    if rate > 0:
        prices = prices * rate / prices.sum(axis=1, keepdims=True)
    volumes = cycle.workload.volumes
    is_longest = volumes == cycle.volumes[:, cycle.heads]
    ties = np.array([np.bincount(cycle.heads, row) for row in is_longest])
    charges = ((prices / ties)[:, cycle.heads] * is_longest * volumes).sum(axis=0)

    blocks = len(design)
    apart, joined = (Cycle(line, (flag,) * blocks, tariff, group) for flag in (True, False))
    alone, together = (_least_by_head(each, charges, weights) for each in (apart, joined))
    gains = np.array([alone[m].sum() - together[joined.heads[m[0]]] for m in line.members])
    value = cycle.fixed @ weights + together.sum() + gains @ design

    per_tact, running = (line.tariffs[tariff][1:] @ weights).T
    shortest, longest = (
        (volumes * ends).max(axis=1).sum() for ends in (line.fastest, line.slowest)
    )
    extra = gains + per_tact * len(volumes)
    flips = np.where(design, -extra - running * longest, extra + running * shortest)
    return _around(design, value, flips)


def _around(design: Design, value: float, flips: Floats) -> Estimate:
    """The estimate that is ``value`` at the design and changes by ``flips`` for each flip."""
    return Estimate(float(value + flips @ design), np.where(design, -flips, flips))


def _least_by_head(cycle: Cycle, operation_charges: Floats, weights: Weights) -> Floats:
    """A lower bound on each head's least ``charge * intensity + wear``."""
    charges = np.bincount(cycle.heads, operation_charges)
    heads: Indices = cycle.term_heads
    factors, powers = weights @ cycle.workload.term_factors, cycle.workload.term_powers
    low, high = cycle.fastest, cycle.slowest
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        wear = factors * middle[heads] ** -powers
        slope = charges - np.bincount(heads, powers * wear, len(charges)) / middle
        low, high = np.where(slope < 0, middle, low), np.where(slope < 0, high, middle)
    value = charges * middle + np.bincount(heads, wear, len(charges))
    return value - np.abs(slope) * (high - low)
