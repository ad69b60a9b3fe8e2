"""A production line with its demand, and a design and plan for it."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictFloat

from optbench.files.solution_numbers import Whole
from optbench.problem import SolutionModel


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Amount = Annotated[float, Field(ge=0, le=1e15)]
Positive = Annotated[float, Field(ge=1e-9, le=1e15)]
Series = Annotated[list[Amount], BeforeValidator(_listed)]
"""One value for all intervals, or one for each."""


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Rates(Part):
    """Money and time spent per tact (E) and per unit of a tact's working time (R)."""

    tact_cost: Series = [0.0]
    tact_time: Series = [0.0]
    running_cost: Series = [0.0]
    running_time: Series = [0.0]


class LineRates(Rates):
    running_time: Annotated[list[Positive], BeforeValidator(_listed)] = [1.0]


class Product(Part):
    value: Amount
    """Added value of a delivered unit (sigma)."""
    demand: Series
    holding: Series = [0.0]
    backlog: Series = [0.0]
    opening_stock: Amount = 0.0
    """On hand before the first interval."""


class Term(Part):
    """``factor / intensity ** power``, per unit of volume: convex and non-increasing."""

    factor: Amount
    power: float = Field(ge=0, le=10)


class Work(Part):
    """What an operation does to one product."""

    volume: Positive
    intensity: tuple[Positive, Positive]
    """Least and most time per unit of volume (Z)."""
    cost: Annotated[list[Term], BeforeValidator(_listed)] = []
    time: Annotated[list[Term], BeforeValidator(_listed)] = []


class Operation(Part):
    station: int = Field(ge=1, le=10**6)
    products: dict[str, Work] = Field(min_length=1)


class Block(Part):
    """Operations that may share one tool head; the amounts are paid if they do not."""

    operations: list[str] = Field(min_length=2)
    investment: Amount = 0.0
    rates: Rates = Rates()


class Group(Part):
    products: list[str] = Field(min_length=1)
    """In the order in which they enter the line."""
    max_count: (
        Annotated[list[Annotated[int, Field(ge=0, le=10**15)]], BeforeValidator(_listed)] | None
    ) = None
    intervals: list[int] | None = None
    """Those in which the line can be set up for it, from 1; all by default."""


class Changeover(Part):
    cost: Amount = 0.0
    time: Amount = 0.0


class Instance(Part):
    durations: list[Positive] = Field(min_length=1)
    investment: Amount = 0.0
    rates: LineRates = LineRates()
    products: dict[str, Product] = Field(min_length=1)
    operations: dict[str, Operation] = Field(min_length=1)
    blocks: dict[str, Block] = {}
    groups: dict[str, Group] = Field(min_length=1)
    initial_group: str | None = None
    """Without one, the first set-up is free."""
    changeover: Changeover = Changeover()
    """Between two different groups that ``changeovers`` does not list."""
    changeovers: dict[str, dict[str, Changeover]] = {}

    def changeover_between(self, before: str | None, after: str) -> Changeover:
        if before is None:
            return Changeover()
        default = Changeover() if before == after else self.changeover
        return self.changeovers.get(before, {}).get(after, default)


class Lot(SolutionModel):
    group: str
    count: Whole
    intensities: dict[str, StrictFloat] = Field(default_factory=dict)
    """By operation; not needed when the count is 0."""


class Solution(SolutionModel):
    aggregated: list[str]
    intervals: list[Lot]
