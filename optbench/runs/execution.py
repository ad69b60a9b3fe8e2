"""Carries out one request and returns its record."""

import json
import os
from collections.abc import Callable
from contextlib import nullcontext
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from pydantic_core import from_json

from optbench import registry
from optbench.algorithm import Event
from optbench.files.checksum import checksum
from optbench.files.opened import OpenedFiles
from optbench.records.record import PROVED, RULES, Record, Status
from optbench.runs.request import Request
from optbench.runs.supervision.supervisor import MOST_REPEATS, supervise
from optbench.runs.verdict import judge
from optbench.system import machine
from optbench.system.interrupts import raise_if_interrupted

LOG_TAIL_BYTES = 4000
_LONGEST_REASON = 4000
_TEXTS = {"instance", "algorithm", "reason", "statistics", "details", "features", "solution"}


def execute(
    request: Request, log_path: Path, opened: OpenedFiles | None = None, patience: int = 0
) -> Record:
    """Supervise and judge one run. Only an unreadable instance raises; a failure is a record.

    ``opened`` learns of the files that a user's code opens.
    A disturbed run starts anew ``patience`` times.
    """
    keys = _known_beforehand(request)
    if request.prerequisite is not None:
        reason = "the run that its settings refer to found no solution; give that run more time"
        return _storable(keys | {"status": Status.UNAVAILABLE, "reason": reason, "stop": "error"})
    problem = registry.problem(request.problem)
    watching = opened.watching if opened and request.is_users_code else nullcontext
    with watching():
        instance = request.read_instance()
        keys["features"] = problem.features(instance)
    registry.algorithm(request.problem, request.algorithm)  # imported once, for all workers
    observation = supervise(request, instance, log_path, patience)
    solvers: dict[str, str] = {}
    for event in observation.milestones:
        solvers = event.get("versions", solvers)
        if event["kind"] == "start":
            keys["licences"] = event["licences"]
            keys["versions"] = keys["versions"] | event.get("engine", {})
        elif event["kind"] == "file" and opened:
            opened.note(event["use"], event["path"], event["stamp"])
    keys["versions"] = keys["versions"] | solvers
    with watching():
        if restore := request.as_permuted(instance).restore:
            observation.events = map(partial(_in_the_files_terms, restore), observation.events)
        has_options = bool(request.options)
        keys |= judge(problem, instance, request.limits, observation, has_options=has_options)
    raise_if_interrupted()  # it may have passed for a fault of the worker or the checker
    keys |= {"cpu_seconds": observation.cpu_seconds, "waited_seconds": observation.waited_seconds}
    remarks = [keys["reason"]]
    if observation.suspension:
        remarks.append(f"it was suspended in all {MOST_REPEATS + 1} attempts")
    is_harmless = request.limits.clock == "cpu" and keys["status"] in PROVED
    keys["disturbed"] = bool(
        observation.suspension or (observation.is_disturbed and not is_harmless)
    )
    if keys["disturbed"] and keys["stop"] == "time_limit" and observation.is_disturbed:
        remarks.append(f"it waited {observation.waited_seconds:.3g} s for a processor")
    keys["reason"] = "; ".join(filter(None, remarks))[:_LONGEST_REASON] or None
    if keys["status"] in (Status.CRASHED, Status.INVALID):
        keys["log"] = _tail(log_path)
    return _storable(keys)


def _in_the_files_terms(restore: Callable[[Any], Any], event: Event) -> Event:
    try:
        return event | {"solution": restore(event["solution"])} if "solution" in event else event
    except Exception as error:  # one odd solution must not end the runs that follow it
        reason = f"its solution does not fit the permuted instance: {error!r}"
        return {"kind": "refusal", "reason": reason, "seconds": event["seconds"]}


def _storable(keys: dict[str, Any]) -> Record:
    """The record, with a question mark for each character that UTF-8 lacks."""
    for key in _TEXTS & keys.keys():
        text = json.dumps(keys[key], ensure_ascii=False, default=str).encode(errors="replace")
        try:
            keys[key] = from_json(b"[%b]" % text)[0]  # as deep as it lies in a record
        except ValueError as error:
            reason = f"its {key} cannot be stored: {error}"
            keys |= {key: {}, "status": Status.CRASHED, "reason": reason, "stop": "error"}
    return Record(**keys)


def _known_beforehand(request: Request) -> dict[str, Any]:
    instance_checksum = checksum(request.path)
    return {
        "id": request.identity(instance_checksum),
        "problem": request.problem,
        "instance": request.instance,
        "instance_checksum": instance_checksum,
        "settings": request.settings,
        "algorithm": request.algorithm_name,
        "revision": request.revision,
        "parameters": request.parameters,
        "backend": request.backend,
        "options": request.options,
        "rules": RULES,
        "seed": request.seed,
        "permutation": request.permutation,
        "environment": request.environment and request.environment.name,
        "environment_build": request.environment and request.environment.build,
        "time_limit": request.limits.time,
        "memory_limit": request.limits.memory,
        "threads": request.limits.threads,
        "gap_limit": request.limits.gap,
        "clock": request.limits.clock,
        "started_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": machine.versions(),
        "machine": machine.machine(),
    }


def _tail(path: Path) -> str:
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - LOG_TAIL_BYTES))
        return file.read().decode(errors="replace")
