"""The paper's three levels, each solved exactly: every design, with the exact DP."""

from contextlib import suppress
from itertools import product

from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.aggregation.types import Instance

from .levels import dp
from .levels.block_search import warm_up
from .levels.layout import Incumbent, Layout, OutOfTimeError
from .levels.line import Line


def solve(instance: Instance, parameters: Parameters, run: Run) -> None:
    line, incumbent = Line(instance), Incumbent(run)
    if not line.is_feasible:
        run.report_infeasible()
        return
    with suppress(OutOfTimeError):
        for design in product((False, True), repeat=len(line.members)):
            layout = Layout(line, design)
            incumbent.offer(layout.priced(dp.best_plan(layout, run)))
        run.report_bound(incumbent.best.profit)


ALGORITHM = Algorithm(
    solve, "every choice of blocks with the exact DP; for small lots", "exact", warm_up=warm_up
)
