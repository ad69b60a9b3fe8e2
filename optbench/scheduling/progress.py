"""How far a study has got, read from its records."""

from collections import Counter
from collections.abc import Collection

from optbench.errors import StudyError
from optbench.records.record import COMPLETED, Record, Status
from optbench.records.summaries import Progress
from optbench.runs.request import Limits
from optbench.scheduling.resources import Machine
from optbench.scheduling.study_lock import owner_of
from optbench.study.plan import Plan, PlannedRun

_MOST_NAMED = 20


def progress_of(plan: Plan, cores: int | None) -> Progress:
    store = plan.store()
    running = store.running()  # first, so that a run which ends meanwhile is not taken as waiting
    counts: Counter[str] = Counter()
    left: list[tuple[Limits, float]] = []
    failures, busy_cores = [], 0
    for run in plan.distinct_runs():
        limits, record = run.request.limits, store.find(run.request)
        if record is not None and (store.is_final(record) or record.crashed_in_setup):
            counts[_outcome(record.status)] += 1
            if _outcome(record.status) == "failed":
                failures.append(_line(run, record))
            continue
        spent = running.pop(store.identify(run.request) or "", None)
        counts["waiting" if spent is None else "running"] += 1
        busy_cores += 0 if spent is None else limits.threads
        left.append((limits, limits.time - min(max(spent or 0.0, 0.0), limits.time)))

    owner = owner_of(plan.results)
    if owner is not None and owner.study != plan.name:
        owner = None
    machine = None
    if cores is None and (owner is None or owner.machine is not None):
        machine = owner.machine if owner and owner.machine else Machine.here()
    cores = machine.cores if machine else cores or max(busy_cores, 1)
    return Progress(
        study=plan.name,
        is_running=owner is not None,
        total=counts.total(),
        **{key: counts[key] for key in ("done", "failed", "unavailable", "running", "waiting")},
        failures=failures,
        core_hours_left=sum(limits.threads * seconds for limits, seconds in left) / 3600,
        hours_left=_seconds_to_finish(left, cores, machine) / 3600,
        cores=cores,
    )


def require_none_with(statuses: Collection[str], plan: Plan) -> None:
    """Raises StudyError if a run has one of these statuses, or has no record."""
    store, lines = plan.store(), []
    for run in plan.distinct_runs():
        if (record := store.find(run.request)) is None:
            lines.append(f"{run.case}, {run.method}: it has no record")
        elif record.status in statuses:
            lines.append(_line(run, record))
    if lines:
        heading = f"{len(lines):,} of the study's runs fail on {', '.join(statuses)}:"
        raise StudyError("\n  ".join([heading, *lines[:_MOST_NAMED]]))


def _line(run: PlannedRun, record: Record) -> str:
    name = f"{record.problem} {run.case}, {run.method}, {record.repeat}"
    return f"{name}: {record.status}{f': {record.reason}' if record.reason else ''} ({record.id})"


def _outcome(status: Status) -> str:
    if status is Status.UNAVAILABLE:
        return "unavailable"
    return "done" if status in COMPLETED else "failed"


def _seconds_to_finish(
    left: list[tuple[Limits, float]], cores: int, machine: Machine | None
) -> float:
    """The time left at worst, by Graham's bound: all cores are busy until the last run starts."""
    shares = [
        (seconds, machine.runs_at_once(limits) if machine else max(1, cores // limits.threads))
        for limits, seconds in left
    ]
    last = max((seconds - seconds / at_once for seconds, at_once in shares), default=0.0)
    if len(shares) <= min((at_once for _, at_once in shares), default=0):
        return max((seconds for seconds, _ in shares), default=0.0)
    return sum(seconds / at_once for seconds, at_once in shares) + last
