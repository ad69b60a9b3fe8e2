"""What each job is to do, saved before the first one starts.

Jobs read their order and never the study, so a node plans nothing, and the study's file may be
edited while they wait in a queue.
"""

import pickle
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from optbench.errors import StudyError

WORK_FOLDER = Path(".snakemake/optbench")
"""Holds a folder for each start of a study, with its orders and receipts."""


@dataclass(frozen=True)
class JobSpec:
    arguments: list[Any]
    """Of the function in ``jobs`` that bears the name of the rule."""
    inputs: list[str] = field(default_factory=list)
    threads: int = 1
    megabytes: int = 0
    minutes: int = 0
    licences: int = 0

    def save(self, folder: Path, rule: str, name: str) -> None:
        (folder / rule).mkdir(parents=True, exist_ok=True)
        _path(folder, rule, name).write_bytes(pickle.dumps(self))

    @staticmethod
    def load(folder: Path, rule: str, name: str) -> "JobSpec":
        try:
            return pickle.loads(_path(folder, rule, name).read_bytes())
        except FileNotFoundError:
            raise StudyError(
                f"{folder} is missing: the study that submitted this job has ended, "
                "or this node does not share its folder"
            ) from None


@dataclass(frozen=True)
class Tally:
    """Counts finished runs across jobs, by one byte each in a shared file."""

    path: Path
    total: int

    def count(self) -> str:
        with self.path.open("ab", buffering=0) as file:
            file.write(b".")
            return f"[{file.tell():{len(str(self.total))}}/{self.total}]"


def _path(folder: Path, rule: str, name: str) -> Path:
    return folder / rule / f"{name}.order"
