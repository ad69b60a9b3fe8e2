"""What a solve is asked to do, and what it answers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from optbench.milp.model import Floats
from optbench.milp.numerics.assessment import Rules

DEFAULT_ABSOLUTE_GAP = 1e-7
SOLVER_INFINITY = 1e20


class NearMiss(Exception):  # noqa: N818 (a signal, like StopIteration)
    """Raised by ``decode`` or ``on_solution``: within the solver's tolerances, but no solution."""


class Outcome(Enum):
    """How a solve ended."""

    OPTIMAL = "optimal"
    """Solved to within the gaps of the options."""
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible or unbounded"
    """From backends only: ``solve`` settles which."""
    LIMIT = "limit"
    """Stopped without a proof."""


@dataclass(frozen=True)
class Options:
    """What a solve is given beside its model."""

    time_limit: float = math.inf
    """Seconds, the transfer of the model to the solver included."""
    threads: int = 1
    seed: int = 0
    relative_gap: float = 0.0
    absolute_gap: float = DEFAULT_ABSOLUTE_GAP
    """In the objective's units. The default shrinks with an objective that is tiny."""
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
    on_doubt: Callable[..., None] | None = None
    """Called like ``Run.report_doubt``, with ``Result.doubt``."""
    imposed: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Like ``native``, which it overrides, but no outcome rests on a gap or cutoff set here."""

    rules: Rules | None = None
    """What a point must satisfy, in place of the usual rules. They hold also without ``scale``."""
    memory_limit: int | None = None
    """The MB of the whole process, for a solver that can search with less."""

    mend: bool = True
    """False takes one search as it ends: its points are checked, but none is mended."""

    def native_for(self, backend: str) -> dict[str, Any]:
        return {**self.native.get(backend, {}), **self.imposed.get(backend, {})}


@dataclass(frozen=True)
class Result:
    """What a solve found and proved."""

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
    repairs: int = 0
    """How many of the solver's points failed the check and had to be mended."""
    is_converged: bool = False
    """Whether the solver took its point for optimal, by its own tolerances."""
    last_point: Floats | None = None
    """Without ``mend``: the solver's last point, even if that fails the check."""
