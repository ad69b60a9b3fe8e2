"""Starts Snakemake on a study, and takes it along when stopped or killed."""

import contextlib
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from optbench.errors import InputError, StudyError, unknown_name
from optbench.scheduling.readability import require_readable
from optbench.scheduling.resources import Machine
from optbench.scheduling.schedule import Schedule
from optbench.scheduling.slurm.cancelling import require_slurm
from optbench.scheduling.snakemake.output_forwarding import forward_output, output_pipes
from optbench.scheduling.snakemake.study_exchange import offering
from optbench.scheduling.study_lock import clear_if_abandoned
from optbench.study.loaded import LoadedStudy
from optbench.study.loading import find_study, load_study, workflow_folder
from optbench.study.lookup import as_overrides
from optbench.study.plan import Plan, empty_plan, plan_loaded
from optbench.system.caches import snakemake_environment
from optbench.system.messages import logger
from optbench.system.processes import signal_group, tethered

PROFILES = ("local", "slurm")
_STOPPING_SECONDS = 1.5
# The program `snakemake`, less the traceback that it prints for a Ctrl-C before its first job.
_SNAKEMAKE = """
try: from snakemake.cli import main; main()
except KeyboardInterrupt: raise SystemExit(130)
"""


def launch(
    study: str | Path | None,
    config: Mapping[str, Any],
    cores: int | None,
    dry_run: bool,
    snakemake_arguments: Sequence[str] = (),
    profile: str = "local",
    *,
    retry: list[str],
    force: bool,
) -> Path:
    """Load the study, let Snakemake plan and run it, and return the path of its report."""
    path = find_study(study)
    # Messages name the file as it was typed, unless Snakemake may start from another folder.
    loaded = load_study(path.absolute() if snakemake_arguments else path, as_overrides(config))
    report = empty_plan(loaded).report
    if profile not in PROFILES:
        raise InputError(unknown_name("profile", profile, PROFILES))
    if dry_run:
        plan = plan_loaded(loaded)
        require_readable(run for run in plan.runs if not (run.file.library or run.file.generator))
    if profile == "local":
        flags = _local_flags(cores, dry_run)
    elif cores is not None:
        raise InputError("--cores is for one machine; limit SLURM's jobs with '-- --jobs N'")
    elif dry_run:  # Snakemake's own would arrange the jobs for this machine
        logger.info(Schedule(plan, retry=retry).summary())
        return report
    else:
        require_slurm()
        flags = []
    _carry_out(loaded, profile, [*flags, *snakemake_arguments], retry, force)
    return report


def launch_stage(loaded: LoadedStudy, stage: Plan, profile: str, arguments: Sequence[str]) -> None:
    """Have a cluster store the runs of one round of a search."""
    require_slurm()
    _carry_out(loaded, profile, arguments, [], stage.force, stage)


def _carry_out(
    loaded: LoadedStudy,
    profile: str,
    further: Sequence[str],
    retry: list[str],
    force: bool,
    stage: Plan | None = None,
) -> None:
    arguments = [
        *("--snakefile", str(workflow_folder() / "Snakefile")),
        *("--workflow-profile", str(workflow_folder() / "profiles" / profile)),
        *further,
    ]
    with offering(loaded, retry, force, stage) as variables:
        exit_code = _run_snakemake(arguments, snakemake_environment() | variables)
    if exit_code != 0:
        raise StudyError(f"the study {loaded.name} failed for the reason given above")


def _local_flags(cores: int | None, dry_run: bool) -> list[str]:
    machine = Machine.here(cores)
    if cores and cores > machine.cores:
        logger.info(f"Using the {machine.cores} cores that are at hand.")
    mode = ["--dry-run"] if dry_run else ["--quiet", "all"]  # the jobs show their own progress
    return ["--cores", str(machine.cores), *mode]


def _run_snakemake(arguments: list[str], environment: Mapping[str, str]) -> int:
    """Run it in a session of its own, where it and its jobs can be signalled as one group."""
    command = [sys.executable, "-P", "-c", _SNAKEMAKE, *arguments]
    stdout, stderr = output_pipes()
    with subprocess.Popen(
        command, stdout=stdout, stderr=stderr, env=environment, start_new_session=True
    ) as snakemake:
        try:
            with tethered(snakemake.pid):
                try:
                    forward_output(snakemake)
                    return snakemake.wait()
                except KeyboardInterrupt:
                    signal_group(snakemake.pid, signal.SIGINT)
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        snakemake.wait(_STOPPING_SECONDS)
                    raise
        finally:
            snakemake.kill()
            if snakemake.wait() != 0:
                clear_if_abandoned()
            forward_output(snakemake)
