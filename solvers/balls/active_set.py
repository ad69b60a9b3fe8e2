"""Minimises the largest power ``|x - centre|^2 - radius^2`` by an active-set method.

The dual gives the balls weights that sum to 1; its value is the weighted power at the weighted
mean of the centres. The balls of positive weight keep affinely independent centres and equal
powers, and the ball of largest power joins them until none exceeds theirs.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optbench.algorithm import Run
from optbench.problems.balls.types import Floats

_ROUNDING = 1e-14
_RANK_THRESHOLD = 1e-11
Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Optimum:
    point: Floats
    support: Indices
    weights: Floats


def powers(point: Floats, centres: Floats, radii: Floats) -> Floats:
    return ((centres - point) ** 2).sum(axis=1) - radii**2


def dual_value(optimum: Optimum, centres: Floats, radii: Floats) -> float:
    """A lower bound on the largest power of any point."""
    offsets = centres[optimum.support] - optimum.point
    weights = optimum.weights / optimum.weights.sum()
    return float(weights @ powers(weights @ offsets, offsets, radii[optimum.support]))


def minimise_largest_power(centres: Floats, radii: Floats, run: Run) -> Optimum:
    support, weights = np.array([np.argmin(radii)]), np.ones(1)
    origin = centres[support[0]]
    centres = centres - origin
    squares = (centres**2).sum(axis=1)
    constants, noise = squares - radii**2, _ROUNDING * (squares + radii**2)
    point = np.zeros(centres.shape[1])
    seen = set()
    while run.remaining:
        levels = constants - 2 * (centres @ point)
        excess = levels - noise - (levels + noise)[support].max()
        entering = int(np.argmax(excess))
        if excess[entering] <= 0 or (key := frozenset(support.tolist())) in seen:
            break
        seen.add(key)  # only rounding can bring a support back
        support, weights = np.append(support, entering), np.append(weights, 0.0)
        support, weights, point = _settle(centres, radii, support, weights)
    return Optimum(origin + point, support, weights)


def _settle(
    centres: Floats, radii: Floats, support: Indices, weights: Floats
) -> tuple[Indices, Floats, Floats]:
    """Raise the dual within the support, dropping balls whose weight reaches zero."""
    while len(support) > 1:
        first, rest = support[0], support[1:]
        edges = centres[rest] - centres[first]
        sides = ((edges**2).sum(axis=1) - radii[rest] ** 2 + radii[first] ** 2) / 2
        left, scales, right = np.linalg.svd(edges, full_matrices=len(rest) > edges.shape[1])
        if len(scales) < len(rest) or scales[-1] <= _RANK_THRESHOLD * scales[0]:
            # Weight can shift without moving the point, and the dual is linear that way.
            shift = left[:, -1] if left[:, -1] @ sides >= 0 else -left[:, -1]
            direction = np.append(-shift.sum(), shift)
        else:
            coordinates = left.T @ sides / scales
            shares = left @ (coordinates / scales)
            target = np.append(1 - shares.sum(), shares)
            if (target >= 0).all():
                return support, target, centres[first] + coordinates @ right
            direction = target - weights
        falling = np.flatnonzero(direction < 0)
        steps = weights[falling] / -direction[falling]
        weights = np.maximum(weights + steps.min() * direction, 0.0)
        leaving = falling[np.argmin(steps)]
        support, weights = np.delete(support, leaving), np.delete(weights, leaving)
    return support, np.ones(1), centres[support[0]]
