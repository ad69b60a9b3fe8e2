"""Simulated annealing that rips up routes and lays them anew."""

from pydantic import Field

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.station.types import Instance

from .common.incumbent import Incumbent
from .common.network import network_of
from .common.warming import tiny_search
from .rerouting.annealer import Annealer


class AnnealingParameters(Parameters):
    rounds: int = Field(8, ge=0)
    """Coolings, each twice as long as the last. With 0, one greedy move for each request."""


def solve(instance: Instance, parameters: AnnealingParameters, run: Run) -> None:
    best = Incumbent(instance, run)
    annealer = Annealer(network_of(instance), best)
    annealer.fill()
    annealer.cool_until(parameters.rounds)
    best.shorten()
    run.note(iterations=annealer.moves)


def warm_up() -> None:
    best = tiny_search()
    Annealer(network_of(best.instance), best).fill()


ALGORITHM = Algorithm(
    solve,
    "simulated annealing that rips up routes and lays them anew",
    "heuristic",
    AnnealingParameters,
    warm_up=warm_up,
)
