"""Simulated annealing over the services; chargers and links follow from them."""

from pydantic import Field

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.ebus.types import Instance

from .common.candidates import find_candidates
from .common.warming import tiny_town, untimed
from .cooling.annealer import FIRST_EFFORT, Annealer


class AnnealingParameters(Parameters):
    rounds: int = Field(5, ge=1)
    """Coolings, each twice as long as the last."""


def solve(city: Instance, parameters: AnnealingParameters, run: Run) -> None:
    if not (candidates := find_candidates(city)):
        return
    annealer = Annealer(city, candidates, run.seed)
    for doublings in range(parameters.rounds):
        if not run.remaining:
            break
        for plan in annealer.cool(FIRST_EFFORT * 2**doublings, run):
            run.report_solution(plan)
    run.note(iterations=annealer.moves)


def warm_up() -> None:
    solve(tiny_town(), AnnealingParameters(rounds=1), untimed())


ALGORITHM = Algorithm(
    solve,
    "simulated annealing over the services",
    "heuristic",
    AnnealingParameters,
    warm_up=warm_up,
)
