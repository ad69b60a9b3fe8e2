"""Minimises the largest power ``|x - centre|^2 - radius^2`` by an active-set method.

The dual gives the balls weights that sum to 1; its value is the weighted power at the weighted
mean of the centres. The balls of positive weight keep affinely independent centres and equal
powers, and the ball of largest power joins them until none exceeds theirs.
"""

from dataclasses import dataclass

import numpy as np

from optbench.algorithm import Run
from optbench.kernels import kernel
from optbench.problems.balls.types import Floats

from .support import Indices, Support, empty_support, settle

_ROUNDING = 1e-14
_CLEAR_MISS = 1e-9
"""A dual value of this share of the squared distances is a proof whatever the rounding."""


@dataclass(frozen=True)
class Optimum:
    point: Floats
    support: Indices
    weights: Floats


@kernel
def power(point: Floats, centres: Floats, radii: Floats, ball: int) -> float:
    total = 0.0
    for axis in range(len(point)):
        total += (centres[ball, axis] - point[axis]) ** 2
    return total - radii[ball] ** 2


@kernel
def largest_power(point: Floats, centres: Floats, radii: Floats) -> float:
    largest = -np.inf
    for ball in range(len(radii)):
        largest = max(largest, power(point, centres, radii, ball))
    return largest


def dual_value(optimum: Optimum, centres: Floats, radii: Floats) -> float:
    """A lower bound on the largest power of any point."""
    return _dual_value(optimum.point, optimum.support, optimum.weights, centres, radii)


def minimise_largest_power(centres: Floats, radii: Floats, widened: Floats, run: Run) -> Optimum:
    """Ends early once the weights show that even the ``widened`` balls share no point."""
    support = empty_support(*centres.shape)
    support.balls[0], support.weights[0], size = radii.argmin(), 1.0, 1
    origin = centres[support.balls[0]]
    centres = centres - origin
    point = np.zeros(centres.shape[1])
    seen = set()
    # Only rounding can bring a support back.
    while run.remaining and (key := frozenset(support.balls[:size].tolist())) not in seen:
        seen.add(key)
        entering = _entering(point, centres, radii, widened, support, size)
        if entering < 0:
            break
        support.balls[size], support.weights[size] = entering, 0.0
        size = settle(centres, radii, support, size + 1, point)
    return Optimum(origin + point, support.balls[:size], support.weights[:size])


@kernel
def _entering(
    point: Floats, centres: Floats, radii: Floats, widened: Floats, support: Support, size: int
) -> int:
    """The ball whose power exceeds the support's by most, or -1 if the search is over."""
    level, scale, offset = -np.inf, 0.0, 0.0
    for coordinate in point:
        offset += coordinate**2
    for ball in support.balls[:size]:
        own = power(point, centres, radii, ball)
        squares = own + 2 * radii[ball] ** 2 + offset
        level, scale = max(level, own + _ROUNDING * squares), max(scale, squares)
    balls, weights = support.balls[:size], support.weights[:size]
    if _dual_value(point, balls, weights, centres, widened) > _CLEAR_MISS * scale:
        return -1
    entering = -1
    for ball in range(len(radii)):
        own = power(point, centres, radii, ball)
        surely = own - _ROUNDING * (own + 2 * radii[ball] ** 2 + offset)
        if surely > level:
            entering, level = ball, surely
    return entering


@kernel
def _dual_value(
    point: Floats, balls: Indices, weights: Floats, centres: Floats, radii: Floats
) -> float:
    """Measured from ``point``, which is near the weighted mean, so that no digits cancel."""
    total = value = 0.0
    for at, ball in enumerate(balls):
        total += weights[at]
        value += weights[at] * power(point, centres, radii, ball)
    value /= total
    for axis in range(len(point)):
        drift = 0.0
        for at, ball in enumerate(balls):
            drift += weights[at] * (centres[ball, axis] - point[axis])
        value -= (drift / total) ** 2
    return value
