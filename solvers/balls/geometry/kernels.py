"""The preprocessing of section 2.1, and the inner steps of BALLS1, BALLS2 and BALLS3."""

import math

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel
from optbench.problems.balls.types import Floats

UNDECIDED, NO_POINT, FOUND = 0, 1, 2


@kernel
def distance(first: Floats, second: Floats) -> float:
    total = 0.0
    for axis in range(len(first)):
        total += (first[axis] - second[axis]) ** 2
    return math.sqrt(total)


@kernel
def is_common(point: Floats, centres: Floats, radii: Floats, slack: float) -> bool:
    for ball in range(len(radii)):  # noqa: SIM110
        if distance(point, centres[ball]) > radii[ball] + slack:
            return False
    return True


@kernel
def preprocess(
    centres: Floats, radii: Floats, slack: float, kept: NDArray[np.bool_], point: Floats
) -> int:
    """Radii must not increase. Clears ``kept`` for a ball that contains another."""
    for larger in range(len(radii)):
        for smaller in range(larger + 1, len(radii)):
            apart = distance(centres[larger], centres[smaller])
            reach = radii[larger] + radii[smaller]
            if apart > reach + slack:
                return NO_POINT
            if apart <= radii[larger] - radii[smaller] + slack:
                kept[larger] = False
                break
            if apart >= reach:
                for axis in range(len(point)):
                    step = (centres[smaller, axis] - centres[larger, axis]) / apart
                    point[axis] = centres[larger, axis] + radii[larger] * step
                return FOUND if is_common(point, centres, radii, slack) else NO_POINT
    return UNDECIDED


@kernel
def crossing(
    centres: Floats, radii: Floats, own: int, other: int, side: float, out: Floats
) -> None:
    """Where the arc of circle ``own`` inside disc ``other`` starts (side -1) or ends (side 1)."""
    across, up = centres[own, 0] - centres[other, 0], centres[own, 1] - centres[other, 1]
    apart = math.hypot(across, up)
    # Measured from the smaller circle, ``other``: from the larger, rounding could miss it.
    along = (apart + (radii[other] - radii[own]) * (radii[other] + radii[own]) / apart) / 2
    half_chord = side * math.sqrt(max((radii[other] - along) * (radii[other] + along), 0.0))
    out[0] = centres[other, 0] + (along * across + half_chord * up) / apart
    out[1] = centres[other, 1] + (along * up - half_chord * across) / apart


@kernel
def arc_ends(centres: Floats, radii: Floats, own: int, points: Floats, angles: Floats) -> None:
    """Steps 4 to 9 of BALLS1: the starts of the arcs of circle ``own``, then their ends."""
    count = len(radii) - own - 1
    for at in range(2 * count):
        crossing(centres, radii, own, own + 1 + at % count, 2.0 * (at // count) - 1, points[at])
        angles[at] = math.atan2(points[at, 1] - centres[own, 1], points[at, 0] - centres[own, 0])


@kernel
def common_crossing(centres: Floats, radii: Floats, own: int, slack: float, point: Floats) -> bool:
    """Steps 2 to 9 of BALLS2 for circle ``own``."""
    for other in range(own + 1, len(radii)):
        for side in (-1.0, 1.0):
            crossing(centres, radii, own, other, side, point)
            if is_common(point, centres, radii, slack):
                return True
    return False


@kernel
def cut(
    centres: Floats,
    radii: Floats,
    larger: int,
    smaller: int,
    frame: Floats,
    cut_centres: Floats,
    cut_radii: Floats,
) -> bool:
    """Steps 5 to 11 of BALLS3; False if the hyperplane of the two spheres misses a ball.

    ``frame`` gets a point of the hyperplane, then an orthonormal basis of it. The larger ball is
    left out, since its cut equals that of the smaller.
    """
    size = centres.shape[1]
    apart = distance(centres[larger], centres[smaller])
    along = (
        apart + (radii[smaller] - radii[larger]) * (radii[smaller] + radii[larger]) / apart
    ) / 2
    normal = np.empty(size)
    for axis in range(size):
        normal[axis] = (centres[larger, axis] - centres[smaller, axis]) / apart
        frame[0, axis] = centres[smaller, axis] + along * normal[axis]
    # The reflection that takes the first axis to the normal takes the others into the hyperplane.
    sign = 1.0 if normal[0] >= 0 else -1.0
    for row in range(1, size):
        frame[row, 0] = -sign * normal[row]
        for axis in range(1, size):
            frame[row, axis] = (row == axis) - normal[row] * normal[axis] / (1 + abs(normal[0]))

    for at in range(len(cut_radii)):
        ball = at + (at >= larger)
        height = 0.0
        for axis in range(size):
            height += (centres[ball, axis] - frame[0, axis]) * normal[axis]
        if abs(height) > radii[ball]:
            return False
        cut_radii[at] = math.sqrt((radii[ball] - height) * (radii[ball] + height))
        for row in range(1, size):
            total = 0.0
            for axis in range(size):
                total += (centres[ball, axis] - frame[0, axis]) * frame[row, axis]
            cut_centres[at, row - 1] = total
    return True
