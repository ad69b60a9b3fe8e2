"""The paper's Algorithm 1, RPPD-ALNS."""

from pydantic import Field

from optbench.algorithm import Algorithm, Run
from optbench.problems.rppdp.types import Instance

from .heuristic.adaptive_search import AdaptiveSearch, SearchParameters, compile_kernels
from .model.route_arcs import lacks_vertices

_NOTE_SECONDS = 5.0


class AlnsParameters(SearchParameters):
    restarts: int = Field(20, ge=1)
    """Runs from a new greedy start (i_max), unless the time limit comes first."""


def solve(instance: Instance, parameters: AlnsParameters, run: Run) -> None:
    if lacks_vertices(instance):
        run.report_infeasible()
        return
    search = AdaptiveSearch(instance, parameters, run.seed)
    while True:
        for solution in search.advance(min(run.remaining, _NOTE_SECONDS), parameters.restarts):
            run.report_solution(solution)
        run.note(**search.statistics())
        if not run.remaining or search.finished_runs >= parameters.restarts:
            return


ALGORITHM = Algorithm(
    solve,
    "adaptive large neighbourhood search (Algorithm 1)",
    "heuristic",
    AlnsParameters,
    warm_up=compile_kernels,
)
