"""Minimises the smoothed dual over non-negative multipliers, by projected L-BFGS."""

import numpy as np

from optbench.kernels import kernel

from ..common.market import Floats, Whole
from .dual_kernels import Dual, smoothed

_MEMORY = 6
_LEAST_TRAFFIC = 0.1


@kernel
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for at in range(len(first)):
        total += first[at] * second[at]
    return total


@kernel
def _add(target: Floats, factor: float, source: Floats, free: Floats) -> None:
    for at in range(len(target)):
        target[at] += factor * source[at] * free[at]


@kernel
def _bend(
    direction: Floats, free: Floats, scales: Floats, moves: Floats, changes: Floats, known: Whole
) -> None:
    """The two-loop recursion over the last moves and their changes of the gradient."""
    curvatures, shares = np.zeros(_MEMORY), np.zeros(_MEMORY)
    for age in range(min(known, _MEMORY)):
        slot = (known - 1 - age) % _MEMORY
        curvature = 0.0
        for at in range(len(free)):
            curvature += moves[slot, at] * changes[slot, at] * free[at]
        if curvature > 0:
            curvatures[slot], shares[slot] = curvature, _dot(moves[slot], direction) / curvature
            _add(direction, -shares[slot], changes[slot], free)
    for at in range(len(free)):
        direction[at] *= scales[at]
    for age in range(min(known, _MEMORY) - 1, -1, -1):
        slot = (known - 1 - age) % _MEMORY
        if curvatures[slot]:
            share = shares[slot] - _dot(changes[slot], direction) / curvatures[slot]
            _add(direction, share, moves[slot], free)


@kernel
def descend(dual: Dual, multipliers: Floats, blur: float, temperature: float, steps: int) -> float:
    """Improve the multipliers in place; returns the smoothed dual. ``dual`` keeps its plan."""
    size = len(multipliers)
    gradient, new_gradient, trial = np.zeros(size), np.zeros(size), np.zeros(size)
    direction, free, scales = np.zeros(size), np.zeros(size), np.zeros(size)
    traffic = np.zeros(size)
    moves, changes = np.zeros((_MEMORY, size)), np.zeros((_MEMORY, size))
    value, rent = smoothed(dual, multipliers, blur, temperature, 0.0, gradient, traffic)
    for at in range(size):
        scales[at] = 0.3 * temperature / (traffic[at] + _LEAST_TRAFFIC)
    known, length = np.int64(0), 1.0
    for _ in range(steps):
        if length == 1:
            for at in range(size):
                free[at] = multipliers[at] > 0 or gradient[at] < 0
                direction[at] = -gradient[at] * free[at]
            _bend(direction, free, scales, moves, changes, known)
        for at in range(size):
            trial[at] = max(multipliers[at] + length * direction[at], 0.0)
        new_value, rent = smoothed(dual, trial, blur, temperature, rent, new_gradient, traffic)
        if not new_value <= value:
            length *= 0.3
            continue
        slot, curvature, norm = known % _MEMORY, 0.0, 0.0
        for at in range(size):
            moves[slot, at] = move = trial[at] - multipliers[at]
            changes[slot, at] = change = new_gradient[at] - gradient[at]
            multipliers[at], gradient[at] = trial[at], new_gradient[at]
            curvature += move * change * free[at]
            norm += change * change * scales[at] * free[at]
        if curvature > 0 and norm > 0:
            factor = min(curvature / norm, 10.0)
            for at in range(size):
                scales[at] *= factor
        value, known, length = new_value, known + 1, 1.0
    if length < 1:
        smoothed(dual, multipliers, blur, temperature, rent, gradient, traffic)
    return value
