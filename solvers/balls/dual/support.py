"""The balls of positive weight, with a QR factorisation that a joining ball only extends."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.balls.types import Floats

_RANK_THRESHOLD = 1e-11
Indices = NDArray[np.int64]


class Support(NamedTuple):
    """Edge k leads from the first centre to centre k; it is ``factors[k] @ basis``.

    Row 0 of both matrices is unused, so that a position means the same in all four arrays.
    """

    balls: Indices
    weights: Floats
    basis: Floats
    factors: Floats


def empty_support(count: int, dimension: int) -> Support:
    most = min(count, dimension + 1) + 1
    matrices = np.zeros((most, dimension)), np.zeros((most, most))
    return Support(np.zeros(most, np.int64), np.zeros(most), *matrices)


@kernel
def settle(centres: Floats, radii: Floats, support: Support, size: int, point: Floats) -> int:
    """Raise the dual after the last ball has joined, dropping balls whose weight reaches zero.

    Sets ``point`` and returns the new size.
    """
    balls, weights, basis, factors = support
    sides, coordinates, target = np.empty(size), np.empty(size), np.empty(size)
    factorised = size - 1
    while True:
        while factorised < size and _extend(centres, support, factorised):
            factorised += 1
        _fill_sides(radii, support, min(factorised + 1, size), sides)
        for at in range(size):
            target[at] = 0.0
        if factorised < size:
            # Weight can shift without moving the point, and the dual is linear that way.
            _combine(factors, factorised, factors[factorised], target)
            target[factorised], target[0] = -1.0, target[0] + 1
            sign = 1.0 if _dot(target, sides, 1, factorised + 1) >= 0 else -1.0
            for at in range(size):
                target[at] = sign * target[at]
        else:
            for at in range(1, size):
                known = _dot(factors[at], coordinates, 1, at)
                coordinates[at] = (sides[at] - known) / factors[at, at]
            _combine(factors, size, coordinates, target)
            target[0] += 1
            if _is_non_negative(target, size):
                break
            for at in range(size):
                target[at] -= weights[at]
        leaving = _step(support, size, target)
        size, factorised = size - 1, max(1, min(factorised, leaving))
    for axis in range(len(point)):
        point[axis] = centres[balls[0], axis] + _dot(coordinates, basis[:, axis], 1, size)
    for at in range(size):
        weights[at] = target[at]
    return size


@kernel
def _dot(first: Floats, second: Floats, start: int, stop: int) -> float:
    total = 0.0
    for at in range(start, stop):
        total += first[at] * second[at]
    return total


@kernel
def _is_non_negative(values: Floats, size: int) -> bool:
    for value in values[:size]:  # noqa: SIM110
        if value < 0:
            return False
    return True


@kernel
def _extend(centres: Floats, support: Support, at: int) -> bool:
    """Factorise edge ``at``; False if it lies in the span of the earlier ones."""
    balls, _, basis, factors = support
    rest, dimension = basis[at], centres.shape[1]
    for axis in range(dimension):
        rest[axis] = centres[balls[at], axis] - centres[balls[0], axis]
    longest = math.sqrt(_dot(rest, rest, 0, dimension))
    for earlier in range(1, at):
        factors[at, earlier], longest = 0.0, max(longest, factors[earlier, earlier])
    for _ in range(2):  # one pass of Gram-Schmidt loses orthogonality
        for earlier in range(1, at):
            part = _dot(rest, basis[earlier], 0, dimension)
            factors[at, earlier] += part
            for axis in range(dimension):
                rest[axis] -= part * basis[earlier, axis]
    factors[at, at] = length = math.sqrt(_dot(rest, rest, 0, dimension))
    if at > dimension or length <= _RANK_THRESHOLD * longest:
        return False
    for axis in range(dimension):
        rest[axis] /= length
    return True


@kernel
def _fill_sides(radii: Floats, support: Support, size: int, sides: Floats) -> None:
    """Ball k has the first one's power where edge k times the offset equals ``sides[k]``."""
    balls, _, _, factors = support
    for at in range(1, size):
        square = _dot(factors[at], factors[at], 1, at + 1)
        sides[at] = (square - radii[balls[at]] ** 2 + radii[balls[0]] ** 2) / 2


@kernel
def _combine(factors: Floats, size: int, coordinates: Floats, shares: Floats) -> None:
    """Weights of sum 0 on the first ``size`` centres that give a vector with these coordinates."""
    for at in range(size - 1, 0, -1):
        known = _dot(factors[:, at], shares, at + 1, size)
        shares[at] = (coordinates[at] - known) / factors[at, at]
        shares[0] -= shares[at]


@kernel
def _step(support: Support, size: int, direction: Floats) -> int:
    """Move the weights until one is zero, remove its ball, and return the position it had."""
    balls, weights, _, _ = support
    leaving, length = 0, np.inf
    for at in range(size):
        if direction[at] < 0 and weights[at] / -direction[at] < length:
            leaving, length = at, weights[at] / -direction[at]
    for at in range(size - 1):
        source = at + (at >= leaving)
        balls[at] = balls[source]
        weights[at] = max(weights[source] + length * direction[source], 0.0)
    return leaving
