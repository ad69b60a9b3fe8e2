"""The paper's three-level method, with a bound from a linear relaxation."""

from contextlib import suppress
from functools import partial
from typing import Literal

from pydantic import Field

from optbench import milp
from optbench.algorithm import Algorithm, Run
from optbench.parameters import Parameters
from optbench.problems.aggregation.types import Instance

from .levels import dp
from .levels.block_search import first_candidate, fix_sequentially, plan_by_tube, warm_up
from .levels.cycles import Cycle, CycleMaker
from .levels.layout import Candidate, Incumbent, Layout, OutOfTimeError
from .levels.line import Design, Line, Plan
from .levels.linear_cycles import LinearCycle
from .outer_approximation.relaxation import Relaxation


class FixingParameters(Parameters):
    intensities: Literal["parametric", "lp"] = "parametric"
    """The lower level: exactly, over the tact times, or by a linear approximation."""
    segments: int = Field(16, ge=1, le=1000)
    """Chords per operation in the linear approximation."""
    lots: Literal["tube", "dp"] = "tube"
    """The middle level: the wandering tube, or the exact DP, which suits small lots only."""
    greedy: Literal["full", "logistics"] = "full"
    """What the tube's start minimises in each interval: all costs, or holding and backlog."""
    width: int = Field(8, ge=1, le=1000)
    """States that the tube keeps per interval and group."""
    passes: int = Field(1, ge=1)
    """Most passes of sequential fixing, each from the result of the last."""
    bound: bool = True
    """Whether to add a bound from a linear relaxation, which the paper does not have."""


def solve(instance: Instance, parameters: FixingParameters, run: Run) -> None:
    line, incumbent = Line(instance), Incumbent(run)
    if not line.is_feasible:
        run.report_infeasible()
        return
    make_cycle: CycleMaker = Cycle
    if parameters.intensities == "lp":
        options = milp.options_for(run)
        make_cycle = partial(
            LinearCycle, backend=run.backend, segments=parameters.segments, options=options
        )
    designs = 0

    def planner(design: Design, start: Plan | None) -> Candidate:
        nonlocal designs
        designs += 1
        layout = Layout(line, design, make_cycle)
        if parameters.lots == "dp":
            return incumbent.offer(layout.priced(dp.best_plan(layout, run)))
        counts_production = parameters.greedy == "full"
        return plan_by_tube(layout, start, incumbent, run, parameters.width, counts_production)

    with suppress(OutOfTimeError):
        current = first_candidate(planner, len(line.members))
        if parameters.bound:  # before the search, which may use up the time
            run.report_bound(line.profit_at_no_cost)
            Relaxation(current, run).report_linear_bound(run)
        for _ in range(parameters.passes):
            previous, current = current, fix_sequentially(planner, current, run)
            if current is previous:
                break
    run.note(designs=designs)


ALGORITHM = Algorithm(
    solve,
    "the paper's three levels: sequential fixing of blocks, a tube or DP, and intensities",
    "heuristic",
    FixingParameters,
    uses_backend=True,
    warm_up=warm_up,
)
