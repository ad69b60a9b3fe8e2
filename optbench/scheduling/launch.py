"""Starts Snakemake on a study, and takes it along when stopped or killed."""

import contextlib
import json
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from optbench.errors import InputError, StudyError, unknown_name
from optbench.scheduling.resources import Machine
from optbench.scheduling.schedule import Schedule
from optbench.scheduling.slurm import require_slurm
from optbench.scheduling.snakefile_view import packed_choice
from optbench.scheduling.study_lock import clear_if_abandoned
from optbench.study.loading import find_study, nest, workflow_folder
from optbench.study.plan import Plan, plan_study
from optbench.system.caches import snakemake_environment
from optbench.system.processes import signal_group, tethered

PROFILES = ("local", "slurm")
_STOPPING_SECONDS = 1.5


def plan_of(study: str | Path | None, config: Mapping[str, Any]) -> Plan:
    return plan_study(find_study(study), _overrides(config))


def launch(
    study: str | Path | None,
    config: Mapping[str, Any],
    cores: int | None,
    dry_run: bool,
    snakemake_arguments: Sequence[str] = (),
    profile: str = "local",
) -> Path:
    # Snakemake plans again: its fresh interpreter sees files that changed since ours read them.
    plan = plan_of(study, config)
    if profile not in PROFILES:
        raise InputError(unknown_name("profile", profile, PROFILES))
    if profile == "local":
        flags = _local_flags(plan, cores, dry_run, is_plain=not snakemake_arguments)
    elif cores is not None:
        raise InputError("--cores is for one machine; limit SLURM's jobs with '-- --jobs N'")
    elif dry_run:  # Snakemake's own would arrange the jobs for this machine
        print(Schedule(plan).summary(), file=sys.stderr)
        return plan.report
    else:
        require_slurm()
        flags = []
    command = [
        *(sys.executable, "-m", "snakemake"),
        *("--snakefile", str(workflow_folder() / "Snakefile")),
        *("--workflow-profile", str(workflow_folder() / "profiles" / profile)),
        *("--config", packed_choice(find_study(study).absolute(), _overrides(config))),
        *flags,
        *snakemake_arguments,
    ]
    if _wait_for(command) != 0:
        raise StudyError(f"the study {plan.name} failed for the reason given above")
    return plan.report


def _overrides(config: Mapping[str, Any]) -> dict[str, Any]:
    return json.loads(json.dumps(nest(config.items()), default=str))


def _local_flags(plan: Plan, cores: int | None, dry_run: bool, is_plain: bool) -> list[str]:
    machine = Machine.here(cores)
    if cores and cores > machine.cores:
        print(f"Using the {machine.cores} cores that are at hand.", file=sys.stderr)
    # A schedule reads every record, as the Snakefile will again; one thread always fits.
    if is_plain and not dry_run and any(run.request.limits.threads > 1 for run in plan.runs):
        Schedule(plan, machine).require_cores()
    mode = ["--dry-run"] if dry_run else ["--quiet", "all"]  # the jobs show their own progress
    return ["--cores", str(machine.cores), *mode]


def _wait_for(command: list[str]) -> int:
    """In a session of its own, Snakemake and its jobs can be signalled as one group."""
    snakemake = subprocess.Popen(command, start_new_session=True, env=snakemake_environment())
    try:
        with tethered(snakemake.pid):
            try:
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
