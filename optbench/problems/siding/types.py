"""Instances, settings and solutions."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from pydantic import Field, StrictFloat, StrictInt, StrictStr

from optbench.files.numbers import lossless
from optbench.parameters import Parameters
from optbench.problem import SolutionModel

TERMINALS = "AB"
Criterion = Literal["total-time", "max-lateness"]
Time = StrictInt | StrictFloat | StrictStr


class Settings(Parameters):
    time_a: Decimal | None = Field(None, gt=0, le=10**15, decimal_places=9)
    """Running time between A and the siding (p_A); overrides settings.yaml."""
    time_b: Decimal | None = Field(None, gt=0, le=10**15, decimal_places=9)
    """Running time between B and the siding (p_B); overrides settings.yaml."""
    headway: Decimal | None = Field(None, gt=0, le=10**15, decimal_places=9)
    """Least time between two events at one place (beta); overrides settings.yaml."""
    criterion: Criterion | None = None
    """For ordinary trains: total-time (3), the default, or max-lateness (4)."""


class Train(NamedTuple):
    id: str
    origin: int
    """0 for A, 1 for B."""
    is_priority: bool
    release: int
    due: int


class Passage(SolutionModel):
    departs: Time
    """S. A time that no decimal spells is text such as ``25/6``."""
    leaves_siding: Time
    """For a train that does not stop, the moment it reaches the siding."""


class Solution(SolutionModel):
    trains: dict[str, Passage]


@dataclass(frozen=True)
class Instance:
    """All times are whole numbers of ticks."""

    trains: tuple[Train, ...]
    running_times: tuple[int, int]
    """Between each terminal and the siding."""
    headway: int
    criterion: Criterion = "total-time"
    ticks_per_unit: int = 1

    @property
    def trip(self) -> int:
        """From end to end without a stop."""
        return sum(self.running_times)

    def in_units(self, ticks: int | Fraction) -> float:
        return float(ticks / self.ticks_per_unit)

    def spelled(self, ticks: int) -> int | float | str:
        """A time in the file's unit, as a JSON value that loses nothing."""
        return lossless(Fraction(ticks, self.ticks_per_unit))

    def solution(self, times: Mapping[Train, tuple[int, int]]) -> Solution:
        """From the ticks at which each train departs and leaves the siding."""
        spelled = {train.id: list(map(self.spelled, times[train])) for train in self.trains}
        return Solution(
            trains={name: Passage(departs=s, leaves_siding=d) for name, (s, d) in spelled.items()}
        )
