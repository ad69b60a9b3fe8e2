"""Carries out, in their order, those runs of a batch that no other of its jobs claims first."""

from collections import Counter
from contextlib import ExitStack, closing
from pathlib import Path

from optbench.records.record import Record
from optbench.runs.inputs import ChangedInputError
from optbench.scheduling.job_spec import Tally
from optbench.scheduling.jobs.method_process import MethodProcess
from optbench.store.folder import ChangedInstanceError, Store
from optbench.study.plan import PlannedRun
from optbench.system.messages import logger

_PATIENCE = 2
"""How often a disturbed run starts anew, unless the machine has been busy since the last one."""
_TELLING_SECONDS = 0.5
"""A shorter run does not show that the machine is free again."""


class Patience:
    """How often the next run starts anew if it is disturbed."""

    left = _PATIENCE

    def learn(self, record: Record) -> None:
        if record.disturbed or record.seconds > _TELLING_SECONDS:
            self.left = 0 if record.disturbed else _PATIENCE


def run_unclaimed(runs: list[PlannedRun], store: Store, tally: Tally, claims: Path | None) -> None:
    """Carry out the runs. Where jobs share them, each claims a run by a file in ``claims``."""
    methods = [
        (run.request.algorithm, run.request.backend, repr(run.request.environment)) for run in runs
    ]
    left = Counter(methods)
    changed: set[Path] = set()
    patience = Patience()
    with ExitStack() as stack:
        processes = {method: stack.enter_context(closing(MethodProcess(store))) for method in left}
        for number, (method, run) in enumerate(zip(methods, runs, strict=True)):
            if run.file.path not in changed and _claim(claims, number):
                try:
                    record = processes[method].run(run.request, left[method], patience.left)
                    patience.learn(record)
                    logger.info(f"{tally.count()} {progress_line(run, record)}")
                except ChangedInstanceError as error:  # the report's job fails the study
                    processes[method].close()
                    changed.add(run.file.path)
                    logger.warning(f"optbench: {error}; its runs are left out")
                except ChangedInputError as error:
                    processes[method].close()
                    logger.warning(f"optbench: {error} of {run.method}, which is not stored")
            left[method] -= 1
            if not left[method]:
                processes[method].close()


def _claim(claims: Path | None, number: int) -> bool:
    if claims is not None:
        claims.mkdir(parents=True, exist_ok=True)
        try:
            (claims / str(number)).touch(exist_ok=False)
        except FileExistsError:
            return False
    return True


def progress_line(run: PlannedRun, record: Record) -> str:
    value = f"{record.objective:.10g}" if record.objective is not None else ""
    if record.objective is None and record.bound is not None:
        value = f"bound {record.bound:.10g}"
    result = f"{record.status:<13} {value:>17} {record.seconds:8.2f} s"
    remark = "  (disturbed; the next start repeats it)" if record.disturbed else ""
    return f"{result}  {record.problem}  {run.case}  {run.method}  {record.repeat}{remark}"
