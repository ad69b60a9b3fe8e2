"""Instances, settings and solutions."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import StrictFloat, StrictInt

from optbench.files.clock import Clock
from optbench.problem import SolutionModel
from optbench.problems._table_settings import TableSettings

Integers = NDArray[np.int64]
Objective = Literal["tardiness", "max-makespan", "max-completion", "max-late"]


class Settings(TableSettings):
    objective: Objective = "tardiness"
    """tardiness: least weighted tardiness. Over active schedules, max-makespan, max-completion
    and max-late: the largest makespan, sum of completion times, or number of late jobs."""


@dataclass(frozen=True, eq=False)
class Instance:
    """Times and weights are whole numbers: those of the file multiplied by their scale."""

    release: Integers
    due: Integers
    weight: Integers
    processing: int
    """p: the length of every job. Where they differ it is the longest; see ``lengths``."""
    objective: Objective = "tardiness"
    time_scale: int = 1
    weight_scale: int = 1
    ids: tuple[str, ...] | None = None
    clock: Clock = Clock()  # noqa: RUF009 (it is frozen)
    unequal_lengths: Integers | None = None
    """Only where the jobs differ in length; ``with_lengths`` sets it."""

    @property
    def lengths(self) -> Integers:
        if self.unequal_lengths is None:
            return np.full(self.job_count, self.processing, np.int64)
        return self.unequal_lengths

    @property
    def has_equal_lengths(self) -> bool:
        return self.unequal_lengths is None

    def with_lengths(self, lengths: Integers) -> "Instance":
        longest = int(lengths.max())
        unequal = lengths if lengths.min() < longest else None
        return replace(self, processing=longest, unequal_lengths=unequal)

    @property
    def job_count(self) -> int:
        return len(self.release)

    @property
    def names(self) -> tuple[str, ...]:
        return self.ids or tuple(str(row) for row in range(1, self.job_count + 1))

    def file_times(self, times: Integers) -> list[int | float]:
        return (times if self.time_scale == 1 else times / self.time_scale).tolist()

    def file_weights(self) -> list[int | float]:
        return (self.weight if self.weight_scale == 1 else self.weight / self.weight_scale).tolist()


class Solution(SolutionModel):
    starts: list[StrictInt | StrictFloat]
    """In the order of the file's rows."""
