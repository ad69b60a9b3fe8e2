"""The paper's BALLS2."""

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.balls.types import Instance

from .geometry.geometric import by_crossings, require_plane, search_and_report, warm_up


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    require_plane(instance)
    search_and_report(instance, run, by_crossings)


ALGORITHM = Algorithm(
    solve, "discs: try every crossing of two circles", "heuristic", warm_up=warm_up
)
