"""Finds the runs of a plan that have no record, and groups the work into jobs.

Records are not Snakemake outputs, because Snakemake deletes the outputs of a job that fails or
is interrupted. A job leaves an empty receipt instead, and the records say what is done.
"""

import re
import uuid
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from optbench.records.record import Record
from optbench.reporting.freshness import is_current
from optbench.runs.request import Request
from optbench.scheduling import batches, resources, snapshot
from optbench.scheduling.batches import Batch
from optbench.scheduling.job_spec import WORK_FOLDER, JobSpec, Tally, job_file
from optbench.scheduling.repeats import Repeat, announcement, unlike_runs
from optbench.scheduling.resources import Machine
from optbench.study.plan import Plan, PlannedRun

T = TypeVar("T")

_FILES_PER_JOB = 100
_SECONDS_PER_FILE = 60
_REPORT_SECONDS = 3600
_REPORT_MEGABYTES = 2048
_RUNS_PER_REPORT_MEGABYTE = 20


class Schedule:
    """The work that is left, arranged for a machine or, without one, for a cluster."""

    def __init__(
        self,
        plan: Plan,
        machine: Machine | None = None,
        prefix: str = "start",
        licences: Mapping[str, int] | None = None,
        retry: Collection[str] = (),
    ) -> None:
        """Find the runs without a record that stands, and those with a status in ``retry``.

        ``licences`` caps the jobs that hold each backend's.
        """
        self.plan, self.machine = plan, machine
        self.folder = WORK_FOLDER / f"{prefix}-{uuid.uuid4().hex[:12]}"
        """The folder of this start's jobs: a new one, so that no old receipt counts."""
        runs = plan.distinct_runs()
        self._total = len(runs)
        store = plan.store()
        records = {run.key: _without_bulk(store.find(run.request)) for run in runs}
        self._repeats = {
            key: Repeat(record, f"--retry {record.status}")
            for key, record in records.items()
            if record and record.status in retry
        }
        pending = {key for key, found in records.items() if not (found and store.is_final(found))}
        pending |= self._repeats.keys()
        planned = [(run, records[run.key]) for run in plan.runs]
        self._repeats |= unlike_runs(planned, pending, is_local=machine is not None)
        pending |= self._repeats.keys()
        self.pending = [
            run
            for run in runs
            if _key(run.request) in pending
            or (run.request.prerequisite and _key(run.request.prerequisite) in pending)
        ]
        self._checksums, self._checksums_folder = store.checksums, self.folder / "checksums"
        self.batches = _numbered(
            batches.for_machine(self.pending, machine, licences or {})
            if machine
            else batches.for_cluster(self.pending, licences or {})
        )

    def targets(self) -> list[str]:
        """The receipts of the last jobs, if there is any work."""
        if not self.plan.has_report:
            return self._batch_receipts(self.batches)
        return [self._receipt("write_report", "page")] if self.jobs else []

    def save_jobs(self, *, as_empty_files: bool = False) -> None:
        """Write each job's file. Empty ones are all that a dry run needs."""
        for (rule, name), job in self.jobs.items():
            path = job_file(self.folder, rule, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            if as_empty_files:
                path.touch()
            else:
                job.save(path)
        if self.jobs and not as_empty_files:
            for repeat in self._repeats.values():
                self.plan.store().ask_to_repeat(repeat.record)
            snapshot.save_checksums(self._checksums_folder / "at-start.json", self._checksums)

    @cached_property
    def jobs(self) -> dict[tuple[str, str], JobSpec]:
        """The jobs that are left, by rule and name."""
        if not self.pending and is_current(self.plan):
            return {}
        groups = _numbered(_file_groups(self.pending))
        jobs = {("write_report", "page"): self._report_job()} if self.plan.has_report else {}
        for name, group in groups.items():
            jobs["prepare_instances", name] = self._instances_job(name, group)
        for library in _missing_libraries(Batch(self.pending)):
            lacking = (run.file for run in self.pending if run.file.missing_library == library)
            names = sorted({(file.source or file.path).name for file in lacking})
            jobs["fetch_library", library] = JobSpec({"name": library, "files": names})
        return jobs | {("run_batch", name): job for name, job in self._run_jobs(groups)}

    def summary(self) -> str:
        pending = len(self.pending)
        hours = resources.core_hours(run.request.limits for run in self.pending)
        text = (
            f"Study {self.plan.name}: {self._total} runs, {self._total - pending} stored, "
            f"{pending} to do."
        )
        if pending:
            text += f" At worst {hours:,.{2 if hours >= 0.1 else 4}f} core hours."
        jobs = [job for job in self.jobs.values() if job.minutes]
        if jobs and self.machine is None:
            text += (
                f"\n{len(jobs)} cluster jobs ask for up to {max(j.minutes for j in jobs)} minutes, "
                f"{max(j.megabytes for j in jobs)} MB and {max(j.threads for j in jobs)} CPUs each."
            )
        return text + announcement(self._repeats.values())

    def require_cores(self) -> None:
        threads = max((run.request.limits.threads for run in self.pending), default=1)
        if self.machine:
            resources.require_cores(self.machine, threads)

    def _run_jobs(self, groups: dict[str, Batch]) -> Iterator[tuple[str, JobSpec]]:
        group_of = {run.file.path: name for name, group in groups.items() for run in group.runs}
        batch_of = {
            _key(run.request): name for name, batch in self.batches.items() for run in batch.runs
        }
        records, tally = self.plan.store().folder, Tally(self.folder / "tally", len(self.pending))
        name_of = {batch: name for name, batch in self.batches.items()}
        for at, (name, batch) in enumerate(self.batches.items()):
            firsts = {_key(first) for run in batch.runs if (first := run.request.prerequisite)}
            awaited = {batch_of[key] for key in firsts if key in batch_of}
            needed = sorted({group_of[run.file.path] for run in batch.runs})
            arguments = {
                "folder": records,
                "tally": tally,
                "claims": self.folder / "claims" / name if batch.job_count > 1 else None,
                "checksums": self._checksums_folder,
                "runs": batch.runs,
            }
            job = JobSpec(
                arguments,
                instance_receipts=[self._receipt("prepare_instances", group) for group in needed],
                prerequisite_receipts=self._batch_receipts(awaited),
                run_receipts=self._batch_receipts(name_of[other] for other in batch.after),
                threads=batch.limits.threads,
                cores=min(batch.limits.threads, self.machine.cores) if self.machine else 1,
                megabytes=self._megabytes(batch.limits.memory),
                minutes=resources.cluster_minutes(run.request.limits.time for run in batch.runs),
                licences=batch.licences,
                priority=len(self.batches) - at,
            )
            yield name, job

    def _instances_job(self, name: str, group: Batch) -> JobSpec:
        cases = list({(run.file.path, run.case): run for run in group.runs}.values())
        libraries = _missing_libraries(group)
        return JobSpec(
            {"checksums": self._checksums_folder / f"{name}.json", "cases": cases},
            library_receipts=[self._receipt("fetch_library", library) for library in libraries],
            megabytes=self._megabytes(group.limits.memory),
            minutes=resources.cluster_minutes(
                _SECONDS_PER_FILE for _ in {run.file.path for run in cases}
            ),
            priority=len(self.batches) + 1,
        )

    def _report_job(self) -> JobSpec:
        megabytes = _REPORT_MEGABYTES + len(self.plan.runs) // _RUNS_PER_REPORT_MEGABYTE
        return JobSpec(
            {
                "checksums": self._checksums_folder,
                "revisions": snapshot.own_revisions(self.plan.runs),
                "plan": self.plan,
            },
            run_receipts=self._batch_receipts(self.batches),
            megabytes=self._megabytes(megabytes),
            minutes=resources.cluster_minutes([_REPORT_SECONDS]),
        )

    def _megabytes(self, limit: int) -> int:
        return self.machine.reserved(limit) if self.machine else resources.cluster_megabytes(limit)

    def _batch_receipts(self, names: Iterable[str]) -> list[str]:
        return [
            self._receipt("run_batch", f"{name}.job{number}")
            for name in sorted(names)
            for number in range(self.batches[name].job_count)
        ]

    def _receipt(self, rule: str, name: str) -> str:
        return f"{self.folder}/{rule}/{name}.done"


def _key(request: Request) -> str:
    return repr(request)


def _without_bulk(record: Record | None) -> Record | None:
    bulk = dict.fromkeys(("solution", "certificate", "witness", "trace", "details"))
    return record and record.model_copy(update=bulk)


def _numbered(groups: Iterable[Batch]) -> dict[str, Batch]:
    return {f"{_plain_name(group)}-{at}": group for at, group in enumerate(groups)}


def _plain_name(group: Batch) -> str:
    """The group's problem, in characters that are safe in a cluster's shells."""
    return re.sub(r"[^A-Za-z0-9]", "_", Path(group.runs[0].file.problem).stem)[:40]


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
