"""The functions behind the workflow's rules."""

import os
import signal
import sys
import traceback
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pydantic import validate_call

from optbench import registry
from optbench.errors import FetchError, InputError, StudyError
from optbench.libraries.download import download
from optbench.parameters import resolve
from optbench.records.record import COMPLETED, Record
from optbench.runs.preloading import call_warm
from optbench.runs.store import Store
from optbench.runs.supervisor import FULL_DISK_ERRORS
from optbench.scheduling.job_log import also_logged
from optbench.scheduling.job_spec import JobSpec, Tally
from optbench.study.plan import Plan, PlannedRun
from optbench.system.processes import die_with_parent, exit_on_signals

_SHORT_RUN_SECONDS = 5.0
_FEWEST_WARM_RUNS = 3


def fetch_library(name: str) -> None:
    download(registry.library(name))


def prepare_instances(cases: list[PlannedRun]) -> None:
    """Generate what is missing, and read the rest so that a bad file shows before any solving."""
    for run in cases:
        run.file.generate()
        if run.request.prerequisite is None:
            problem = registry.problem(run.file.problem)
            problem.read(run.file.path, resolve(problem.settings_type, run.request.settings))


def run_batch(runs: list[PlannedRun], folder: Path, tally: Tally, claims: Path | None) -> None:
    # Snakemake sets the like for BLAS and OpenMP.
    os.environ["NUMBA_NUM_THREADS"] = str(runs[0].request.limits.threads)
    by_method: dict[tuple[str, str | None], deque[tuple[int, PlannedRun]]] = defaultdict(deque)
    for number, run in enumerate(runs):
        by_method[run.request.algorithm, run.request.backend].append((number, run))
    store = Store(folder)
    for waiting in by_method.values():
        _Lane(waiting, store, tally, claims).finish()


def write_report(plan: Plan) -> None:
    from optbench.files.folders import short_path
    from optbench.reporting.build import build_report

    build_report(plan)
    print(f"Wrote {short_path(plan.report)}", file=sys.stderr)


def perform(work: Callable[..., None], job_file: str, log: str) -> None:
    """Call ``work`` with the file's arguments; end with a message where the cause is the user's."""
    exit_on_signals()
    die_with_parent(os.getppid(), signal.SIGTERM)
    with also_logged(Path(log)):
        try:
            validate_call(work)(**JobSpec.load(Path(job_file)).arguments)
        except (InputError, FetchError, StudyError, OSError) as error:
            is_full = isinstance(error, OSError) and error.errno in FULL_DISK_ERRORS
            remedy = "; the finished runs are kept, so make room and run again" if is_full else ""
            print(f"optbench: error: {error}{remedy}", file=sys.stderr)
            raise SystemExit(1) from None
        except Exception:
            traceback.print_exc()
            raise SystemExit(1) from None


@dataclass
class _Lane:
    """Carries out those runs of one method that no other job of the batch claims first."""

    waiting: deque[tuple[int, PlannedRun]]
    store: Store
    tally: Tally
    claims: Path | None

    def finish(self) -> None:
        # Only a warm-up that has succeeded under a run's limits is repeated outside them.
        while record := self._run_next():
            is_short = record.status in COMPLETED and record.seconds < _SHORT_RUN_SECONDS
            if is_short and len(self.waiting) >= _FEWEST_WARM_RUNS:
                if not call_warm(self.waiting[0][1].request, self._run_rest):
                    self._run_rest()
                return

    def _run_rest(self) -> None:
        while self._run_next():
            pass

    def _run_next(self) -> Record | None:
        while self.waiting:
            number, run = self.waiting.popleft()
            if self._claim(number):
                record = self.store.run(run.request)
                sys.stderr.write(f"{self.tally.count()} {_progress_line(run, record)}\n")
                return record
        return None

    def _claim(self, number: int) -> bool:
        if self.claims is not None:
            self.claims.mkdir(parents=True, exist_ok=True)
            try:
                (self.claims / str(number)).touch(exist_ok=False)
            except FileExistsError:
                return False
        return True


def _progress_line(run: PlannedRun, record: Record) -> str:
    value = f"{record.objective:.10g}" if record.objective is not None else ""
    if record.objective is None and record.bound is not None:
        value = f"bound {record.bound:.10g}"
    outcome = f"{record.status:<13} {value:>17} {record.seconds:8.2f} s"
    return f"{outcome}  {record.problem}  {run.case}  {run.method}  seed {record.seed}"
