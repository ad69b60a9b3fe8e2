"""Branch and bound over boxes of tact times. Once those are given, each block decides alone.

A part is a block, or all that belongs to none. Its option 0 is aggregated and 1 is separate.
"""

import heapq
from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel
from optbench.milp.model import Floats, Indices

ABOVE = 1 + 1e-12
BLUR = 0.5
"""How near two tacts must be to count as tied, as a share of the box's width."""
TRIAL_PERIOD = 4
"""Splits from one trial of a design to the next."""
OFF_CENTRE = 0.4
"""How far from its middle a box may be split to meet a threshold, as a share of its width."""


class Options(NamedTuple):
    """The weighted cost and time of a cycle, by part and option."""

    constants: Floats
    rates: Floats
    """Per unit of the tacts' working time."""
    thresholds: Floats
    """By part, option and tact: the shortest tact that the option can keep up with."""
    head_options: Indices
    """For each tool head of any design, twice its part plus its option."""
    paces: Floats
    """By head and tact: the intensity that a unit of tact time allows; infinite if idle."""
    fastest: Floats
    slowest: Floats
    term_starts: Indices
    term_powers: Floats
    term_factors: Floats


@kernel
def linearise(options: Options, times: Floats, blur: float, values: Floats, slopes: Floats) -> None:
    """Fills in a plane under each option, which without ``blur`` touches it at these times.

    A head is held to a mean of the tacts that come within the share ``blur`` of limiting it.
    Any mean is valid, and this one tilts less than a tangent where a box has near ties.
    """
    tacts, total = len(times), 0.0
    for tact in range(tacts):
        total += times[tact]
    for part in range(len(values)):
        for option in range(2):
            rate = options.rates[part, option]
            values[part, option] = options.constants[part, option] + rate * total
            for tact in range(tacts):
                slopes[part, option, tact] = rate
    for head in range(len(options.head_options)):
        part, option = options.head_options[head] >> 1, options.head_options[head] & 1
        tightest = slowest = options.slowest[head]
        for tact in range(tacts):
            tightest = min(tightest, times[tact] * options.paces[head, tact])
        reach = tightest * (ABOVE + blur)
        total = max(reach - slowest, 0.0)
        allowed = total * slowest
        for tact in range(tacts):
            intensity = times[tact] * options.paces[head, tact]
            if intensity < reach:
                total += reach - intensity
                allowed += (reach - intensity) * intensity
        allowed /= total
        intensity = max(allowed, options.fastest[head])
        wear = slope = 0.0
        for term in range(options.term_starts[head], options.term_starts[head + 1]):
            amount = options.term_factors[term] * intensity ** -options.term_powers[term]
            wear += amount
            slope -= options.term_powers[term] * amount
        slope /= intensity
        values[part, option] += wear + slope * (allowed - intensity)
        slope /= total
        for tact in range(tacts):
            pace = options.paces[head, tact]
            if times[tact] * pace < reach:
                slopes[part, option, tact] += slope * (reach - times[tact] * pace) * pace


@kernel
def _bound_box(
    options: Options, box: Floats, values: Floats, slopes: Floats, work: Floats
) -> float:
    """A lower bound from ``box[0]`` to just below ``box[1]``; ``box[2]`` gets the best corner.

    Where the lesser of a part's two planes changes within the box, a chord replaces the kink.
    """
    tacts = box.shape[1]
    centre, tilt = work[0], work[1]
    width = 0.0
    for tact in range(tacts):
        centre[tact], tilt[tact] = np.sqrt(box[0, tact] * box[1, tact]), 0.0
        width += (1 - box[0, tact] / box[1, tact]) / tacts
    linearise(options, centre, BLUR * width, values, slopes)
    bound = 0.0
    for part in range(len(values)):
        joined, apart = values[part, 0], values[part, 1]
        least = most = apart - joined
        for tact in range(tacts):
            if options.thresholds[part, 0, tact] >= box[1, tact]:
                joined = np.inf
            slope = slopes[part, 1, tact] - slopes[part, 0, tact]
            down, up = slope * (box[0, tact] - centre[tact]), slope * (box[1, tact] - centre[tact])
            least += min(down, up)
            most += max(down, up)
        if joined == np.inf or most <= 0:
            share = 1.0
            bound += apart
        elif least >= 0:
            share = 0.0
            bound += joined
        else:
            share = least / (least - most)
            bound += joined + share * (apart - joined - most)
        for tact in range(tacts):
            tilt[tact] += (1 - share) * slopes[part, 0, tact] + share * slopes[part, 1, tact]
    for tact in range(tacts):
        box[2, tact] = box[0, tact] if tilt[tact] > 0 else box[1, tact]
        bound += tilt[tact] * (box[2, tact] - centre[tact])
    return bound


@kernel
def _choose(
    options: Options, times: Floats, values: Floats, slopes: Floats, choices: Indices
) -> float:
    """The best option of each part at these tact times, and their sum."""
    linearise(options, times, 0.0, values, slopes)
    total = 0.0
    for part in range(len(values)):
        joined = values[part, 0]
        for tact in range(len(times)):
            if options.thresholds[part, 0, tact] > times[tact]:
                joined = np.inf
        choices[part] = values[part, 1] < joined
        total += min(joined, values[part, 1])
    return total


@kernel
def _split(options: Options, box: Floats) -> tuple[int, float]:
    """The widest tact and a time within it: a threshold if possible, since costs jump there."""
    widest = 0
    for tact in range(box.shape[1]):
        if box[1, tact] * box[0, widest] > box[1, widest] * box[0, tact]:
            widest = tact
    low, high = box[0, widest], box[1, widest]
    middle = time = np.sqrt(low * high)
    distance = OFF_CENTRE * 2 * (middle - low)
    for part in range(len(options.thresholds)):
        threshold = options.thresholds[part, 0, widest]
        if abs(threshold - middle) < distance:
            time, distance = threshold, abs(threshold - middle)
    return widest, time


@kernel
def search_boxes(
    options: Options,
    boxes: Floats,
    bounds: Floats,
    used: int,
    ceiling: float,
    tolerance: float,
    choices: Indices,
) -> tuple[float, int]:
    """Split the first ``used`` boxes until the ceiling is near or ``bounds`` is full.

    They cover all tact times, before and after; if none is used yet, the first one does.
    ``ceiling`` is the value of ``choices``, which are replaced if better ones turn up.
    Returns the new ceiling and the number of boxes used.
    """
    parts, tacts = len(choices), boxes.shape[2]
    values, slopes = np.empty((parts, 2)), np.empty((parts, 2, tacts))
    work, trial = np.empty((2, tacts)), np.empty(parts, np.int64)
    if used == 0:
        bounds[0], used = _bound_box(options, boxes[0], values, slopes, work), 1
    queue = [(bounds[box], box) for box in range(used)]
    heapq.heapify(queue)
    while queue[0][0] < ceiling - tolerance and used < len(bounds):
        bound, first = heapq.heappop(queue)
        if used % TRIAL_PERIOD == 1:
            value = _choose(options, boxes[first, 2], values, slopes, trial)
            if value < ceiling:
                ceiling = value
                for part in range(parts):
                    choices[part] = trial[part]
        for end in range(2):
            for tact in range(tacts):
                boxes[used, end, tact] = boxes[first, end, tact]
        tact, time = _split(options, boxes[first])
        boxes[first, 1, tact] = boxes[used, 0, tact] = time
        for box in (first, used):
            bounds[box] = max(bound, _bound_box(options, boxes[box], values, slopes, work))
            heapq.heappush(queue, (bounds[box], box))
        used += 1
    return ceiling, used
