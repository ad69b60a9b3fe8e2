"""``optbench tune``: the search, the test and the report."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from optbench import registry
from optbench.errors import InputError, unknown_name
from optbench.libraries.download import download
from optbench.reporting.build import build_report
from optbench.reporting.folder import checked_folder
from optbench.reporting.freshness import is_current
from optbench.scheduling.jobs.pool import Pool
from optbench.scheduling.readability import require_readable
from optbench.scheduling.resources import Machine, require_cores
from optbench.scheduling.snakemake.launch import PROFILES, launch_stage
from optbench.scheduling.study_lock import owning
from optbench.study.loaded import LoadedStudy
from optbench.study.plan import Plan, PlannedRun, plan_loaded
from optbench.system.messages import logger
from optbench.tuning.study import CarryOut, checked, searched


def tune(
    loaded: LoadedStudy, cores: int | None, profile: str, arguments: Sequence[str], *, force: bool
) -> Path:
    if profile not in PROFILES:
        raise InputError(unknown_name("profile", profile, PROFILES))
    if (cores is not None and profile != "local") or (arguments and profile == "local"):
        raise InputError("--cores is for one machine, and arguments after -- are for a cluster")
    plan = replace(plan_loaded(loaded), force=force)
    checked(loaded, plan)
    with _executor(loaded, plan, cores, profile, arguments) as carry_out:
        checked_folder(plan)
        _prepare_instances(plan)
        plan = searched(loaded, plan, carry_out)
        store = plan.store()
        records = ((run, store.find(run.request)) for run in plan.distinct_runs())
        if pending := [run for run, record in records if not (record and store.is_final(record))]:
            logger.info(f"Testing on the cases that the search has not seen: {len(pending)} runs.")
            carry_out(pending)
        if not is_current(plan):
            build_report(plan)
    return plan.report


@contextmanager
def _executor(
    loaded: LoadedStudy, plan: Plan, cores: int | None, profile: str, arguments: Sequence[str]
) -> Iterator[CarryOut]:
    """On one machine a pool stays for all rounds, since Snakemake takes seconds to start."""

    def on_cluster(runs: list[PlannedRun]) -> None:
        launch_stage(loaded, replace(plan, runs=runs, has_report=False), profile, arguments)

    if profile != "local":
        yield on_cluster
        return
    machine, limits = Machine.here(cores), {run.request.limits for run in plan.runs}
    require_cores(machine, threads := max(each.threads for each in limits))
    size = min(map(machine.runs_at_once, limits))
    with owning(plan, machine, set()), closing(Pool(plan.store().folder, size, threads)) as pool:
        yield pool.carry_out


def _prepare_instances(plan: Plan) -> None:
    for file in {run.file.path: run.file for run in plan.runs}.values():
        if library := file.missing_library:
            download(registry.library(library), [(file.source or file.path).name])
        file.generate()
    require_readable(run for run in plan.runs if run.request.prerequisite is None)
