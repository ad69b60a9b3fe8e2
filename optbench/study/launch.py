"""Starts Snakemake on a study."""

import contextlib
import json
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import psutil

from optbench.errors import InputError, StudyError
from optbench.runs.environment import machine, usable_cores
from optbench.study.loading import find_study, nest, workflow_folder
from optbench.study.plan import plan_study
from optbench.study.schedule import Schedule


def launch(
    study: str | Path | None,
    config: Mapping[str, Any],
    cores: int | None,
    dry_run: bool,
    snakemake_arguments: Sequence[str] = (),
) -> Path:
    path = find_study(study)
    overrides = json.loads(json.dumps(nest(config.items()), default=str))
    plan = plan_study(path, overrides)
    if cores is not None and cores < 1:
        raise InputError("--cores must be at least 1")
    cores = cores or usable_cores()
    # A schedule reads every record, as the Snakefile will again; one thread always fits.
    is_threaded = any(run.request.limits.threads > 1 for run in plan.runs)
    if is_threaded and not dry_run and not snakemake_arguments:
        Schedule(plan).require_cores(cores)
    # One nested value keeps Snakemake from guessing types.
    choice = json.dumps({"study": str(path.absolute()), **overrides}, ensure_ascii=False)
    command = [
        *(sys.executable, "-m", "snakemake"),
        *("--snakefile", str(workflow_folder() / "Snakefile")),
        *("--workflow-profile", str(workflow_folder() / "profiles" / "local")),
        *("--cores", str(cores)),
        *("--resources", f"mem_mb={machine()['memory']}"),
        *("--config", f"optbench={choice}"),
        *(["--dry-run"] if dry_run else ["--quiet", "all"]),  # the jobs show their own progress
        *snakemake_arguments,
    ]
    if _wait_for(command) != 0:
        raise StudyError(f"the study {plan.name} failed for the reason given above")
    return plan.report


def _wait_for(command: list[str]) -> int:
    with subprocess.Popen(command) as snakemake:
        try:
            return snakemake.wait()
        except KeyboardInterrupt:
            _interrupt_family(snakemake.pid)
            snakemake.wait()
            raise


def _interrupt_family(pid: int) -> None:
    """Snakemake alone would wait for its running jobs, which may take hours."""
    with contextlib.suppress(psutil.NoSuchProcess):
        head = psutil.Process(pid)
        for process in [head, *head.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.send_signal(signal.SIGINT)
