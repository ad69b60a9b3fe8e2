"""The paper's three searches for a common point, with their corrections."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from optbench.algorithm import Run
from optbench.errors import UnavailableError
from optbench.problems.balls.types import Floats, Instance, Solution

from . import kernels
from .widening import widened_radii

_ROUNDING = 2e-15


class _OutOfTimeError(Exception):
    pass


@dataclass(frozen=True)
class Search:
    run: Run
    slack: float
    """The rounding error of a distance."""
    in_plane: "PlanarSearch"

    def common_point(self, centres: Floats, radii: Floats) -> Floats | None:
        """Preprocess, then search in the plane or on every cut; each cut starts here again."""
        largest_first = np.argsort(-radii, kind="stable")
        centres, radii = centres[largest_first], radii[largest_first]
        kept, point = np.ones(len(radii), bool), np.empty(centres.shape[1])
        verdict = kernels.preprocess(centres, radii, self.slack, kept, point)
        if verdict != kernels.UNDECIDED:
            return point if verdict == kernels.FOUND else None
        centres, radii = centres[kept], radii[kept]
        if len(radii) == 1:
            return centres[0]
        search = self.in_plane if centres.shape[1] == 2 else _by_cuts
        return search(self, centres, radii)

    def mind_the_clock(self) -> None:
        if not self.run.remaining:
            raise _OutOfTimeError


PlanarSearch = Callable[[Search, Floats, Floats], Floats | None]


def by_arcs(search: Search, centres: Floats, radii: Floats) -> Floats | None:
    """BALLS1: the first circle whose arcs inside all smaller discs overlap decides."""
    for own in range(len(radii) - 1):
        search.mind_the_clock()
        count = len(radii) - own - 1
        points, angles = np.empty((2 * count, 2)), np.empty(2 * count)
        kernels.arc_ends(centres, radii, own, points, angles)
        round_the_circle = np.argsort(angles, kind="stable")  # on a tie, starts come first
        is_end = round_the_circle >= count
        last_starts = np.flatnonzero(~is_end & np.roll(is_end, -1))
        if len(last_starts) == 1:  # the paper's one or two switches
            point = points[round_the_circle[last_starts[0]]]
            is_common = kernels.is_common(point, centres[:own], radii[:own], search.slack)
            return point if is_common else None
    return None


def by_crossings(search: Search, centres: Floats, radii: Floats) -> Floats | None:
    """BALLS2: try every crossing of two circles."""
    point = np.empty(2)
    for own in range(len(radii) - 1):
        search.mind_the_clock()
        if kernels.common_crossing(centres, radii, own, search.slack, point):
            return point
    return None


def _by_cuts(search: Search, centres: Floats, radii: Floats) -> Floats | None:
    """BALLS3: look in the hyperplane where two spheres meet, for every pair."""
    count, size = centres.shape
    frame = np.empty((size, size))
    cut_centres, cut_radii = np.empty((count - 1, size - 1)), np.empty(count - 1)
    for larger, smaller in combinations(range(count), 2):
        search.mind_the_clock()
        if kernels.cut(centres, radii, larger, smaller, frame, cut_centres, cut_radii):
            point = search.common_point(cut_centres, cut_radii)
            if point is not None:
                return frame[0] + point @ frame[1:]
    return None


def search_and_report(instance: Instance, run: Run, in_plane: PlanarSearch) -> None:
    search = Search(run, _ROUNDING * instance.largest_number, in_plane)
    try:
        point = search.common_point(instance.centres, widened_radii(instance))
    except _OutOfTimeError:
        return
    if point is None:
        run.report_infeasible()
    else:
        run.report_solution(Solution(point=point.tolist()))


def require_plane(instance: Instance) -> None:
    if instance.dimension != 2:
        raise UnavailableError(f"it needs 2 dimensions, not {instance.dimension}; use balls3")


def warm_up() -> None:
    for in_plane in (by_arcs, by_crossings):
        search = Search(Run(print, time_limit=1e9), 0.0, in_plane)
        search.common_point(np.eye(3), np.full(3, 2.0))
