"""The point deepest inside all balls, or weights that prove that there is no common point."""

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.balls.types import Certificate, Instance, Solution

from .dual.active_set import dual_value, largest_power, minimise_largest_power
from .geometry.widening import widened_radii

_CLOSED_GAP = 1e-12
"""Of the largest squared radius among the balls that hold the point."""


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    centres, widened = instance.centres, widened_radii(instance)
    accepted = instance.radii + 2 * (widened - instance.radii)
    bound = None
    # The second round is for balls that miss each other by no more than rounding.
    for radii in (instance.radii, widened):
        optimum = minimise_largest_power(centres, radii, widened, run)
        if bound is None:
            bound = dual_value(optimum, centres, radii)
        if largest_power(optimum.point, centres, accepted) <= 0:
            run.report_solution(Solution(point=optimum.point.tolist()))
            objective = largest_power(optimum.point, centres, instance.radii)
            is_closed = objective - bound <= _CLOSED_GAP * radii[optimum.support].max() ** 2
            run.report_bound(objective if is_closed else bound)
            return
        if dual_value(optimum, centres, widened) > 0:
            rows = (optimum.support + 1).tolist()
            weights = dict(sorted(zip(rows, optimum.weights.tolist(), strict=True)))
            run.report_infeasible(Certificate(weights=weights).model_dump(mode="json"))
            return
        run.report_bound(bound - _CLOSED_GAP * radii[optimum.support].max() ** 2)


def _warm_up() -> None:
    silent = Run(lambda _: None, time_limit=1e9)
    solve(Instance(np.eye(2), np.ones(2), ("x", "y")), Parameters(), silent)


ALGORITHM = Algorithm(
    solve,
    "minimise the largest power, with a dual certificate",
    "exact",
    warm_up=_warm_up,
    revision=2,
)
