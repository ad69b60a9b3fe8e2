"""The Snakefile's view of a study: its targets, and each job's inputs and resources."""

import atexit
import contextlib
import re
import shutil
import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NoReturn

from snakemake.exceptions import WorkflowError

from optbench.errors import InputError, StudyError
from optbench.files.folders import short_path
from optbench.milp.backends import LICENSED
from optbench.reporting.folder import checked_folder, require_own_folder
from optbench.reporting.page.captions import Captions
from optbench.scheduling.job_spec import WORK_FOLDER, JobSpec, job_file
from optbench.scheduling.resources import Machine
from optbench.scheduling.schedule import Schedule
from optbench.scheduling.slurm import cancelling
from optbench.scheduling.snakemake.adapter import SnakemakeAdapter
from optbench.scheduling.snakemake.study_exchange import take_offer
from optbench.scheduling.study_lock import owning, retire
from optbench.study.loaded import LoadedStudy
from optbench.study.loading import find_study, load_given, load_study, workflow_folder
from optbench.study.plan import plan_loaded
from optbench.system.messages import logger
from optbench.system.processes import die_with_parent

_SHELL_CODE = re.compile(r"""[$`"'\\;&|<>\n]""")
_OUTPUTS = ("runs.csv", "report.html")
_held_folders: set[Path] = set()
"""The folders that this process has locked: a workflow may hold several studies as modules."""
_saved_job = cache(JobSpec.load)


