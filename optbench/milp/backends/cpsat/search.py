"""One search by CP-SAT. It runs in a thread, so that this one hears Ctrl-C and keeps the clock."""

import contextlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from ortools.sat.python import cp_model

from optbench.milp.backends.cpsat.options import as_text
from optbench.milp.options import Options, Outcome, Result
from optbench.milp.progress import Progress

_OUTCOMES = {cp_model.OPTIMAL: Outcome.OPTIMAL, cp_model.INFEASIBLE: Outcome.INFEASIBLE}
_POLL_SECONDS = 0.02

Point = Sequence[int]


def search(
    sat: cp_model.CpModel,
    options: Options,
    progress: Progress,
    on_solution: Callable[[Point, float], None],
    on_bound: Callable[[float], None],
) -> Result:
    """Points, with their objectives, and bounds are in the model's terms; the last ones too."""
    solver, news = _solver(options, progress), SimpleQueue[Callable[[], None] | None]()
    listener = _Listener(lambda *found: news.put(partial(on_solution, *found)))
    solver.best_bound_callback = lambda bound: news.put(partial(on_bound, bound))
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, sat, listener if options.on_solution else None)
        solving.add_done_callback(lambda _: news.put(None))
        try:
            while not progress.must_stop:
                with contextlib.suppress(Empty):
                    if (report := news.get(timeout=_POLL_SECONDS)) is None:
                        break
                    progress.survives(report)
        finally:
            while not solving.done():  # a search that is just starting does not hear it
                solver.stop_search()
                with contextlib.suppress(TimeoutError):
                    solving.exception(_POLL_SECONDS)
    status, response = solving.result(), solver.response_proto
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refused the model or its options: {response.solution_info}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) and not progress.failure:
        on_solution(list(response.solution), response.objective_value)
        on_bound(response.best_objective_bound)
    outcome = _OUTCOMES.get(status, Outcome.LIMIT)
    return Result(outcome, nodes=response.num_branches, iterations=response.num_lp_iterations)


def _solver(options: Options, progress: Progress) -> cp_model.CpSolver:
    settings: dict[str, Any] = {
        "max_time_in_seconds": progress.wall_seconds,
        "num_workers": options.threads,
        "random_seed": options.seed,
        "relative_gap_limit": options.relative_gap,
        "absolute_gap_limit": options.absolute_gap,
        "log_search_progress": options.log,
        "catch_sigint_signal": False,
    }
    if not options.heuristics:
        settings |= {"use_lns": False, "use_feasibility_jump": False, "use_feasibility_pump": False}
    solver = cp_model.CpSolver()
    solver.parameters.parse_text_format(as_text(settings | options.native_for("cpsat")))
    return solver


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, tell: Callable[[Point, float], None]) -> None:
        super().__init__()
        self._tell = tell

    def on_solution_callback(self) -> None:
        self._tell(list(self.response_proto.solution), self.objective_value)
