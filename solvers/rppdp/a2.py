"""The paper's A2: model (1)-(11), with ALNS in place of the solver's own heuristics."""

from functools import partial

from pydantic import Field

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.problems.rppdp.types import Instance

from .a1 import A1Parameters, whole_model
from .heuristic.adaptive_search import AdaptiveSearch, SearchParameters, compile_kernels
from .model.cost_scale import has_whole_costs
from .model.flow_model import FlowModel
from .model.in_time import solve_in_time
from .model.route_arcs import Floats, RouteArcs, all_arcs, lacks_vertices

_LEAST_SECONDS = 0.05


class A2Parameters(A1Parameters, SearchParameters):
    search_share: float = Field(0.2, gt=0, le=0.9)
    """The part of the time that ALNS gets."""


def solve(instance: Instance, parameters: A2Parameters, run: Run) -> None:
    if lacks_vertices(instance):
        run.report_infeasible()
        return
    arcs = all_arcs(instance)
    solve_in_time(instance, arcs, run, partial(_solve_model, instance, arcs, parameters))


def _solve_model(instance: Instance, arcs: RouteArcs, parameters: A2Parameters, run: Run) -> None:
    search = AdaptiveSearch(instance, parameters, run.seed)
    model = FlowModel(instance, arcs)
    searched = 0.0

    def propose() -> Floats | None:
        nonlocal searched
        began, best = run.elapsed, None
        owed = parameters.search_share * began - searched
        if searched and owed < _LEAST_SECONDS:
            return None
        for best in search.advance(min(max(owed, _LEAST_SECONDS), run.remaining)):
            run.report_solution(best)
        searched += run.elapsed - began
        run.note(**search.statistics())
        return model.encode(best) if best else None

    result = milp.solve_and_report(
        run,
        model.build(),
        model.decode,
        whole_objective=has_whole_costs(instance),
        relative_gap=parameters.gap,
        heuristics=False,
        propose=propose,
    )
    run.note(proposed=result.proposed, accepted=result.accepted)


ALGORITHM = Algorithm(
    solve,
    "model (1)-(11) with ALNS as its only heuristic",
    "exact",
    A2Parameters,
    uses_backend=True,
    warm_up=compile_kernels,
    model=whole_model,
)
