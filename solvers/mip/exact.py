"""The backend on its defaults, with the gap closed and its points mended where they fail."""

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.milp.repairing.second_opinion import ask_second_opinion
from optbench.milp.within_run import report_end
from optbench.parameters import Parameters
from optbench.problems.mip.types import Instance

from .common import handover, linear_programs


def prepare(instance: Instance, parameters: Parameters, backend: str | None) -> None:
    handover.prepare(instance, instance.model, backend)


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    if instance.model.is_linear_program:
        linear_programs.solve(instance, run)
        return
    options = milp.options_for(
        run,
        log=True,
        on_solution=lambda values: run.report_solution(instance.solution(values)),
        on_bound=run.report_bound,
        **handover.choices(instance, instance.model),
    )
    result = milp.solve(instance.model, run.backend, options)
    report_end(run, result, run.backend, options)
    ask_second_opinion(run, run.backend, instance.model, result, instance.solution)


def model(instance: Instance, parameters: Parameters) -> milp.Model:
    return instance.model


ALGORITHM = Algorithm(
    solve,
    "the backend on its defaults, with the gap closed",
    "exact",
    uses_backend=True,
    prepare=prepare,
    model=model,
    revision=3,
)
