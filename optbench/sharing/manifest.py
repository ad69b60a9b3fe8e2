"""The table of contents of an archive. docs/guide/sharing.md describes its folders."""

from typing import Any, Literal

from pydantic import BaseModel

FILE_NAME = "manifest.json"
RUNS, GENERATED, REPORT, STUDY = "runs", "instances", "report", "study"


class ArchivedInstance(BaseModel):
    """An instance that lies at ``path`` in the archive, or is ``file`` of a ``library``."""

    name: str
    checksum: str
    path: str | None = None
    library: str | None = None
    file: str | None = None
    left_out: dict[str, str] = {}
    """The files of its folder that no reader opened, with their SHA-256."""


class ArchivedRun(BaseModel):
    id: str
    experiment: str
    case: str
    method: str


class Manifest(BaseModel):
    """What an archive holds. Keys added later need a default."""

    format: Literal[1] = 1
    study: str
    title: str
    command: Literal["run", "tune"] = "run"
    study_file: str
    overrides: dict[str, Any] = {}
    created_at: str
    versions: dict[str, str]
    """Of Python and every installed package, where it was packed. Each record has its own."""
    problem_files: dict[str, str] = {}
    """A user's problem to its file in the archive."""
    instances: list[ArchivedInstance]
    runs: list[ArchivedRun]
    missing_runs: int = 0
    licence_notice: str | None = None
    """Says that runs were, or may have been, made under a solver's evaluation licence."""
    left_out: dict[str, str] = {}
    """The files that runs used and that are not packed: where each belongs, and its SHA-256."""
    files: dict[str, str]
    """Every other member to its SHA-256."""


def record_member(run_id: str) -> str:
    return f"{RUNS}/{run_id}.json"
