"""Finds the stored runs that a start must repeat, so that like is compared with like."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from optbench.errors import UnavailableError
from optbench.milp import backends
from optbench.records.record import Record, Status
from optbench.study.plan import PlannedRun
from optbench.system.machine import machine


@dataclass(frozen=True)
class Repeat:
    record: Record
    cause: str


def unlike_runs(
    runs: list[tuple[PlannedRun, Record | None]], pending: Collection[str], *, is_local: bool
) -> dict[str, Repeat]:
    """Those made with another processor or solver than their case's new runs, by their keys.

    Nobody knows beforehand what processor a cluster's node has.
    """
    cases = defaultdict(list)
    for run, record in runs:
        if not run.is_prerequisite:
            cases[run.experiment, run.case].append((run, record))
    repeats = {}
    for on_case in cases.values():
        timed = [
            (run, record)
            for run, record in on_case
            if record and run.key not in pending and record.status is not Status.UNAVAILABLE
        ]
        new = {
            None if run.request.environment else run.request.backend
            for run, _ in on_case
            if run.key in pending
        }
        # Another study on the same records may have repeated one here.
        new |= {
            record.backend
            for _, record in timed
            if record.attempt_of and not _difference(record, backends.BACKENDS, is_local=True)
        }
        for run, record in timed if new else ():
            if cause := _difference(record, new, is_local=is_local):
                repeats[run.key] = Repeat(record, cause)
    return repeats


def announcement(repeats: Collection[Repeat]) -> str:
    counts = Counter(repeat.cause for repeat in repeats)
    return "".join(
        f"\nRepeating {count:,} stored run{'s' if count > 1 else ''}: {cause}."
        for cause, count in counts.items()
    )


def _difference(record: Record, solvers: Collection[str | None], *, is_local: bool) -> str | None:
    then, now = record.machine.get("processor"), machine()["processor"]
    if is_local and then != now:
        return f"the processor was {then}, and new runs on their cases get {now}"
    if record.environment:  # whose solver's version is part of its identity
        return None
    for name in backends.BACKENDS.keys() & record.versions.keys() & set(solvers):
        then, now = record.versions[name], _installed_version(name)
        if now and then != now:
            return f"{name} was {then}, and new runs on their cases get {now}"
    return None


@cache
def _installed_version(name: str) -> str | None:
    try:
        return backends.load(name).version()
    except UnavailableError:
        return None
