"""What ``status``, ``compare``, ``recheck`` and ``merge`` return, and what ``tune`` has found."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Each of a study's ``total`` runs is done, failed, unavailable, running or waiting."""

    study: str
    is_running: bool
    total: int
    done: int
    failed: int
    """Crashed, out of memory or invalid."""
    unavailable: int
    running: int
    waiting: int
    failures: list[str]
    """A line for each failed run."""
    core_hours_left: float
    """If every run that is left takes its whole time limit."""
    hours_left: float
    """The same as wall time on ``cores``."""
    cores: int


@dataclass(frozen=True, kw_only=True)
class Change:
    """One key of a run's record that differs."""

    run: str
    key: str
    old: object
    new: object


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What differs between two folders of results; ``matched`` runs are in both."""

    matched: int
    unchanged: int
    changes: list[Change]
    only_old: list[str]
    only_new: list[str]
    time_ratio: float | None
    """New over old shifted geometric mean time, of the runs that ended with a proof in both."""
    failures: list[str] = field(default_factory=list)
    """A line for each change that fails ``fail_on``."""
    undecided: list[str] = field(default_factory=list)
    """A line for each method with too few cases for the test of time."""


@dataclass(frozen=True, kw_only=True)
class Recheck:
    """The verdict on a problem's published or archived answers, or an archive's ``files``."""

    problem: str
    valid: int
    unverifiable: int
    """Proofs of infeasibility that come without a certificate."""
    failures: list[str]
    """A line for each answer that is wrong, or whose instance is not at hand."""
    unchecked: list[str] = field(default_factory=list)
    """Of an archive: what could not be checked here, and why."""


@dataclass(frozen=True, kw_only=True)
class Merge:
    """What became of the records of other folders and archives."""

    added: int
    alike: int
    """They were here already."""
    conflicts: list[str]
    """A line for each run that has another record here, which was kept."""
    damaged: list[str]
    """Files in a folder that are no record, and were left out."""


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One candidate of a search."""

    label: str
    choice: dict[str, Any]
    fate: str
    """``led`` for a time, ``dropped``, ``invalid``, or ``refused`` by the algorithm."""
    runs: int
    runs_so_far: int
    value: float
    rivals_value: float
    """The mean of the measure over its runs, and the rival's on the same cases and seeds."""


@dataclass(frozen=True, kw_only=True)
class Search:
    """A finished search. Its first trial is the default."""

    measure: str
    cases: int
    defaults: dict[str, Any]
    trials: list[Trial]
    """Each against the default."""
    changed_back: dict[str, Trial]
    """The winner without one of its values, against the winner."""
    winner: str
    entry: dict[str, Any]
    """The winner, as an entry of ``algorithms``."""
