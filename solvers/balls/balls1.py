"""The paper's BALLS1."""

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.balls.types import Instance

from .geometry.geometric import by_arcs, require_plane, search_and_report, warm_up


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    require_plane(instance)
    search_and_report(instance, run, by_arcs)


ALGORITHM = Algorithm(
    solve, "discs: sort the ends of the arcs round each circle", "heuristic", warm_up=warm_up
)
