"""The backend on its defaults, with the gap closed."""

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.mip.types import Instance

from .common import handover


def prepare(instance: Instance, parameters: Parameters, backend: str | None) -> None:
    handover.prepare(instance, instance.model, backend)


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    options = milp.options_for(
        run,
        log=True,
        on_solution=lambda values: run.report_solution(handover.decoded(instance, values)),
        on_bound=run.report_bound,
        **handover.choices(instance),
    )
    result = milp.solve(instance.model, run.backend, options)
    if result.outcome is milp.Outcome.INFEASIBLE:
        run.report_infeasible()
    elif result.outcome is milp.Outcome.UNBOUNDED:
        run.report_unbounded()
    run.note(nodes=result.nodes, iterations=result.iterations, root_bound=result.root_bound)


def model(instance: Instance, parameters: Parameters) -> milp.Model:
    return instance.model


ALGORITHM = Algorithm(
    solve,
    "the backend on its defaults, with the gap closed",
    "exact",
    uses_backend=True,
    prepare=prepare,
    model=model,
)