class StudyView:
    """Answers the rules. Only the main process plans; on a cluster's node it reads a job's file."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._snakemake = SnakemakeAdapter(workflow)
        self._prefix = self._snakemake.module or "start"
        self.start_pattern = f"{re.escape(self._prefix)}-[0-9a-f]+"
        if not self._snakemake.is_main_process:
            return
        self._offer = take_offer()
        if self._offer:  # the command may have been killed before it could tether us
            die_with_parent(self._offer.command)
        try:
            loaded = self._offer.study if self._offer else self._load(config)
            stage = self._offer.stage if self._offer else None
            if loaded.study.tune and not stage:
                raise loaded.document.error(("tune",), "start this study with 'optbench tune'")
            self._plan = stage or plan_loaded(loaded)
            self._plan = replace(self._plan, force=bool(self._offer and self._offer.force))
        except InputError as error:
            if self._offer:
                self._fail(error)
            raise WorkflowError(str(error)) from None

    def job(self, rule: str, wildcards: Any) -> JobSpec:
        if self._snakemake.is_main_process:
            return self._schedule.jobs[rule, wildcards.name]
        return _saved_job(job_file(WORK_FOLDER / wildcards.start, rule, wildcards.name))

    def targets(self, _wildcards: Any) -> list[str]:
        has_files = self._plan.has_report and not self._looks_like_a_pattern()
        files = map(self._path, _OUTPUTS if has_files else ())
        return [*self._schedule.targets(), *files]

    def output(self, name: str) -> str:
        """A file of the study's folder, as an output; a node needs only some distinct path."""
        if not self._snakemake.is_main_process:
            return str(WORK_FOLDER / self._prefix / name)
        return self._path(name).replace("{", "{{").replace("}", "}}")

    def report_receipts(self, _wildcards: Any) -> list[str]:
        if not self._snakemake.is_main_process:
            return []
        if not self._schedule.jobs and self._snakemake.executor:
            # Snakemake remembers the last start's receipt, and would take its absence for a change.
            for name in _OUTPUTS:
                self._snakemake.forget_inputs_of(self._path(name))
        return self._schedule.targets()

    def exhibit_folders(self) -> list[Path]:
        """The folders of tables and figures, once the report is current."""
        if self._schedule.jobs or self._looks_like_a_pattern():
            return []
        return [path for name in ("tables", "figures") if (path := Path(self._path(name))).is_dir()]

    def captions(self) -> Captions:
        return Captions(self._plan.folder)

    def _path(self, name: str) -> str:
        return str(short_path(self._plan.folder / name))

    def _looks_like_a_pattern(self) -> bool:
        """Whether the study's folder has braces, which Snakemake takes for a wildcard."""
        return bool(re.search("[{}]", self._path("")))

    def _load(self, config: Mapping[str, Any]) -> LoadedStudy:
        """The study that plain ``snakemake`` was given, by its flags or by a module's config."""
        snakemake = self._snakemake
        if snakemake.has_prefix:
            raise InputError("a module's 'prefix' cannot move a study; set 'results' in its config")
        overrides = dict(config if snakemake.module else snakemake.config_flags)
        names = [] if snakemake.module else list(snakemake.config_files)
        if (name := overrides.pop("study", None)) is not None:
            names.append(str(name))
        if len(names) > 1:
            raise InputError("give one study, by --configfile or by --config study=NAME")
        if snakemake.module and not names and {"problem", "experiments"} & overrides.keys():
            return load_given(snakemake.module, overrides)
        return load_study(find_study(names[0] if names else None), overrides)

    @cached_property
    def _schedule(self) -> Schedule:
        """The work that is left. It is arranged on first use, when Snakemake has its executor."""
        snakemake = self._snakemake
        machine = Machine.here(snakemake.cores) if snakemake.is_local else None
        caps = {name: snakemake.resource_cap(name) for name in LICENSED}
        licences = {name: cap for name, cap in caps.items() if cap is not None}
        until_exit = contextlib.ExitStack()
        atexit.register(until_exit.close)
        try:
            require_own_folder(self._plan, claims=False)
            if snakemake.runs_jobs:
                if machine is None:
                    _require_plain_paths()
                until_exit.enter_context(owning(self._plan, machine, _held_folders))
                require_own_folder(self._plan, claims=True)
            retry = self._offer.retry if self._offer else []
            schedule = Schedule(self._plan, machine, self._prefix, licences, retry)
            if schedule.jobs:
                checked_folder(self._plan, claims=snakemake.runs_jobs)
            if machine is None:  # or Snakemake would cut a job down to the cores of this node
                snakemake.allow_threads(
                    max((job.threads for job in schedule.jobs.values()), default=1)
                )
            if snakemake.runs_jobs:
                schedule.require_cores()
                until_exit.callback(retire, schedule.folder)
            else:
                until_exit.callback(shutil.rmtree, schedule.folder, ignore_errors=True)
            logger.info(schedule.summary())
            schedule.save_jobs(as_empty_files=not snakemake.runs_jobs)
            if snakemake.runs_jobs:
                self._prepare_executor(schedule)
        except (InputError, StudyError, OSError) as error:
            self._fail(error)
        return schedule

    def _prepare_executor(self, schedule: Schedule) -> None:
        if machine := schedule.machine:
            self._snakemake.cap_resource("machine_cores", machine.cores)
            self._snakemake.cap_resource("machine_mb", machine.memory)
            _say_if_memory_binds(schedule, machine)
        elif schedule.jobs:
            cancelling.expect_jobs(schedule.folder)
            if self._snakemake.executor == "slurm":
                from optbench.scheduling.slurm.executor import MendedExecutor

                self._snakemake.replace_executor(MendedExecutor)

    def _fail(self, error: Exception) -> NoReturn:
        if self._offer and isinstance(error, InputError):
            self._offer.refuse(error)
        else:
            logger.error(f"optbench: error: {error}")
        raise SystemExit(1) from None


def _require_plain_paths() -> None:
    """Refuse the names that Snakemake's cluster executors would hand to a shell as code."""
    for path in (Path.cwd(), workflow_folder(), Path(sys.executable)):
        if found := _SHELL_CODE.search(str(path)):
            raise InputError(
                f"a cluster's shell would take the {found[0]!r} in this name for code; "
                "rename the folder, or run the study on this machine",
                path,
            )


def _say_if_memory_binds(schedule: Schedule, machine: Machine) -> None:
    for limits in {batch.limits for batch in schedule.batches.values()}:
        at_once = machine.runs_at_once(limits)
        if at_once < machine.cores // limits.threads or limits.memory > machine.memory:
            logger.info(
                f"{machine.memory} MB are free, so runs of {limits.memory} MB go {at_once} at a "
                "time; see limits.memory."
            )
