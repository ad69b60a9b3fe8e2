"""What an algorithm is, and how it reports to the engine while it runs."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel

from optbench.parameters import Parameters
from optbench.system.measuring import clock

Kind = Literal["exact", "heuristic", "relaxation"]
Event = dict[str, Any]
Answer = BaseModel | Mapping[str, Any]
"""A solution, as the problem's type or as JSON values."""
CUTOFF = "objective_cutoff"
"""The parameter by which a run is told a value to beat. Such a run enters no comparison."""


class Run:
    """The clock and limits of one run. Whatever is reported after the deadline is ignored."""

    def __init__(
        self,
        emit: Callable[[Event], None],
        *,
        time_limit: float,
        backend: str | None = None,
        threads: int = 1,
        memory_limit: int | None = None,
        gap: float = 0.0,
        seed: int = 0,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.options = dict(options or {})
        """For the run's backend, under that solver's own names."""
        self.time_limit = time_limit
        self.threads = threads
        self.memory_limit = memory_limit
        """In MB."""
        self.gap = gap
        """The run counts as solved once its bound is within this share of its objective."""
        self.seed = seed
        self.reviews: list[Callable[[float], None]] = []
        self._backend = backend
        self._emit = emit
        self._start = clock.now()

    @property
    def backend(self) -> str:
        if self._backend is None:
            raise RuntimeError("the algorithm needs a backend but lacks uses_backend=True")
        return self._backend

    @property
    def elapsed(self) -> float:
        return clock.now() - self._start

    @property
    def remaining(self) -> float:
        """Seconds left to search, less a margin for reporting the last result in time."""
        return max(0.0, self.time_limit - reporting_margin(self.time_limit) - self.elapsed)

    def report_solution(self, solution: Answer) -> None:
        """Hand over a solution as soon as it is found; the checker computes its objective."""
        self._send("solution", solution=_as_json(solution))

    def report_bound(self, bound: float, priority: Sequence[float] = ()) -> None:
        """State that no solution is better than ``(priority, bound)``, in lexicographic order.

        A run is optimal when a bound meets the checked objective of its best solution.
        """
        if math.isfinite(bound):
            self._send("bound", bound=float(bound), priority=[float(part) for part in priority])

    def report_infeasible(self, certificate: Mapping[str, Any] | None = None) -> None:
        """State that the instance is proved to have no solution; a certificate gets checked."""
        self._send("infeasible", certificate=certificate)

    def report_unbounded(self, certificate: Mapping[str, Any] | None = None) -> None:
        """State that it is proved to have solutions of any quality; a certificate gets checked."""
        self._send("unbounded", certificate=certificate)

    def report_doubt(self, reason: str, *, withdraw: bool = False) -> None:
        """Say why the run may end without a proof; it is the record's reason if it does.

        ``withdraw`` takes back every bound and claim so far. Its checked solutions stay.
        """
        if not isinstance(reason, str):
            raise TypeError(f"report_doubt takes a text, not {reason!r}")
        self._send("doubt", reason=reason, withdraw=bool(withdraw))

    def report_stop(self, cause: Literal["gap", "solver_limit", "time_limit"] | None) -> None:
        """Say what ended the search short of a proof. The last word is the record's ``stop``."""
        if cause not in ("gap", "solver_limit", "time_limit", None):
            raise ValueError(f"report_stop takes gap, solver_limit or time_limit, not {cause!r}")
        self._send("stop", cause=cause)

    def after_the_clock(self, review: Callable[[float], None]) -> None:
        """Have ``review`` called, with the seconds that it may take, once the run has ended.

        It can only refute the run, by ``report_witness``.
        """
        self.reviews.append(review)

    def report_witness(self, backend: str, solution: Answer, bound: float | None = None) -> None:
        """Hand over another backend's solution. If it beats the run's proof, the run is invalid."""
        bound = None if bound is None else float(bound)
        self._send("witness", backend=str(backend), solution=_as_json(solution), bound=bound)

    def note(self, **statistics: Any) -> None:
        """Store figures about the search as JSON values.

        Reports know ``nodes``, ``iterations`` and ``root_bound``, in the objective's units.
        """
        self._send("statistics", statistics=statistics)

    def _send(self, kind: str, **content: Any) -> None:
        self._emit({"kind": kind, "seconds": self.elapsed, **content})


def reporting_margin(time_limit: float) -> float:
    return min(0.02 + 0.01 * time_limit, 0.1 * time_limit, 2.0)


def _as_json(solution: Answer) -> Mapping[str, Any]:
    return solution.model_dump(mode="json") if isinstance(solution, BaseModel) else solution


@dataclass(frozen=True)
class Algorithm:
    """One method for one problem; a module offers it as ``ALGORITHM``."""

    solve: Callable[[Any, Any, Run], None]
    """Called with the instance, the resolved parameters and the run."""
    summary: str
    kind: Kind
    parameters: type[Parameters] = Parameters
    uses_backend: bool = False
    """Whether it runs once on each of the study's backends."""
    warm_up: Callable[[], None] | None = None
    """Compiles the kernels before the clock starts."""
    revision: int = 1
    """Raise it to repeat stored runs although the code is the same; an edit needs nothing."""
    files: Sequence[str] = ()
    """Data that it reads unseen, as patterns from its own folder: a change repeats its runs."""
    model: Callable[[Any, Any], Any] | None = None
    """From the instance and parameters, its one model, for ``optbench export``.

    That is a ``milp.Model``, or one of Pyomo, PuLP, linopy or CVXPY. Its optimum is the
    instance's, in the instance's units.
    """
    prepare: Callable[[Any, Any, str | None], None] | None = None
    """Called with instance, parameters and backend before the clock starts, only to load data."""
