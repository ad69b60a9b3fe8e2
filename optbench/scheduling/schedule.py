"""Finds the runs of a plan that have no record, and groups the work into jobs.

Records are not Snakemake outputs, because Snakemake deletes the outputs of a job that fails or
is interrupted. A job leaves an empty receipt instead, and the records say what is done.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from optbench.errors import InputError
from optbench.reporting.freshness import is_current
from optbench.runs.request import Limits, Request
from optbench.scheduling import resources
from optbench.scheduling.job_spec import WORK_FOLDER, JobSpec, Tally, job_file
from optbench.scheduling.resources import Machine
from optbench.study.plan import Plan, PlannedRun

T = TypeVar("T")

_MOST_RUNS_PER_BATCH = 1000
_CLUSTER_BATCH_SECONDS = 3600
_FEWEST_CLUSTER_BATCHES = 12
_FILES_PER_JOB = 100
_SECONDS_PER_FILE = 60
_REPORT_SECONDS = 3600
_REPORT_MEGABYTES = 2048
_RUNS_PER_REPORT_MEGABYTE = 20
_LICENSED_BACKEND = "gurobi"


@dataclass(frozen=True)
class Batch:
    """Runs of one problem with equal limits."""

    runs: list[PlannedRun]
    lanes: int = 1
    """The jobs that share it; each takes the next run that no other has taken."""


class Schedule:
    """The work that is left, arranged for a machine or, without one, for a cluster."""

    def __init__(self, plan: Plan, machine: Machine | None = None, prefix: str = "start") -> None:
        self.plan, self.machine = plan, machine
        self.folder = WORK_FOLDER / f"{prefix}-{uuid.uuid4().hex[:12]}"
        """New each time, so that no old receipt passes for a new one."""
        runs = plan.distinct_runs()
        self._total = len(runs)
        store = plan.store()
        pending = {_key(run.request) for run in runs if not store.is_done(run.request)}
        self.pending = [
            run
            for run in runs
            if _key(run.request) in pending
            or (run.request.prerequisite and _key(run.request.prerequisite) in pending)
        ]
        self.batches = _numbered(self._batches())

    def targets(self) -> list[str]:
        """The receipt of the last job, if there is any work."""
        return [self._receipt("write_report", "page")] if self.orders else []

    def save_jobs(self, *, as_empty_files: bool = False) -> None:
        """Empty files are all that a dry run needs."""
        for (rule, name), order in self.orders.items():
            path = job_file(self.folder, rule, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            if as_empty_files:
                path.touch()
            else:
                order.save(path)

    @cached_property
    def orders(self) -> dict[tuple[str, str], JobSpec]:
        """By rule and name."""
        if not self.pending and is_current(self.plan):
            return {}
        groups = _numbered(_file_groups(self.pending))
        orders = {("write_report", "page"): self._report_order()}
        for name, group in groups.items():
            orders["prepare_instances", name] = self._instances_order(group)
            for library in _missing_libraries(group):
                orders["fetch_library", library] = JobSpec({"name": library})
        return orders | {("run_batch", name): order for name, order in self._run_orders(groups)}

    def summary(self) -> str:
        pending = len(self.pending)
        hours = resources.core_hours(run.request.limits for run in self.pending)
        text = (
            f"Study {self.plan.name}: {self._total} runs, {self._total - pending} stored, "
            f"{pending} to do."
        )
        if pending:
            text += f" At worst {hours:,.{2 if hours >= 0.1 else 4}f} core hours."
        jobs = [order for order in self.orders.values() if order.minutes]
        if jobs and self.machine is None:
            text += (
                f"\n{len(jobs)} cluster jobs ask for up to {max(j.minutes for j in jobs)} minutes, "
                f"{max(j.megabytes for j in jobs)} MB and {max(j.threads for j in jobs)} CPUs each."
            )
        return text

    def require_cores(self) -> None:
        """Snakemake would run a job on fewer cores than its threads, which falsifies its time."""
        threads = max((run.request.limits.threads for run in self.pending), default=1)
        if self.machine and threads > (cores := self.machine.cores):
            raise InputError(
                f"the study asks for {threads} threads a run, but only {cores} cores are at hand; "
                f"lower limits.threads, for example with --config 'limits={{threads: {cores}}}'"
            )

    def _batches(self) -> Iterator[Batch]:
        kinds: dict[tuple[str, Limits, bool, bool], list[PlannedRun]] = defaultdict(list)
        for run in self.pending:
            request = run.request
            traits = (request.prerequisite is None, request.backend == _LICENSED_BACKEND)
            kinds[request.problem, request.limits, *traits].append(run)
        for (_, limits, _, _), alike in kinds.items():
            size = _MOST_RUNS_PER_BATCH
            if self.machine is None:  # its jobs must state their time, and be many to run at once
                within_time = int(_CLUSTER_BATCH_SECONDS // limits.time)
                size = max(1, min(size, within_time, len(self.pending) // _FEWEST_CLUSTER_BATCHES))
            lanes = self.machine.runs_at_once(limits) if self.machine else 1
            for runs in _chunks(alike, size):
                yield Batch(runs, min(lanes, len(runs)))

    def _run_orders(self, groups: dict[str, Batch]) -> Iterator[tuple[str, JobSpec]]:
        group_of = {run.file.path: name for name, group in groups.items() for run in group.runs}
        batch_of = {
            _key(run.request): name for name, batch in self.batches.items() for run in batch.runs
        }
        records, tally = self.plan.store().folder, Tally(self.folder / "tally", len(self.pending))
        for name, batch in self.batches.items():
            firsts = {_key(first) for run in batch.runs if (first := run.request.prerequisite)}
            needed = sorted({group_of[run.file.path] for run in batch.runs})
            inputs = {
                "instances": [self._receipt("prepare_instances", group) for group in needed],
                "prerequisites": self._batch_receipts(
                    {batch_of[key] for key in firsts if key in batch_of}
                ),
            }
            claims = self.folder / "claims" / name if batch.lanes > 1 else None
            request = batch.runs[0].request
            order = JobSpec(
                {"folder": records, "tally": tally, "claims": claims, "runs": batch.runs},
                inputs,
                threads=request.limits.threads,
                megabytes=self._megabytes(request.limits.memory),
                minutes=resources.cluster_minutes([request.limits.time] * len(batch.runs)),
                licences=int(request.backend == _LICENSED_BACKEND),
            )
            yield name, order

    def _instances_order(self, group: Batch) -> JobSpec:
        cases = list({(run.file.path, run.case): run for run in group.runs}.values())
        libraries = _missing_libraries(group)
        return JobSpec(
            {"cases": cases},
            {"libraries": [self._receipt("fetch_library", name) for name in libraries]},
            megabytes=self._megabytes(max(run.request.limits.memory for run in group.runs)),
            minutes=resources.cluster_minutes(
                _SECONDS_PER_FILE for _ in {run.file.path for run in cases}
            ),
        )

    def _report_order(self) -> JobSpec:
        megabytes = _REPORT_MEGABYTES + len(self.plan.runs) // _RUNS_PER_REPORT_MEGABYTE
        return JobSpec(
            {"plan": self.plan},
            {"runs": self._batch_receipts(self.batches)},
            megabytes=self._megabytes(megabytes),
            minutes=resources.cluster_minutes([_REPORT_SECONDS]),
        )

    def _megabytes(self, limit: int) -> int:
        return self.machine.reserved(limit) if self.machine else resources.cluster_megabytes(limit)

    def _batch_receipts(self, names: Iterable[str]) -> list[str]:
        return [
            self._receipt("run_batch", f"{name}.lane{lane}")
            for name in sorted(names)
            for lane in range(self.batches[name].lanes)
        ]

    def _receipt(self, rule: str, name: str) -> str:
        return f"{self.folder}/{rule}/{name}.done"


def _key(request: Request) -> str:
    return repr(request)


def _numbered(batches: Iterable[Batch]) -> dict[str, Batch]:
    return {f"{batch.runs[0].request.problem}-{at}": batch for at, batch in enumerate(batches)}


def _chunks(items: list[T], size: int) -> Iterator[list[T]]:
    return (items[first : first + size] for first in range(0, len(items), size))


def _file_groups(runs: list[PlannedRun]) -> Iterator[Batch]:
    by_problem: dict[str, dict[Path, list[PlannedRun]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        by_problem[run.file.problem][run.file.path].append(run)
    for by_file in by_problem.values():
        for files in _chunks(list(by_file.values()), _FILES_PER_JOB):
            yield Batch([run for on_file in files for run in on_file])


def _missing_libraries(group: Batch) -> list[str]:
    files = {run.file.path: run.file for run in group.runs}.values()
    return sorted({library for file in files if (library := file.missing_library)})
