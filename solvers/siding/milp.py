"""A disjunctive model of the rules, solved for each stage and then held to the exact times."""

from collections import Counter

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp.model import Floats
from optbench.parameters import Parameters
from optbench.problems.siding.types import Instance

from .common.stage import Stage, Times, solve_in_stages
from .pairs.pair_model import PairModel


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    effort: Counter[str] = Counter()
    solve_in_stages(instance, run, lambda stage, start: _solve_stage(stage, start, run, effort))
    run.note(**effort)


def _solve_stage(stage: Stage, start: Times, run: Run, effort: Counter[str]) -> Times | None:
    """An optimum of the model that the exact times do not bear out is excluded, and so on."""
    pairs, best = PairModel(stage), start

    def take(values: Floats) -> None:
        nonlocal best
        times, _ = pairs.decode(values)
        if times and stage.value(times) <= stage.value(best):
            best = times
            stage.report_solution(run, best)

    def report_bound(bound: float) -> None:
        stage.report_bound(run, min(pairs.in_ticks(bound), stage.value(best)))

    model, is_whole = pairs.build(), True
    run.note(variables=model.variable_count, constraints=model.row_count)
    while True:
        options = milp.options_for(
            run, log=True, absolute_gap=0.5, on_solution=take, on_bound=report_bound
        )
        result = milp.solve(model, run.backend, options)
        effort.update(nodes=result.nodes, iterations=result.iterations)
        if is_whole and not stage.is_first and result.root_bound is not None:
            run.note(root_bound=stage.instance.in_units(pairs.in_ticks(result.root_bound)))
        if result.outcome is milp.Outcome.INFEASIBLE:
            if not is_whole:
                break
            run.report_doubt("the solver called a model infeasible that has a solution")
        if result.values is None or result.bound is None:
            return None
        take(result.values)
        _, blamed = pairs.decode(result.values)
        if stage.value(best) <= pairs.in_ticks(result.bound) or not blamed.size:
            break
        if result.outcome is not milp.Outcome.OPTIMAL:
            return None
        pairs.exclude(blamed)
        model, is_whole = pairs.build(), False
    return {train: best[train] for train in stage.trains}


ALGORITHM = Algorithm(
    solve,
    "a disjunctive model of the rules, once for each stage",
    "exact",
    uses_backend=True,
    revision=2,
)
