"""What a backend is: one ``Backend``, in a folder beside this file or behind an entry point.

The value states the solver's facts without importing it. Every run reads them, so neither this
module nor a backend's ``__init__.py`` imports NumPy or SciPy.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

if TYPE_CHECKING:
    from scipy import sparse

    from optbench.errors import UnavailableError
    from optbench.milp.model import Floats, Indices, Model
    from optbench.milp.options import Options, Result
    from optbench.milp.progress import Progress

UNLIMITED = "usable"
PASSING_FAILURE = "the licence is busy or its server out of reach"
OBJECTIVE_LIMIT = "objective limit"
"""The name of the cutoff of a solver that has no option for it."""

licence_failures: dict[str, str] = {}
"""Why each backend's latest request for a licence failed, if it did."""


class Part(StrEnum):
    """What a model may have beyond linear rows over continuous and integer variables."""

    INDICATORS = "indicator constraints"
    ORDERED_SETS = "special ordered sets"
    SEMI_CONTINUOUS = "semi-continuous or semi-integer variables"
    CONVEX_OBJECTIVE = "a convex quadratic objective"
    NONCONVEX_OBJECTIVE = "a non-convex quadratic objective"
    CONVEX_ROWS = "convex quadratic rows"
    NONCONVEX_ROWS = "non-convex quadratic rows"
    DISCRETE_QUADRATIC = "quadratic terms beside discrete choices"


NONCONVEX = frozenset({Part.NONCONVEX_OBJECTIVE, Part.NONCONVEX_ROWS})


@dataclass(frozen=True, kw_only=True)
class Backend:
    title: str
    package: str
    """As it is imported and installed."""
    load: Callable[[], Solver]
    """Imports the package."""
    infinity: float
    relative_gap: str
    absolute_gap: str
    cutoff: str = OBJECTIVE_LIMIT
    """These three name native options."""
    tolerances: Mapping[str, float] = field(default_factory=dict)
    """With their defaults. Solvers prune by them, so a larger value can cut off the optimum."""
    limit_options: Mapping[Literal["time", "memory", "threads", "seed"], str]
    """Patterns of the options that would undo these choices of a run, and are refused."""
    refused_options: Mapping[str, str] = field(default_factory=dict)
    """Further ones: a pattern of names, and the rest of the sentence that says why."""
    objective_amounts: tuple[str, ...] = ()
    """Further options that are in the objective's units."""
    infinity_options: tuple[str, ...] = ()
    """Those that set the size from which a number is infinite."""
    simplex_options: str = ""
    """A pattern of those that change the way to an optimum, but not what counts as one."""
    lp_method_options: str = ""
    """A pattern of those that choose among the simplex, barrier and first-order methods."""
    takes: frozenset[Part] = frozenset()
    """On a model with any other part, its runs are unavailable."""
    tuning_space: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    """Its most telling options, each with the default first. None may weaken a proof."""
    is_exact: bool = False
    """Whether it computes in whole numbers, so that no size of a number misleads it."""
    has_signed_cutoff: bool = True
    """False if it does not say in which sense it takes the cutoff of a maximum."""
    evaluation_terms: str | None = None
    """For a solver that needs a licence: what its free one forbids, as a sentence."""
    is_default: bool = False
    is_optional: bool = False
    """Whether optbench is installed without it."""

    @property
    def needs_licence(self) -> bool:
        return self.evaluation_terms is not None

    @property
    def proof_options(self) -> list[str]:
        """The options on which a proof depends."""
        return [*self.tolerances, self.cutoff, self.relative_gap, self.absolute_gap]


@dataclass
class Solver:
    """What takes the solver's package. Only the first three are required."""

    version: Callable[[], str]
    solve: Callable[[Model, Options, Progress], Result]
    """Its bound is a dual bound. For a linear program it may give duals instead."""
    catalogue: Callable[[], Catalogue]
    hold: Callable[[Model], HeldModel] | None = None
    """Loads a model ahead of its solve, which is then off the clock."""
    incremental_lp: Callable[[int, int], IncrementalLp] | None = None
    """From a seed and a number of threads."""
    own_model: Callable[[Any, Any], OwnModel] | None = None
    """From a model of the package's own, and a user's callback or None."""
    before_fork: Callable[[], None] = lambda: None
    licence: Licence | None = None


@dataclass(frozen=True)
class Licence:
    capacity: Callable[[], str]
    """``UNLIMITED``, or that word and a limit. Raises UnavailableError."""
    held_for_a_run: Callable[[], AbstractContextManager[object]] = nullcontext
    require_untuned: Callable[[], None] = lambda: None
    """Raises UnavailableError if a file in the working folder would set the solver's options."""
    failure: Callable[[Any], UnavailableError | None] = lambda _: None
    """What an error of the package means, if that is a missing licence."""


class Setting(NamedTuple):
    """What a solver says about one of its options."""

    name: str
    kind: type


class Catalogue(Protocol):
    """A solver's options. It needs no licence."""

    def names(self) -> list[str]: ...

    def find(self, written: str) -> Setting | None: ...

    def complaint(self, name: str, value: Any) -> str | None: ...


class HeldModel(Protocol):
    def solve(self, options: Options, progress: Progress) -> Result: ...

    def discard(self) -> None: ...


class IncrementalLp(Protocol):
    """Minimises. Columns and rows are numbered in the order in which they were added."""

    def set_option(self, name: str, value: int | str) -> None: ...

    def add_columns(self, cost: Floats, entries: sparse.csc_array) -> None:
        """Variables from 0 upwards; ``entries`` has a row for each row so far."""

    def add_rows(self, lower: Floats, upper: Floats, entries: sparse.csr_array) -> None:
        """Each row is an equation or has one finite side; ``entries`` spans all columns."""

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None: ...

    def set_cost(self, column: int, cost: float) -> None: ...

    def solve(self, time_limit: float = ..., *, primal: bool = False) -> Result:
        """Values, objective and duals if optimal. The program must not be unbounded.

        The primal simplex method suits new columns, the dual one new rows and bounds.
        """


class OwnModel(Protocol):
    """A user's model, built with the solver's package."""

    linear_part: Model
    is_linear: bool
    """Whether ``linear_part`` is all that there is to it."""
    doubt: str | None
    row_count: int

    @property
    def maximise(self) -> bool: ...

    def settings(self, names: Iterable[str]) -> dict[str, Any]:
        """Those of these options that its author has changed."""

    def value(self, thing: Any, values: Floats) -> Any:
        """A variable's value at this point; None for what is no variable."""

    def objective(self, values: Floats) -> float: ...

    def solve(self, options: Options, progress: Progress) -> Result: ...
