"""An algorithm in Python. It may import the modules that you put beside it."""

import random
from typing import Any

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters


class MyParameters(Parameters):
    rounds: int = 1000
    """How many swaps of two jobs to try."""


def schedule(instance: Any, order: list[int]) -> tuple[int, list[float]]:
    """The cost and the starts of that order. The instance holds times as whole numbers."""
    clock, cost, starts = 0, 0, [0.0] * len(order)
    for job in order:
        clock = max(clock, int(instance.release[job]))
        starts[job] = clock / instance.time_scale
        clock += instance.processing
        cost += int(instance.weight[job]) * max(0, clock - int(instance.due[job]))
    return cost, starts


def solve(instance: Any, parameters: MyParameters, run: Run) -> None:
    chance = random.Random(run.seed)
    order = sorted(range(instance.job_count), key=lambda job: instance.due[job])
    best, starts = schedule(instance, order)
    run.report_solution({"starts": starts})  # at once: what is reported survives a kill
    for _ in range(parameters.rounds):
        if run.remaining == 0:
            break
        trial = order.copy()
        first, second = chance.choices(range(len(order)), k=2)
        trial[first], trial[second] = trial[second], trial[first]
        cost, starts = schedule(instance, trial)
        if cost < best:
            order, best = trial, cost
            run.report_solution({"starts": starts})


ALGORITHM = Algorithm(solve, "random swaps", kind="heuristic", parameters=MyParameters)
