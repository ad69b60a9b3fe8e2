"""The functions behind the workflow's rules."""

import sys
from pathlib import Path

from optbench import registry
from optbench.download import download
from optbench.errors import FetchError, InputError, StudyError
from optbench.parameters import resolve
from optbench.runs.record import Record
from optbench.runs.store import Store
from optbench.runs.worker import exit_on_signals
from optbench.study.plan import Plan, PlannedRun
from optbench.study.schedule import Tally


def fetch_library(name: str) -> None:
    download(registry.library(name))


def prepare_instances(cases: list[PlannedRun]) -> None:
    """Generate what is missing, and read the rest so that a bad file shows before any solving."""
    for run in cases:
        run.file.generate()
        if run.request.prerequisite is None:
            problem = registry.problem(run.file.problem)
            problem.read(run.file.path, resolve(problem.settings_type, run.request.settings))


def run_batch(runs: list[PlannedRun], folder: Path, tally: Tally) -> None:
    store = Store(folder)
    for run in runs:
        # An unavailable record is here to be retried; asking its solver would precede the fork.
        stored = store.find(run.request)
        if stored is None or stored.backend_state is not None:
            stored = store.run(run.request)
        print(tally.count(), _progress_line(run, stored), file=sys.stderr, flush=True)


def write_report(plan: Plan) -> None:
    from optbench.report.build import build_report

    build_report(plan)


def perform(job: str, arguments: list[object], receipt: Path) -> None:
    """Call the function of that name, and end with a message where the cause is the user's."""
    exit_on_signals()
    try:
        globals()[job](*arguments)
        receipt.touch()
    except (InputError, FetchError, StudyError, OSError) as error:
        raise SystemExit(f"optbench: error: {error}") from None


def _progress_line(run: PlannedRun, record: Record) -> str:
    value = f"{record.objective:.10g}" if record.objective is not None else ""
    if record.objective is None and record.bound is not None:
        value = f"bound {record.bound:.10g}"
    outcome = f"{record.status:<13} {value:>17} {record.seconds:8.2f} s"
    return f"{outcome}  {record.problem}  {run.case}  {run.method}  seed {record.seed}"
