"""Solving and exporting a model, the same way on every backend."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path
from typing import Any

import numpy as np

from optbench.milp import backends
from optbench.milp.model import Floats, Model

_SOLVER_INFINITY = 1e20


class NearMiss(Exception):  # noqa: N818 (a signal, like StopIteration)
    """Raised by ``decode`` or ``on_solution``: within the solver's tolerances, but no solution."""


class Outcome(Enum):
    OPTIMAL = "optimal"
    """Solved to within the gaps of the options."""
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible or unbounded"
    """From backends only: ``solve`` settles which."""
    LIMIT = "limit"


@dataclass(frozen=True)
class Options:
    time_limit: float = math.inf
    """Seconds, the transfer of the model to the solver included."""
    threads: int = 1
    seed: int = 0
    relative_gap: float = 0.0
    absolute_gap: float = 1e-7
    start: Floats | None = None
    """A value for every variable; an infeasible start is ignored."""
    on_solution: Callable[[Floats], None] | None = None
    """Called with each improving solution, the final one included."""
    on_bound: Callable[[float], None] | None = None
    """Called with each improving bound, the final one included."""
    duals: bool = False
    """Return duals and reduced costs; for linear programs only."""
    log: bool = False
    native: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Backend name to parameters under that solver's own names."""
    heuristics: bool = True
    """Whether the solver runs its own primal heuristics."""
    propose: Callable[[], Floats | None] | None = None
    """Polled during the search for a value for every variable; an infeasible one is ignored."""
    scale: bool = True
    """False hands the model over as it is, and takes the solver at its word."""
    tolerance: float | None = None
    """For rows and integrality, from 1e-9 up, in place of the solver's default of about 1e-6."""
    on_doubt: Callable[[str], None] | None = None
    """Called with ``Result.doubt``."""


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    values: Floats | None = None
    objective: float | None = None
    bound: float | None = None
    duals: Floats | None = None
    """Change of the objective per unit of each row's active side."""
    reduced_costs: Floats | None = None
    nodes: int = 0
    proposed: int = 0
    """Solutions from ``Options.propose`` that claimed to beat the solver's incumbent."""
    accepted: int = 0
    """Those of them that became the incumbent."""
    iterations: int = 0
    """Of the simplex and barrier methods."""
    root_bound: float | None = None
    """The bound when branching began, or the last one if it never did."""
    doubt: str | None = None
    """Why this solve proves nothing. Then there is no bound, and the outcome is ``LIMIT``."""


class Progress:
    """Keeps the clock of one solve and passes on real improvements only."""

    def __init__(self, model: Model, options: Options) -> None:
        self._model = model
        self._options = options
        self._deadline = time.monotonic() + options.time_limit
        self._sign = -1.0 if model.maximise else 1.0
        self._best_objective = math.inf
        self._awaited: list[float] = []
        self.proposed = self.accepted = 0
        self.best_bound: float | None = None
        self.failure: BaseException | None = None
        self.awaits_interrupt = False
        """Whether the solver must call back often: only then can Python notice a Ctrl-C."""

    @contextmanager
    def keeping_interrupts(self) -> Iterator[None]:
        """A KeyboardInterrupt on entering a callback would be lost like any other error."""
        handler = signal.getsignal(signal.SIGINT)
        if not callable(handler) or threading.current_thread() is not threading.main_thread():
            yield
            return
        self.awaits_interrupt = True
        signal.signal(signal.SIGINT, lambda *received: self.survives(lambda: handler(*received)))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, handler)

    def survives(self, action: Callable[[], None]) -> bool:
        """Run a solver's callback. Solvers swallow its errors, so one is kept for ``solve``."""
        try:
            if self.failure is None:
                action()
        except BaseException as error:
            self.failure = error
        return self.failure is None

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def proposal(self) -> Floats | None:
        """What the caller has for the solver, if it beats the incumbent."""
        values = self._options.propose() if self._options.propose else None
        if values is None:
            return None
        objective = self._sign * self._model.objective(values)
        if objective >= self._best_objective:
            return None
        self.proposed += 1
        self._awaited.append(objective)
        return values

    def incumbent(self, objective: float) -> None:
        """The solver holds a solution of this value, which may be a proposed one."""
        for awaited in self._awaited:
            if math.isclose(awaited, self._sign * objective, rel_tol=1e-9, abs_tol=1e-9):
                self._awaited.remove(awaited)
                self.accepted += 1
                break

    def solution(self, values: Floats) -> None:
        objective = self._sign * self._model.objective(values)
        if objective < self._best_objective:
            self._best_objective = objective
            self.incumbent(self._sign * objective)
            if self._options.on_solution:
                self._options.on_solution(values)

    def bound(self, bound: float) -> None:
        if not abs(bound) < _SOLVER_INFINITY:
            return
        if self.best_bound is None or self._sign * bound > self._sign * self.best_bound:
            self.best_bound = bound
            if self._options.on_bound:
                self._options.on_bound(bound)


def solve(model: Model, backend: str, options: Options | None = None) -> Result:
    """Raises UnavailableError if the solver or its licence cannot take the model."""
    options = options or Options()
    if options.duals and not model.is_linear_program:
        raise ValueError("duals exist for linear programs only; solve model.relaxed()")
    progress = Progress(model, options)
    if model.variable_count == 0:
        result = _solve_empty(model)
    else:
        try:
            with progress.keeping_interrupts():
                result = backends.load(backend).solve(model, options, progress)
        finally:
            if progress.failure:
                raise progress.failure
    if result.outcome is Outcome.INFEASIBLE_OR_UNBOUNDED:
        return _settle(model, backend, Options(progress.remaining, options.threads, options.seed))
    if result.outcome in (Outcome.INFEASIBLE, Outcome.UNBOUNDED):
        return Result(result.outcome, nodes=result.nodes)
    if result.values is not None:
        result = replace(result, objective=model.objective(result.values))
        progress.solution(np.asarray(result.values))
    if model.is_linear_program and result.outcome is Outcome.OPTIMAL:
        result = replace(result, bound=result.objective)
    if result.bound is not None:
        progress.bound(result.bound)
    if result.duals is not None:
        result = replace(result, reduced_costs=model.cost - result.duals @ model.matrix)
    result = replace(result, proposed=progress.proposed, accepted=progress.accepted)
    return replace(result, bound=progress.best_bound)


def export(model: Model, path: Path) -> None:
    """Write an ``.mps`` or ``.lp`` file, with variables c0, c1, ... and rows r0, r1, ..."""
    if path.suffix not in (".mps", ".lp"):
        raise ValueError(f"{path}: the name must end in .mps or .lp")
    backends.load("highs").write(model, path)


def _solve_empty(model: Model) -> Result:
    if (model.row_lower > 0).any() or (model.row_upper < 0).any():
        return Result(Outcome.INFEASIBLE)
    return Result(Outcome.OPTIMAL, np.empty(0), duals=np.zeros(model.row_count))


def _settle(model: Model, backend: str, options: Options) -> Result:
    """Without an objective the model cannot be unbounded, so solving that tells which it is."""
    if not model.cost.any():
        return Result(Outcome.INFEASIBLE)
    outcome = solve(replace(model, cost=np.zeros_like(model.cost)), backend, options).outcome
    return Result(Outcome.UNBOUNDED if outcome is Outcome.OPTIMAL else outcome)
