"""Bisection on the rate, in fractions: each rate has one least allocation, which fits or not."""

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.conveyor.types import Instance

from .common.demand import Demand

_SECONDS_BETWEEN_REPORTS = 0.5


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    demand = Demand(instance)
    kits = demand.fewest_kits
    if not demand.fits(kits):
        run.report_infeasible()
        return
    reached, limit = demand.rate(kits), demand.rate_at_most(demand.ceiling())
    next_report, steps = min(_SECONDS_BETWEEN_REPORTS, run.time_limit / 4), 0
    while reached < limit and run.remaining:
        if run.elapsed > next_report:
            run.report_solution(demand.solution(kits))
            run.report_bound(float(limit))
            next_report = run.elapsed + _SECONDS_BETWEEN_REPORTS
        # The ceiling keeps the operations with fixed kits up to any rate tried here.
        trial = demand.kits_for((reached + limit) / 2)
        if demand.fits(trial):
            kits, reached = trial, demand.rate(trial)
        else:
            limit = demand.rate_below((reached + limit) / 2)
        steps += 1
    run.report_solution(demand.solution(kits))
    run.report_bound(float(limit))
    run.note(steps=steps)


ALGORITHM = Algorithm(solve, "bisection on the rate, with the fewest kits that reach it", "exact")
