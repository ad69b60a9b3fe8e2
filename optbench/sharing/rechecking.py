"""Checks all of an archive: its files, each record against its instance, and the table of runs."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.errors import InputError, InvalidSolutionError
from optbench.files.checksum import checksum
from optbench.parameters import resolve
from optbench.problem import AnyProblem
from optbench.records.claims import check_claims
from optbench.records.ranking import Rank, compare, rank
from optbench.records.record import Record, Status, Witness
from optbench.records.summaries import Recheck
from optbench.reporting.data.runs_csv import read_rows
from optbench.reporting.wording import counted
from optbench.sharing import manifest
from optbench.sharing.manifest import ArchivedInstance
from optbench.sharing.opening import Opened, opened
from optbench.store.migrations.outdated import outdating_cause

_TABLE = f"{manifest.REPORT}/runs.csv"
_TABULATED = ("status", "objective", "bound", "seconds")


class _NotCheckableError(Exception):
    """Says why, and what would help."""


@dataclass
class _Tally:
    valid: int = 0
    unverifiable: int = 0
    failures: list[str] = field(default_factory=list)
    unchecked: Counter[str] = field(default_factory=Counter)


def recheck_archive(path: Path, *, run_code: bool) -> list[Recheck]:
    """One result for the archive's files, then one for each problem."""
    with opened(path) as archive:
        names = {run.id: f"{run.case}, {run.method}" for run in archive.manifest.runs}
        cases: dict[tuple[str, str, str], list[Record]] = defaultdict(list)
        for record in archive.records():
            settings = json.dumps(record.settings, sort_keys=True)
            light = record.model_copy(update={"solution": None, "certificate": None, "trace": []})
            cases[record.problem, record.instance_checksum, settings].append(light)
        tallies: dict[str, _Tally] = defaultdict(_Tally)
        checker = _Checker(archive, names, run_code)
        for (problem, _, _), records in cases.items():
            checker.check_case(records, tallies[problem])
        files = _of_files(archive, [record for records in cases.values() for record in records])
    return [files, *(_result(problem, tally) for problem, tally in tallies.items())]


def _result(problem: str, tally: _Tally) -> Recheck:
    return Recheck(
        problem=problem,
        valid=tally.valid,
        unverifiable=tally.unverifiable,
        failures=tally.failures,
        unchecked=[f"{counted(count, 'run')}: {why}" for why, count in tally.unchecked.items()],
    )


def _of_files(archive: Opened, records: list[Record]) -> Recheck:
    listed = archive.manifest
    failures = [f"{name}: it was changed after it was packed" for name in archive.altered]
    failures += _differences_in_table(archive, {record.id: record for record in records})
    unchecked = ["bounds and times: only solving again can confirm them"]
    if listed.missing_runs:
        unchecked.append(f"the study is unfinished: {listed.missing_runs} runs have no record")
    valid = len(listed.files) - len(archive.altered)
    return Recheck(
        problem="files", valid=valid, unverifiable=0, failures=failures, unchecked=unchecked
    )


def _differences_in_table(archive: Opened, records: dict[str, Record]) -> Iterator[str]:
    if _TABLE not in archive.manifest.files:
        yield f"{_TABLE}: it is missing"
        return
    try:
        rows = list(read_rows(archive.folder / _TABLE, ("id", *_TABULATED)))
    except InputError as error:
        yield f"{_TABLE}, row {error.line}: {error.cause}"
        return
    for line, row in enumerate(rows, start=2):
        record = records.get(row["id"])
        if record is None or any(row[key] != getattr(record, key) for key in _TABULATED):
            yield f"{_TABLE}, row {line}: it is not what the record says"
    for run_id in sorted(records.keys() - {row["id"] for row in rows}):
        yield f"{run_id}: {_TABLE} leaves this run out"


