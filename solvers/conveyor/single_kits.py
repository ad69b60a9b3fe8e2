"""The conveyor of the paper's section 2, before any kit is added."""

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.conveyor.types import Instance

from .common.demand import Demand


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    demand = Demand(instance)
    if demand.fits(demand.fewest_kits):
        run.report_solution(demand.solution(demand.fewest_kits))
    else:
        run.report_infeasible()


ALGORITHM = Algorithm(solve, "one kit for each operation whose number is open", "heuristic")
