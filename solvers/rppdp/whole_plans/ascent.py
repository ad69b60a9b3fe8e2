"""Raises the softened bound of some graphs of choices by projected L-BFGS steps on the prices."""

import math
from typing import NamedTuple

import numpy as np

from optbench.kernels import kernel

from ..model.route_arcs import Floats, Indices
from .choices import Choices, softened

_MEMORY = 8
_LEAST_WEIGHT = 1e-9
_LEAST_CURVATURE = 0.05
_STRAIGHT = 0.9
"""A step that gains this share of what its slope promised is followed by a longer one."""


class Dual(NamedTuple):
    """A *part* is a graph for one or several alike plans. The claims follow the last part."""

    graphs: Choices
    """Each array holds those of all graphs in turn."""
    starts: Indices
    """By graph and array."""
    part_of: Indices
    """By plan."""
    variable: Indices
    """By plan and leaf, the place of its price in a point, or -1. The shares' weights come last."""
    plants: int
    """The first prices are those of vertices. Those of visits count times their plan's share."""
    opening: Floats
    centre: Floats
    pull: float
    """Towards the centre, since the graphs hold only what is cheap there."""
    temperature: float


@kernel
def shares_of(weights: Floats) -> Floats:
    """How often each plan's cost counts. They are positive, and add up to the number of plans."""
    return (weights + _LEAST_WEIGHT) * (len(weights) / (weights + _LEAST_WEIGHT).sum())


@kernel
def ascend(dual: Dual, point: Floats, steps: int, uses: Floats) -> float:
    """Moves the point, and gives the mean cost. ``uses`` gets each plan's chance of each leaf."""
    size = len(point)
    slope, next_slope, trial = np.empty(size), np.empty(size), np.empty(size)
    moves, turns = np.zeros((_MEMORY, size)), np.zeros((_MEMORY, size))
    value, stored = _value(dual, point, slope, uses)[0], 0
    scale = _scales(dual, point, uses)
    while steps > 0:
        is_free = np.ones(size)
        for at in range(size):
            is_free[at] = point[at] > 0 or slope[at] > 0
        direction, length = _direction(slope, is_free, scale, moves, turns, stored), 1.0
        has_moved = False
        while steps > 0:
            promised, steps = 0.0, steps - 1
            for at in range(size):
                trial[at] = max(point[at] + length * direction[at], 0.0)
                promised += slope[at] * (trial[at] - point[at])
            gain = _value(dual, trial, next_slope, uses)[0] - value
            if gain > 1e-4 * max(promised, 0.0):
                for at in range(size):
                    moves[stored % _MEMORY, at] = trial[at] - point[at]
                    turns[stored % _MEMORY, at] = slope[at] - next_slope[at]
                    point[at], slope[at] = trial[at], next_slope[at]
                value, has_moved = value + gain, True
                if gain < _STRAIGHT * promised:
                    break
                length *= 4
            elif has_moved:
                break
            else:
                length *= 0.3
            if abs(promised) < 1e-9 * dual.temperature:
                steps = 0
        stored += has_moved
    return _value(dual, point, slope, uses)[1]


@kernel
def _direction(
    slope: Floats, is_free: Floats, scale: Floats, moves: Floats, turns: Floats, stored: int
) -> Floats:
    """The two loops of L-BFGS, within the free variables."""
    direction, stretch = slope * is_free, 0.0
    weights, curves = np.zeros(_MEMORY), np.zeros(_MEMORY)
    for age in range(stored - 1, max(stored - _MEMORY, 0) - 1, -1):
        slot, along, turned = age % _MEMORY, 0.0, 0.0
        for at in range(len(slope)):
            curves[slot] += moves[slot, at] * turns[slot, at] * is_free[at]
            along += moves[slot, at] * direction[at]
            turned += turns[slot, at] ** 2 * scale[at] * is_free[at]
        if curves[slot] > 1e-12 * turned > 0:
            weights[slot] = along / curves[slot]
            if not stretch:
                stretch = curves[slot] / turned
            for at in range(len(slope)):
                direction[at] -= weights[slot] * turns[slot, at] * is_free[at]
        else:
            curves[slot] = math.inf
    for at in range(len(slope)):
        direction[at] *= scale[at] * (stretch if stretch else 0.5)
    for age in range(max(stored - _MEMORY, 0), stored):
        slot, along = age % _MEMORY, 0.0
        for at in range(len(slope)):
            along += turns[slot, at] * direction[at]
        weight = weights[slot] - along / curves[slot]
        for at in range(len(slope)):
            direction[at] += weight * moves[slot, at] * is_free[at]
    return direction


