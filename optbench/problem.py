"""What the engine needs to know about a problem."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, cast

from pydantic import BaseModel, ConfigDict, ValidationError

from optbench.display.items import Column as Column  # a problem's author needs one module
from optbench.display.items import ExhibitBuilder, Table
from optbench.errors import InputError, InvalidSolutionError
from optbench.parameters import Parameters
from optbench.records.record import Record, Sense

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from optbench.algorithm import Run


@dataclass(frozen=True)
class Evaluation:
    """The checker's verdict on a feasible solution."""

    objective: float
    priority: tuple[float, ...] = ()
    """Criteria that come before the objective, minimised in this order."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Further figures recomputed from the solution, as JSON values."""
    bound: float | None = None
    """What a proof inside the solution shows, such as its duals. It counts as the run's bound."""


class Permuted(NamedTuple):
    """An instance in another order."""

    instance: Any
    restore: Callable[[Any], Any] | None = None
    """Turns its solutions, as JSON values, into the original's; None if they are the same."""


OwnAnswer = Mapping[str, Any] | Callable[[Any], Mapping[str, Any]]


class SolutionModel(BaseModel):
    """Base of a problem's solution type and of its parts."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


InstanceT = TypeVar("InstanceT")
SolutionT = TypeVar("SolutionT", bound=SolutionModel)
SettingsT = TypeVar("SettingsT", bound=Parameters)


class Problem(ABC, Generic[InstanceT, SolutionT, SettingsT]):
    """File format, checker and exhibits of one problem. An instance never carries its name.

    A subclass needs ``solution_type``, ``read`` and ``check``; the rest is optional.
    """

    title: str = ""
    paper: str = ""
    suffix: str = ".txt"
    """Ending of an instance file; empty if an instance is a folder."""
    solution_suffix: str = ".json"
    """Ending of the file that an executable is to write."""
    exported_names: tuple[str, ...] = ()
    """The files that ``solve --export`` may write, so that one in the way is refused at once."""
    solution_type: type[SolutionT]
    settings_type: type[SettingsT] = cast(Any, Parameters)
    """The choices, beside the file, that make up the question asked."""

    @abstractmethod
    def read(self, path: Path, settings: SettingsT) -> InstanceT:
        """Read an instance with its settings applied, or raise InputError."""

    @abstractmethod
    def check(self, instance: InstanceT, solution: SolutionT) -> Evaluation:
        """Recompute the objective, or raise InvalidSolutionError."""

    def write(self, instance: InstanceT, path: Path) -> None:
        """Write an instance, for generators and for executables that ask for a clean copy."""
        raise InputError(f"{type(self).__name__} needs a method 'write' for this")

    def features(self, instance: InstanceT) -> dict[str, Any]:
        """Sizes of the instance, for summaries and tables."""
        return {}

    def draw(self, instance: InstanceT, solution: SolutionT) -> Figure:
        """A matplotlib figure of the solution, for ``--plot`` and the report."""
        raise NotImplementedError(f"{type(self).__name__} has no drawing")

    def check_certificate(self, instance: InstanceT, certificate: Any) -> None:
        """Verify a proof of infeasibility, given as JSON values, or raise InvalidSolutionError."""
        raise InvalidSolutionError("certificate", "this problem has no certificates")

    def check_ray(self, instance: InstanceT, certificate: Any) -> None:
        """The same for a proof that the instance has solutions of any quality."""
        raise InvalidSolutionError("certificate", "this problem has no rays")

    def permuted(self, instance: InstanceT, permutation: int) -> Permuted:
        """The instance in an order that depends on this number alone, for ``permutations``."""
        raise NotImplementedError

    def ask_second_opinion(self, instance: InstanceT, run: Run) -> None:
        """Called when a user's exact method has ended; see ``Run.after_the_clock``."""
        return

    def summarise(self, instance: InstanceT, solution: SolutionT) -> list[str]:
        """A few lines on a solution, for a person."""
        return []

    def solution_tables(self, instance: InstanceT, solution: SolutionT) -> list[Table]:
        """The solution as a planner reads it; ``solve --export`` saves each table as CSV."""
        return []

    def exhibits(self) -> Mapping[str, ExhibitBuilder]:
        """The tables and figures that a study can ask for under ``tables``."""
        return {}

    def sense(self, instance: InstanceT) -> Sense:
        """``"min"``, or ``"max"`` for an objective that is maximised."""
        return "min"

    def tolerance(self, objective: float) -> float:
        """How far a bound may lie from an objective and still meet it: rounding noise only."""
        size = abs(objective)
        return max(min(1e-6 * size, 1e-3), 1e-12 * size)

    def noise(self, instance: InstanceT, objective: float) -> float:
        """The least tolerance, for an objective at or near 0, where a relative one allows nothing.

        Override it with a tiny share of the instance's own magnitudes.
        """
        return 1e-6 if objective == 0 else 0.0

    def instance_name(self, path: Path) -> str:
        """What records and reports call the instance in this file or folder."""
        return path.absolute().name if path.is_dir() else path.stem

    def read_solution(self, path: Path) -> OwnAnswer | None:
        """A solution file in a format of the problem's own, as JSON values; None for any other.

        If it takes the instance to make sense of the file, return a function of the instance.
        """
        return None

    def solution_files(self, instance: InstanceT, solution: SolutionT) -> Mapping[str, str]:
        """Names and texts of the files that ``solve --export`` saves beside the tables."""
        return {}

    def prerequisite(self, settings: SettingsT) -> SettingsT | None:
        """Settings of a run on the same file whose result ``settings`` refer to, if any."""
        return None

    def complete(self, settings: SettingsT, prerequisite: Record) -> SettingsT:
        """``settings`` with the prerequisite's result filled in."""
        return settings

    def plain(self, settings: SettingsT) -> SettingsT:
        """The simplest settings that ask the same; best known values are filed under them."""
        return settings

    def parse_solution(self, data: Any) -> SolutionT:
        try:
            return self.solution_type.model_validate(data)
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"])) or "solution"
            raise InvalidSolutionError("format", f"{place}: {first['msg']}") from None

    def evaluate(self, instance: InstanceT, data: Any) -> Evaluation:
        """Check a solution given as JSON values."""
        evaluation = self.check(instance, self.parse_solution(data))
        if not isinstance(evaluation, Evaluation):
            raise TypeError("'check' must return Evaluation(objective)")
        if not math.isfinite(evaluation.objective):
            raise InvalidSolutionError("objective", "it is not a finite number")
        return evaluation


AnyProblem = Problem[Any, Any, Any]
