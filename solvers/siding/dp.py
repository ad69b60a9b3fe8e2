"""The paper's dynamic programme: both stages, with the time in the state."""

from optbench.algorithm import Algorithm, Run
from optbench.errors import UnavailableError
from optbench.parameters import Parameters
from optbench.problems.siding.types import Instance

from .common.stage import Stage, Times, solve_in_stages
from .labelling.moves import queues_of
from .labelling.programme import Programme, warm_up


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    if instance.ordinary_running_times:
        raise UnavailableError("the paper has one running time for both categories; use exact")
    queues = queues_of(Stage(instance))
    if len(queues) > len({(train.origin, train.is_priority) for train in instance.trains}):
        raise UnavailableError("a window lies inside another, against condition (1); use exact")
    states = 0

    def solve_stage(stage: Stage, start: Times) -> Times | None:
        nonlocal states
        programme = Programme(stage)
        try:
            return programme.sweep(lambda: run.remaining > 0)
        except TimeoutError:
            return None
        finally:
            states += programme.states

    solve_in_stages(instance, run, solve_stage)
    run.note(states=states)


ALGORITHM = Algorithm(solve, "the paper's two-stage dynamic programme", "exact", warm_up=warm_up)