@kernel
def _scales(dual: Dual, point: Floats, uses: Floats) -> Floats:
    """One over each variable's curvature, as if all choices were independent."""
    curvature, prices = np.full(len(point), _LEAST_CURVATURE), len(dual.centre)
    for plan in range(len(dual.part_of)):
        for leaf in range(uses.shape[1]):
            place = dual.variable[plan, leaf]
            if place >= 0:
                doubt = uses[plan, leaf] * (1 - uses[plan, leaf])
                curvature[place] += doubt
                price = point[place] + dual.temperature
                curvature[prices + dual.part_of[plan]] += (
                    doubt + 0.01 * uses[plan, leaf]
                ) * price**2
    return dual.temperature / curvature


@kernel
def _value(dual: Dual, point: Floats, slope: Floats, uses: Floats) -> tuple[float, float]:
    """The softened bound on the plans' summed cost less the pull, and their mean priced cost.

    Fills in the slope of the first.
    """
    (plans, count), prices = uses.shape, len(dual.centre)
    weights, leaves, paid = np.empty(plans), np.zeros((plans, count)), np.zeros(plans)
    for plan in range(plans):
        weights[plan] = point[prices + dual.part_of[plan]]
    shares, asked, granted = (
        shares_of(weights),
        np.zeros(uses.size + count),
        np.zeros(uses.size + count),
    )
    value = mean = least = 0.0
    slope[:] = 0.0
    for place in range(prices):
        distance, paid_back = point[place] - dual.centre[place], place < dual.plants
        value -= paid_back * point[place] + dual.pull * distance**2 / 2
        mean -= paid_back * point[place]
        slope[place] = -dual.pull * distance - paid_back
    for plan in range(plans):
        for leaf in range(count):
            place = dual.variable[plan, leaf]
            if place >= 0:
                leaves[plan, leaf] = point[place] * (1.0 if place < dual.plants else shares[plan])
            asked[plan * count + leaf] = shares[plan] * dual.opening[leaf] - leaves[plan, leaf]
        if plan and dual.part_of[plan] == dual.part_of[plan - 1]:
            paid[plan] = paid[plan - 1]
            for leaf in range(count):
                uses[plan, leaf] = uses[plan - 1, leaf]
        else:
            graph, own = _graph(dual, dual.part_of[plan]), leaves[plan]
            least, paid[plan] = softened(graph, own, shares[plan], dual.temperature, uses[plan])
        value += least
    claims = _graph(dual, len(dual.starts) - 2)
    value += softened(claims, asked, 1.0, dual.temperature, granted)[0]
    level = 0.0
    for plan in range(plans):
        for leaf in range(count):
            place, claimed = dual.variable[plan, leaf], granted[plan * count + leaf]
            if place < 0:
                uses[plan, leaf] += claimed
                paid[plan] += claimed * dual.opening[leaf]
            elif place < dual.plants:
                slope[place] += uses[plan, leaf]
                mean += uses[plan, leaf] * point[place]
            else:
                slope[place] += shares[plan] * (uses[plan, leaf] - claimed)
                paid[plan] += point[place] * (uses[plan, leaf] - claimed)
        mean += shares[plan] * paid[plan]
        level += shares[plan] * paid[plan] / plans
    for plan in range(plans):
        slope[prices + dual.part_of[plan]] += (
            (paid[plan] - level) * plans / (weights + _LEAST_WEIGHT).sum()
        )
    return value, mean


@kernel
def _graph(dual: Dual, part: int) -> Choices:
    first_arc, first_tail, tails, cost = dual.graphs
    first, end = dual.starts[part], dual.starts[part + 1]
    return Choices(
        first_arc[first[0] : end[0]],
        first_tail[first[1] : end[1]],
        tails[first[2] : end[2]],
        cost[first[3] : end[3]],
    )
