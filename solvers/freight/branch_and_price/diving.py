"""Rounds the linear program to a schedule: fix the fullest routes, generate anew, repeat."""

import numpy as np
from numpy.typing import NDArray

from optbench.problems.freight.types import Floats

from ..routing.network import Routes
from .generation import Generation, Scope
from .master import NOISE, Master, Point

_SURE_FLOW = 0.9
_SHARE_PER_STEP = 0.15
_ROUNDS_PER_STEP = 3
_TOLERANCE = 2e-5


def dive(generation: Generation, point: Point) -> Routes:
    """The routes fixed until all were or time ran out."""
    master = generation.master
    scope = Scope(master.room.copy(), master.counts.copy())
    fixed = np.zeros(0)
    try:
        while True:
            fixed = np.pad(fixed, (0, len(master.routes) - len(fixed)))
            free = np.pad(point.flow, (0, len(fixed) - len(point.flow))) - fixed
            if not _fix_fullest(master, scope, free, fixed) or not scope.unsettled.any():
                break
            master.restrict(fixed, np.where(_still_fitting(master, scope), np.inf, fixed))
            point = generation.converge(
                scope, lambda _: False, tolerance=_TOLERANCE, most_rounds=_ROUNDS_PER_STEP
            )
    except TimeoutError:
        pass
    master.restrict(np.zeros(len(master.routes)), np.full(len(master.routes), np.inf))
    return master.assignment(fixed)


def _fix_fullest(master: Master, scope: Scope, free: Floats, fixed: Floats) -> int:
    """Moves cargo from ``scope`` into ``fixed``, on the routes of most ``free`` flow; how many."""
    quota = max(1.0, _SHARE_PER_STEP * scope.unsettled.sum())
    count = 0
    for column in np.argsort(-free, kind="stable")[: np.count_nonzero(free > NOISE)]:
        if free[column] < _SURE_FLOW and count >= quota:
            break
        demand, legs = master.demand[column], list(master.routes[column])
        for _ in range(max(1, int(free[column] + 1 - _SURE_FLOW))):
            if scope.unsettled[demand] and (scope.room[legs] >= master.weight[demand]).all():
                scope.room[legs] -= master.weight[demand]
                scope.unsettled[demand] -= 1
                fixed[column] += 1
                count += 1
    return count


def _still_fitting(master: Master, scope: Scope) -> NDArray[np.bool_]:
    """By route, whether its demand has cargo left, and its transports room for one more."""
    tightest = np.append(scope.room, np.inf)[master.legs].min(axis=1)
    return (tightest >= master.weight[master.demand]) & (scope.unsettled[master.demand] > 0)
