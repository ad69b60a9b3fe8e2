"""CP-SAT for the algorithms that are written for it, and that interpret its bounds themselves."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from optbench.algorithm import Run
from optbench.errors import UnavailableError
from optbench.milp import backends
from optbench.milp.options import Result
from optbench.milp.own_models import Value as Value
from optbench.milp.own_models import look_up, solve_without_repairs
from optbench.milp.within_run import options_for

_LARGEST_EXACT_FLOAT = 2**53


def load() -> None:
    """Imports OR-Tools before the clock starts, if it is installed."""
    with suppress(UnavailableError):
        backends.load("cpsat")


def new_model() -> Any:
    """An empty CpModel. Raises UnavailableError if OR-Tools is not installed."""
    backends.load("cpsat")
    from ortools.sat.python import cp_model

    return cp_model.CpModel()


def search(
    run: Run, model: Any, on_solution: Callable[[Value], None], on_bound: Callable[[int], None]
) -> Result:
    """Minimises a whole objective, within the run's limits."""
    if complaint := model.validate():
        raise UnavailableError(f"CP-SAT cannot take these numbers: {complaint[:200]}")
    adapt = backends.load("cpsat").own_model
    assert adapt is not None
    own = adapt(model, None)

    def tell_bound(bound: float) -> None:
        if abs(bound) < _LARGEST_EXACT_FLOAT:
            on_bound(round(bound))

    options = options_for(
        run,
        whole_objective=True,
        on_solution=lambda values: on_solution(partial(look_up, partial(own.value, values=values))),
        on_bound=tell_bound,
    )
    return solve_without_repairs(own, "cpsat", options)
