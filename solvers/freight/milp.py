"""Model (1)-(20) for all cargo on the whole horizon: first the fewest refusals, then (20)."""

from dataclasses import replace

import numpy as np

from optbench.algorithm import Algorithm, Run
from optbench.milp import Outcome, options_for, solve
from optbench.milp.within_run import round_bound
from optbench.problems.freight.types import Instance

from .routing.network import Network
from .routing.reporting import Reporter
from .routing.scaling import LEAST_TRUSTED_CRITERION
from .routing.warming import warm_up_stage_model
from .stages.stage_model import StageModel


def solve_whole(instance: Instance, _: object, run: Run) -> None:
    network = Network(instance)
    reporter = Reporter(network, run)
    reporter.report({})
    unplanned = dict.fromkeys(range(len(network.shipments)), ())
    everything = np.ones(len(network.capacity), np.bool_)
    horizon, factor = network.timetable.horizon, network.criterion_factor
    stages = StageModel(
        network, dict(unplanned), everything, network.capacity, horizon, may_refuse=True
    )
    refusal_row = stages.builder.add_rows(upper=len(unplanned))
    stages.builder.add_terms(refusal_row, stages.refusals)
    model = stages.builder.build()
    run.note(variables=model.variable_count, constraints=model.row_count)

    def report(values: np.ndarray) -> None:
        reporter.report(stages.routes(values))

    refusals = np.zeros(model.variable_count)
    refusals[stages.refusals] = 1.0
    options = options_for(
        run,
        log=True,
        on_solution=report,
        on_bound=lambda bound: run.report_bound(0.0, [max(0, round_bound(bound))]),
    )
    first = solve(replace(model, cost=refusals), run.backend, replace(options, start=refusals))
    run.note(nodes=first.nodes, iterations=first.iterations)
    if first.outcome is not Outcome.OPTIMAL or first.objective is None:
        return
    fewest = round(first.objective)
    model.row_upper[refusal_row] = fewest

    def report_bound(bound: float) -> None:
        run.report_bound(bound / factor if bound >= LEAST_TRUSTED_CRITERION else 0.0, [fewest])

    options = replace(
        options,
        time_limit=run.remaining,
        start=first.values,
        on_bound=report_bound,
    )
    second = solve(model, run.backend, options)
    run.note(nodes=first.nodes + second.nodes, iterations=first.iterations + second.iterations)
    if second.root_bound is not None:
        run.note(root_bound=second.root_bound / factor)
    if (second.objective or 0) < LEAST_TRUSTED_CRITERION:
        run.report_doubt("the costs span too wide a range for a proof")


ALGORITHM = Algorithm(
    solve_whole,
    "The paper's model as one MILP, for small cases",
    "exact",
    uses_backend=True,
    warm_up=warm_up_stage_model,
    revision=2,
)
