"""The result record: all that is known about one run."""

import re
from enum import StrEnum
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

Sense = Literal["min", "max"]
Stop = Literal["proof", "gap", "time_limit", "solver_limit", "memory", "error", "finished"]
RULES = 3
"""Raised when a correction outdates stored verdicts; see ``store.migrations``."""


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NO_SOLUTION = "no_solution"
    OUT_OF_MEMORY = "out_of_memory"
    UNAVAILABLE = "unavailable"
    CRASHED = "crashed"
    INVALID = "invalid"


PROVED = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)
COMPLETED = (*PROVED, Status.FEASIBLE, Status.NO_SOLUTION)
FAILED = (Status.CRASHED, Status.OUT_OF_MEMORY, Status.INVALID)
_LACKS_SOMETHING = re.compile(
    r"^(FileNotFound|Permission|ModuleNotFound|Import|OS)Error|^it could not be started"
    r"|(exited with code|exit status) 12[67]\b"
)


class TracePoint(BaseModel):
    """The best checked objective and the best bound at a moment when one of them improved."""

    seconds: float
    objective: float | None
    bound: float | None


class Witness(BaseModel):
    """A checked solution, found by another backend, that refutes a run's claim."""

    backend: str
    objective: float
    solution: dict[str, Any]
    bound: float | None = None
    """What that backend proved in turn."""


class Record(BaseModel):
    """One run, as docs/reference/records.md explains it. Keys added later need a default."""

    model_config = ConfigDict(extra="allow")

    format: Literal[1] = 1
    id: str
    problem: str
    instance: str
    algorithm: str
    backend: str | None
    seed: int
    status: Status
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    reason: str | None = None
    sense: Sense = "min"
    priority: list[float] = []
    bound_priority: list[float] = []
    settings: dict[str, Any]
    parameters: dict[str, Any]
    revision: str
    time_limit: float
    memory_limit: int
    threads: int
    peak_memory: float = 0.0
    instance_checksum: str
    features: dict[str, Any] = {}
    details: dict[str, Any] = {}
    statistics: dict[str, Any] = {}
    backend_state: str | None = None
    log: str | None = None
    started_at: str
    versions: dict[str, str]
    machine: dict[str, Any]
    trace: list[TracePoint] = []
    certificate: dict[str, Any] | None = None
    solution: dict[str, Any] | None = None
    rules: int = 1
    options: dict[str, Any] = {}
    cpu_seconds: float | None = None
    killed: bool = False
    late_solution_seconds: float | None = None
    witness: Witness | None = None
    licences: dict[str, Literal["evaluation", "full"]] = {}
    stop: Stop | None = None
    clock: Literal["wall", "cpu"] = "wall"
    gap_limit: float = 0.0
    waited_seconds: float | None = None
    disturbed: bool = False
    read_files: dict[str, str | None] = {}
    attempt_of: str | None = None
    environment: str | None = None
    environment_build: str | None = None
    permutation: int = 0

    @property
    def crashed_in_setup(self) -> bool:
        """Whether it crashed before its clock started, or for want of a file, module or program."""
        is_lacking = _LACKS_SOMETHING.search(self.reason or "") is not None
        return self.status is Status.CRASHED and (is_lacking or self.seconds == 0)

    @property
    def repairs(self) -> int | None:
        """How many of the solver's points had to be mended, if the run counted them."""
        count = self.statistics.get("repairs")
        return count if isinstance(count, int) else None

    @property
    def repeat(self) -> str:
        return repeat_name(self.seed, self.permutation)


def repeat_name(seed: int, permutation: int) -> str:
    """What tells a run from the others of its method on its case."""
    return f"seed {seed}" + (f", permutation {permutation}" if permutation else "")
