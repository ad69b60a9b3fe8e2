"""The Snakefile's view of a study: its targets, and each job's inputs and resources."""

import atexit
import base64
import contextlib
import json
import os
import sys
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from optbench.errors import InputError, StudyError
from optbench.scheduling import slurm
from optbench.scheduling.job_spec import WORK_FOLDER, JobSpec
from optbench.scheduling.resources import Machine
from optbench.scheduling.schedule import Schedule
from optbench.scheduling.study_lock import owning, retire
from optbench.study.loading import find_study
from optbench.study.plan import plan_study
from optbench.system.processes import die_with_parent

_PACKED_KEY = "optbench"


def packed_choice(study: Path, overrides: Mapping[str, Any]) -> str:
    """A --config entry that passes unharmed through Snakemake's type guessing and a shell."""
    text = json.dumps([os.getpid(), {"study": str(study), **overrides}])
    return f"{_PACKED_KEY}=x{base64.b16encode(text.encode()).decode()}"


class Driver:
    """Only the main process plans; Snakemake on a cluster node reads the job's order."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._held = contextlib.ExitStack()
        if not workflow.is_main_process:
            return
        overrides = dict(workflow.config_settings.config)
        if _PACKED_KEY in overrides:
            command, overrides = json.loads(base64.b16decode(overrides[_PACKED_KEY][1:]))
            die_with_parent(command)  # it may have been killed before it could tether us
        study, files = overrides.pop("study", None), workflow.config_settings.configfiles
        if len(files) + (study is not None) > 1:
            raise InputError("give one study, by --configfile or by --config study=NAME")
        chosen = files[0] if files else None if study is None else str(study)
        self._plan = plan_study(find_study(chosen), overrides)

    def targets(self, _wildcards: Any) -> list[str]:
        return self._schedule.targets()

    @staticmethod
    def receipt(rule: str) -> str:
        return f"{WORK_FOLDER}/{{start}}/{rule}/{{name}}/{{lane}}"

    def ordered(self, rule: str, key: str) -> Callable[[Any], Any]:
        """A function from a job's wildcards to that key of its order."""
        return lambda wildcards: getattr(self._order(rule, wildcards), key)

    def resources(self, rule: str) -> dict[str, Callable[[Any], Any]]:
        keys = {"mem_mb": "megabytes", "runtime": "minutes", "gurobi": "licences"}
        keys |= {"machine_cores": "threads", "machine_mb": "megabytes"}
        return {resource: self.ordered(rule, key) for resource, key in keys.items()}

    def _order(self, rule: str, wildcards: Any) -> JobSpec:
        if self._workflow.is_main_process:
            return self._schedule.orders[rule, wildcards.name]
        return _saved_order(WORK_FOLDER / wildcards.start, rule, wildcards.name)

    @cached_property
    def _schedule(self) -> Schedule:
        """Made when Snakemake first asks: while it reads the Snakefile, it has no executor yet."""
        workflow = self._workflow
        machine = Machine.here(workflow.resource_settings.cores) if workflow.local_exec else None
        is_real = workflow.executor_plugin is not None and not workflow.dryrun
        atexit.register(self._held.close)
        try:
            if is_real:
                self._held.enter_context(owning(self._plan, machine))
            schedule = Schedule(self._plan, machine)
            print(schedule.summary(), file=sys.stderr)
            if is_real:
                self._begin(schedule)
        except (InputError, StudyError, OSError) as error:
            print(f"optbench: error: {error}", file=sys.stderr)
            raise SystemExit(1) from None
        return schedule

    def _begin(self, schedule: Schedule) -> None:
        schedule.require_cores()
        self._held.callback(retire, schedule.folder)
        for (rule, name), order in schedule.orders.items():
            order.save(schedule.folder, rule, name)
        if machine := schedule.machine:
            self._workflow.register_resource("machine_cores", machine.cores)
            self._workflow.register_resource("machine_mb", machine.memory)
            _say_what_binds(schedule, machine)
        elif schedule.orders:
            slurm.expect_jobs(schedule.folder)


_saved_order = cache(JobSpec.load)


def _say_what_binds(schedule: Schedule, machine: Machine) -> None:
    for limits in {batch.runs[0].request.limits for batch in schedule.batches.values()}:
        at_once = machine.runs_at_once(limits)
        if at_once < machine.cores // limits.threads or limits.memory > machine.memory:
            print(
                f"{machine.memory} MB are free, so runs of {limits.memory} MB go {at_once} at a "
                "time; see limits.memory.",
                file=sys.stderr,
            )
