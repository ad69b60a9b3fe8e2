"""The paper's BALLS3."""

from typing import Literal

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.balls.types import Instance

from .geometry.geometric import by_arcs, by_crossings, search_and_report, warm_up


class Balls3Parameters(Parameters):
    planar: Literal["balls1", "balls2"] = "balls1"
    """The method for cuts of two dimensions: balls1 or balls2."""


def solve(instance: Instance, parameters: Balls3Parameters, run: Run) -> None:
    search_and_report(instance, run, by_arcs if parameters.planar == "balls1" else by_crossings)


ALGORITHM = Algorithm(
    solve,
    "cut where two spheres meet, and recurse on the dimension",
    "heuristic",
    Balls3Parameters,
    warm_up=warm_up,
)
