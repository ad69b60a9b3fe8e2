"""A line as the tables from which prices on its demand give a bound."""

from copy import copy
from functools import cache

import numpy as np

from optbench.algorithm import Run
from optbench.milp.model import Floats

from ..levels.cycles import FRONTIER_POINTS, Cycle
from ..levels.line import TIME_SLACK, Line
from ..outer_approximation.cuts import optimistic_cycle
from ..tact_boxes.open_cycle import OpenCycle
from .lot_prices import Market, raise_bound

_PRECISION = 3e-4


def market_of(line: Line, run: Run) -> Market:
    """Each lot has its own design, and rents separate blocks for the time that its tacts take."""
    renting, rents = copy(line), line.investments / line.durations.sum()
    renting.tariffs = line.tariffs.copy()
    renting.tariffs[:, 1:, :, 0] += rents[:, None] * line.tariffs[:, :1, :, 1]
    stages = cache(lambda tariff, group: _stages(renting, run, tariff, group))
    curves = np.zeros((2, *line.viable.shape, FRONTIER_POINTS))
    for interval, group in np.argwhere(line.viable).tolist():
        curves[:, interval, group] = stages(line.tariff_of[interval], group)
    members = np.argsort(line.contents == 0, axis=1, kind="stable")
    members[np.sort(line.contents == 0, axis=1)] = -1
    available = line.durations[:, None, None] - line.change_times
    return Market(
        np.diff(line.demanded, axis=0, prepend=0).T.copy(),
        np.array([line.carrying(product) for product in range(line.contents.shape[1])]),
        members[:, : (members >= 0).sum(axis=1).max()].copy(),
        line.contents * 1.0,
        line.max_counts * 1.0,
        line.change_costs * 1.0,
        available * TIME_SLACK,
        *curves,
    )


def _stages(line: Line, run: Run, tariff: int, group: int) -> Floats:
    """The slopes of a convex bound on the cost per unit of time, and the paces where they end.

    At a price w of time, a pace r costs at least r times the least priced cycle, less w.
    """
    design = (True,) * len(line.members)
    cycle, open_cycle = Cycle(line, design, tariff, group), OpenCycle(line, run, tariff, group)
    least = {}
    for weights in dict.fromkeys(r.weights for r in optimistic_cycle(line, tariff, group).frontier):
        regime = cycle.regime(weights)
        value = float(np.dot(weights, (regime.cost, regime.time)))
        charges = np.zeros(len(design))
        least[weights] = open_cycle.least(weights, charges, _PRECISION * value, design, value).bound
    fastest = 1 / least.pop((0.0, 1.0))
    slopes, prices = np.array([(slope, price) for (_, price), slope in least.items()]).T
    stages, at, pace = [], int(prices.argmin()), 0.0
    while pace < fastest:
        steeper = np.flatnonzero(slopes > slopes[at])
        crossings = (prices[steeper] - prices[at]) / (slopes[steeper] - slopes[at])
        pace = max(pace, crossings.min(initial=fastest))
        stages.append((slopes[at], pace))
        at = steeper[crossings.argmin()] if len(steeper) else at
    return np.transpose(stages + stages[-1:] * (FRONTIER_POINTS - len(stages)))


def warm_up() -> None:
    matrix, cube = np.ones((1, 1)), np.ones((1, 2, 2))
    members, changes = np.zeros((1, 1), np.int64), np.ones((2, 1))
    market = Market(matrix, cube, members, matrix, matrix, changes, changes[None], cube, cube)
    raise_bound(market, matrix > 0, matrix.copy(), 1, 1.0, matrix.copy(), 1.0)
