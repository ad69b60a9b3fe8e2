"""The functions behind the workflow's rules."""

import gc
import logging
import os
import signal
from collections.abc import Callable
from pathlib import Path

from pydantic import validate_call

from optbench import registry
from optbench.errors import FetchError, InputError, StudyError
from optbench.files.checksum import checksum
from optbench.files.folders import short_path
from optbench.runs.supervision.supervisor import FULL_DISK_ERRORS
from optbench.scheduling import snapshot
from optbench.scheduling.job_spec import JobSpec, Tally
from optbench.scheduling.jobs.batch_runner import run_unclaimed
from optbench.scheduling.readability import require_readable
from optbench.store.folder import Store
from optbench.study.plan import Plan, PlannedRun
from optbench.system.interrupts import Interruptible
from optbench.system.messages import also_logged_to, logger
from optbench.system.processes import die_with_parent

_REPORT_OBJECTS_PER_COLLECTION = 100_000


def fetch_library(name: str, files: list[str]) -> None:
    from optbench.libraries.download import download

    download(registry.library(name), files)


def prepare_instances(cases: list[PlannedRun], checksums: Path) -> None:
    """Generate what is missing, and read the rest so that a bad file shows before any solving.

    The checksums of what it generates go to the file ``checksums``.
    """
    generated = {}
    for run in cases:
        if not run.file.path.exists():
            run.file.generate()
            generated[str(run.file.path)] = checksum(run.file.path)
    require_readable(run for run in cases if run.request.prerequisite is None)
    if generated:
        snapshot.save_checksums(checksums, generated)


def run_batch(
    runs: list[PlannedRun], folder: Path, tally: Tally, claims: Path | None, checksums: Path
) -> None:
    # Snakemake sets the like for BLAS and OpenMP.
    os.environ["NUMBA_NUM_THREADS"] = str(runs[0].request.limits.threads)
    run_unclaimed(runs, Store(folder, snapshot.saved_checksums(checksums)), tally, claims)


def write_report(plan: Plan, checksums: Path, revisions: dict[str, str]) -> None:
    snapshot.require_unchanged(plan.runs, checksums, revisions)
    gc.set_threshold(_REPORT_OBJECTS_PER_COLLECTION)  # most of them are modules, which stay
    from optbench.reporting.build import build_report

    build_report(plan)
    logger.info(f"Wrote {short_path(plan.report)}")


def perform(work: Callable[..., None], job_file: str, log: str) -> None:
    """Call ``work`` with the file's arguments; end with a message where the cause is the user's."""
    gc.freeze()  # what is loaded stays, so no fork need look at it
    logging.raiseExceptions = False  # no traceback for each line that a full disk refuses
    with also_logged_to(Path(log)):
        try:
            with Interruptible(SystemExit):
                die_with_parent(os.getppid(), signal.SIGTERM)
                validate_call(work)(**JobSpec.load(Path(job_file)).arguments)
        except (InputError, FetchError, StudyError, OSError) as error:
            is_full = isinstance(error, OSError) and error.errno in FULL_DISK_ERRORS
            remedy = "; the finished runs are kept, so make room and run again" if is_full else ""
            logger.error(f"optbench: error: {error}{remedy}")
            raise SystemExit(1) from None
        except Exception:
            logger.exception("optbench: error: the job failed")
            raise SystemExit(1) from None
    gc.freeze()  # or Python spends a while collecting what the exit frees anyway