class _Checker:
    def __init__(self, archive: Opened, names: dict[str, str], run_code: bool) -> None:
        self._archive, self._names, self._run_code = archive, names, run_code
        self._instances = {entry.checksum: entry for entry in archive.manifest.instances}

    def check_case(self, records: list[Record], tally: _Tally) -> None:
        causes = [outdating_cause(record) for record in records]
        tally.unchecked.update(f"outdated, since {cause}" for cause in causes if cause)
        records = [record for record, cause in zip(records, causes, strict=True) if not cause]
        if not records:
            return
        try:
            problem = self._problem(records[0].problem)
            path = self._instance_path(self._instances.get(records[0].instance_checksum))
            if all(record.status is Status.UNAVAILABLE for record in records):
                return  # its settings may lack the result that they refer to
            instance = problem.read(path, resolve(problem.settings_type, records[0].settings))
        except _NotCheckableError as why:
            tally.unchecked[str(why)] += len(records)
            return
        except InputError as error:
            tally.failures += [f"{self._name(record)}: {error.cause}" for record in records]
            return
        checked = [
            r for r in records if self._passes(problem, instance, self._archive.record(r.id), tally)
        ]
        for claim, cause in _refuted(problem, instance, checked):
            tally.failures.append(f"{self._name(claim)}: {cause}")

    def _passes(self, problem: AnyProblem, instance: Any, record: Record, tally: _Tally) -> bool:
        try:
            check_claims(problem, instance, record)
            if record.witness is not None:
                _check_witness(problem, instance, record.witness)
        except InvalidSolutionError as error:
            tally.failures.append(f"{self._name(record)}: {error}")
            return False
        except Exception as error:  # one odd record must not hide the others
            tally.failures.append(f"{self._name(record)}: the checker failed on it: {error!r}")
            return False
        if any(part is not None for part in (record.solution, record.certificate, record.witness)):
            tally.valid += 1
        elif record.status is Status.INFEASIBLE:
            tally.unverifiable += 1
        elif record.status is Status.UNBOUNDED:
            tally.unchecked["unbounded without a ray, which only solving again can confirm"] += 1
        return True

    def _name(self, record: Record) -> str:
        return f"{self._names[record.id]}, {record.repeat} ({record.id})"

    def _problem(self, name: str) -> AnyProblem:
        """The record's problem, which is never a file outside the archive."""
        if not registry.is_problem_file(name):
            if name not in registry.problem_names():
                raise _NotCheckableError(f"the problem {name} is not installed here")
            return registry.problem(name)
        member = self._archive.manifest.problem_files.get(name)
        if member is None and any(Path(at).name == name for at in self._archive.manifest.left_out):
            raise _NotCheckableError(f"their checker, {name}, was left out of the archive")
        if member is None or not registry.is_problem_file(member):
            raise InputError("the archive lacks the file of its problem")
        if not self._run_code:
            raise _NotCheckableError(
                f"their checker is the archive's own {member}; read it, then add --run-code"
            )
        return registry.problem(str(self._archive.folder / member))

    def _instance_path(self, entry: ArchivedInstance | None) -> Path:
        if entry is None or not (entry.path or entry.library):
            raise InputError("the archive lacks its instance")
        if entry.path:
            path = self._archive.folder / entry.path
        else:
            library = registry.libraries().get(entry.library or "")
            if library is None or entry.file not in library.instance_files().values():
                raise _NotCheckableError(
                    f"{entry.library} is no library here, or lacks their files"
                )
            path = library.locate(entry.file or "")
            if not path.exists():
                remedy = f"set OPTBENCH_DATA, or run: optbench fetch {library.name}"
                raise _NotCheckableError(f"their library is not at hand; {remedy}")
        if checksum(path, entry.left_out) != entry.checksum:
            raise InputError("the instance differs from the one that was solved")
        return path


def _check_witness(problem: AnyProblem, instance: Any, witness: Witness) -> None:
    try:
        objective = problem.evaluate(instance, witness.solution).objective
    except InvalidSolutionError as error:
        raise InvalidSolutionError("witness", str(error)) from None
    allowed = max(problem.tolerance(objective), problem.noise(instance, objective))
    if not abs(objective - witness.objective) <= allowed:
        detail = f"it states {witness.objective:.12g}, but its solution gives {objective:.12g}"
        raise InvalidSolutionError("witness", detail)


def _refuted(
    problem: AnyProblem, instance: Any, runs: list[Record]
) -> Iterator[tuple[Record, str]]:
    """The claims that the best of the case's checked solutions contradicts."""

    def merit(run: Record) -> Rank:
        return rank(run.objective or 0, run.priority, run.sense)

    best = min((run for run in runs if run.objective is not None), key=merit, default=None)
    if best is None or best.objective is None:
        return
    noise = problem.noise(instance, best.objective)
    for run in runs:
        if run.status is Status.INFEASIBLE:
            yield run, f"it claims infeasibility, but {best.id} holds a solution"
        is_trusted = run.status not in (Status.CRASHED, Status.INVALID)
        if is_trusted and run.bound is not None and len(run.bound_priority) == len(best.priority):
            bound = rank(run.bound, run.bound_priority, run.sense)
            if compare(problem, merit(best), bound, noise) < 0:
                yield run, f"{best.objective:.12g} in {best.id} beats its bound of {run.bound:.12g}"
