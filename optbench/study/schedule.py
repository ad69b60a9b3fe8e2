"""Groups a plan's runs into jobs and finds those that still have work.

Records are not Snakemake outputs, because Snakemake deletes the outputs of a job that fails or
is interrupted. A job leaves an empty receipt instead, and the records say what is done.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optbench.errors import InputError
from optbench.files.checksum import digest
from optbench.report.freshness import is_current
from optbench.runs.environment import usable_cores
from optbench.runs.request import Limits, Request
from optbench.study.loading import find_study
from optbench.study.plan import Plan, PlannedRun, plan_study

RECEIPTS = ".snakemake/optbench"
_BATCH_SECONDS = 600
_MOST_RUNS_PER_BATCH = 100
_FEWEST_BATCHES = 12
_FILES_PER_JOB = 100


@dataclass(frozen=True)
class Batch:
    """Runs of one problem with equal limits, carried out one after another."""

    runs: list[PlannedRun]

    @property
    def limits(self) -> Limits:
        return self.runs[0].request.limits


@dataclass(frozen=True)
class Tally:
    """Counts finished runs across jobs, by one byte each in a shared file."""

    path: Path
    total: int

    def count(self) -> str:
        with self.path.open("ab", buffering=0) as file:
            file.write(b".")
            return f"[{file.tell():{len(str(self.total))}}/{self.total}]"


class Schedule:
    """Job names follow from the plan alone, so that a cluster node derives the same ones."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.invocation = uuid.uuid4().hex[:12]
        """Part of every receipt's path, so that no old receipt passes for a new one."""
        runs = {_key(run.request): run for run in plan.runs}
        self.batches = {_name(batch): Batch(batch) for batch in _batches(list(runs.values()))}
        self._batch_of = {
            _key(run.request): name for name, batch in self.batches.items() for run in batch.runs
        }
        store = plan.store()
        self._pending = {key for key, run in runs.items() if not store.is_done(run.request)}
        self._pending |= {
            key
            for key, run in runs.items()
            if run.request.prerequisite and _key(run.request.prerequisite) in self._pending
        }
        self._group_of = _file_groups(plan.runs)
        self._waiting: dict[str, list[PlannedRun]] = defaultdict(list)
        for key, run in runs.items():
            if key in self._pending:
                self._waiting[self._group_of[run.file.path]].append(run)

    @classmethod
    def from_snakemake(cls, files: Sequence[Path], config: Mapping[str, Any]) -> "Schedule":
        """From ``--configfile`` and ``--config``, where ``study=`` chooses the study."""
        overrides = dict(config.get("optbench", config))  # `optbench run` nests its choices
        study = overrides.pop("study", None)
        if len(files) + (study is not None) > 1:
            raise InputError("give one study, by --configfile or by --config study=NAME")
        chosen = files[0] if files else None if study is None else str(study)
        return cls(plan_study(find_study(chosen), overrides))

    def targets(self) -> list[str]:
        if not self._pending and is_current(self.plan):
            return [str(self.plan.report)]
        return [_receipt(self.invocation, "report", "page")]

    def report_inputs(self, invocation: str) -> list[str]:
        names = {self._batch_of[key] for key in self._pending}
        return [_receipt(invocation, "runs", name) for name in self.batches if name in names]

    def batch_inputs(self, invocation: str, name: str) -> list[str]:
        receipts = set()
        for run in self.pending_in(name):
            receipts.add(_receipt(invocation, "instances", self._group_of[run.file.path]))
            first = run.request.prerequisite
            if first and _key(first) in self._pending:
                receipts.add(_receipt(invocation, "runs", self._batch_of[_key(first)]))
        return sorted(receipts)

    def group_inputs(self, invocation: str, group: str) -> list[str]:
        libraries = {run.file.missing_library for run in self._waiting[group]}
        return sorted(_receipt(invocation, "libraries", name) for name in libraries if name)

    def pending_in(self, batch: str) -> list[PlannedRun]:
        return [run for run in self.batches[batch].runs if _key(run.request) in self._pending]

    def cases_in(self, group: str) -> list[PlannedRun]:
        """One waiting run for each instance and its settings."""
        return list({(run.file.path, run.case): run for run in self._waiting[group]}.values())

    def tally(self, invocation: str) -> Tally:
        return Tally(Path(RECEIPTS, invocation, "tally"), len(self._pending))

    def summary(self) -> str:
        total, pending = len(self._batch_of), len(self._pending)
        return f"Study {self.plan.name}: {total} runs, {total - pending} stored, {pending} to do."

    def require_cores(self, cores: int) -> None:
        """Snakemake would run a job on fewer cores than its threads, which falsifies its time."""
        cores = min(cores, usable_cores())
        names = {self._batch_of[key] for key in self._pending}
        threads = max((self.batches[name].limits.threads for name in names), default=1)
        if threads > cores:
            raise InputError(
                f"the study asks for {threads} threads a run, but only {cores} cores are at hand; "
                f"lower limits.threads, for example with --config 'limits={{threads: {cores}}}'"
            )


def _receipt(invocation: str, stage: str, name: str) -> str:
    return f"{RECEIPTS}/{invocation}/{stage}/{name}"


def _key(request: Request) -> str:
    return repr(request)


def _name(runs: list[PlannedRun]) -> str:
    return f"{runs[0].request.problem}-{digest([_key(run.request) for run in runs], length=10)}"


def _batches(runs: list[PlannedRun]) -> Iterator[list[PlannedRun]]:
    """Long enough to hide Python's start-up, and many enough to keep every core busy."""
    kinds: dict[tuple[str, Limits, bool], list[PlannedRun]] = defaultdict(list)
    for run in runs:
        request = run.request
        kinds[request.problem, request.limits, request.prerequisite is None].append(run)
    longest = min(_MOST_RUNS_PER_BATCH, len(runs) // _FEWEST_BATCHES)
    for (_, limits, _), alike in kinds.items():
        size = max(1, min(longest, int(_BATCH_SECONDS // limits.time)))
        yield from (alike[first : first + size] for first in range(0, len(alike), size))


def _file_groups(runs: list[PlannedRun]) -> dict[Path, str]:
    groups: dict[Path, str] = {}
    counts: dict[str, int] = defaultdict(int)
    for run in runs:
        if run.file.path not in groups:
            problem = run.file.problem
            groups[run.file.path] = f"{problem}-{counts[problem] // _FILES_PER_JOB}"
            counts[problem] += 1
    return groups
