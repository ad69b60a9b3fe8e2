"""What a backend's callbacks talk to while it searches."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Protocol

from optbench.milp.model import Floats
from optbench.milp.options import SOLVER_INFINITY, Options, Result
from optbench.system.measuring import clock

_NO_LIMIT = 1e9


class Objective(Protocol):
    @property
    def maximise(self) -> bool: ...

    def objective(self, values: Floats) -> float: ...


class Progress:
    """Keeps the clock of one solve and passes on real improvements only."""

    def __init__(self, model: Objective, options: Options) -> None:
        self._model = model
        self._options = options
        self._deadline = clock.now() + options.time_limit
        self._sign = -1.0 if model.maximise else 1.0
        self._best_objective = math.inf
        self._awaited: list[float] = []
        self.proposed = self.accepted = 0
        self.best_bound: float | None = None
        self.root_bound: float | None = None
        self.failure: BaseException | None = None
        self.awaits_interrupt = clock.is_processor_time()
        """Whether the solver must call back often, for a Ctrl-C or a clock that it lacks."""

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

    def watch(self, search: Callable[[], Result]) -> Result:
        """Run a backend's search, and raise what its callbacks could not."""
        try:
            with self.keeping_interrupts():
                return search()
        finally:
            if self.failure:
                raise self.failure

    def completed(self, result: Result) -> Result:
        """Pass on the final bound, and add what the callbacks saw."""
        if result.bound is not None and result.doubt is None:
            self.bound(result.bound, at_root=result.nodes <= 1)
        return replace(
            result,
            bound=self.best_bound,
            root_bound=self.root_bound,
            proposed=self.proposed,
            accepted=self.accepted,
        )

    def survives(self, action: Callable[[], None]) -> bool:
        """Run a solver's callback. Solvers swallow its errors, so one is kept for ``solve``."""
        try:
            if self.failure is None:
                action()
        except BaseException as error:
            self.failure = error
        return not self.must_stop

    @property
    def must_stop(self) -> bool:
        return self.failure is not None or (clock.is_processor_time() and not self.remaining)

    @property
    def wall_seconds(self) -> float:
        """The limit for a solver's own clock. On processor time, its callbacks stop it instead."""
        return _NO_LIMIT if clock.is_processor_time() and self.remaining else self.remaining

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - clock.now())

    def objective(self, values: Floats) -> float:
        return self._model.objective(values)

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

    def bound(self, bound: float, *, at_root: bool = False) -> None:
        if not abs(bound) < SOLVER_INFINITY:
            return
        if self.best_bound is None or self._sign * bound > self._sign * self.best_bound:
            self.best_bound = bound
            if self._options.on_bound:
                self._options.on_bound(bound)
        if at_root:
            self.root_bound = self.best_bound
