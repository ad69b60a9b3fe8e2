"""Which flow models are so large that a solver may overrun its limit on them."""

from optbench.algorithm import Run
from optbench.milp import detached
from optbench.problems.rppdp.types import Instance

from .route_arcs import RouteArcs

_LEAST_FLOWS = 10_000


def solve_in_time(instance: Instance, arcs: RouteArcs, run: Run, work: detached.Work) -> None:
    """``work`` builds and solves a model over these arcs."""
    detached.carry_out(work, run, is_large=instance.plan_count * len(arcs.route) >= _LEAST_FLOWS)
