"""Carries out one request and returns its record."""

import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.files.checksum import checksum
from optbench.parameters import resolve
from optbench.records.record import RULES, Record, Status
from optbench.runs.request import Request
from optbench.runs.supervisor import supervise
from optbench.runs.verdict import judge
from optbench.system import machine

LOG_TAIL_BYTES = 4000


def execute(request: Request, log_path: Path) -> Record:
    """Raises InputError for an unreadable instance; every other failure is a record."""
    keys = _known_beforehand(request)
    if request.prerequisite is not None:
        reason = "the run that its settings refer to found no solution; give that run more time"
        return Record(**keys, status=Status.UNAVAILABLE, reason=reason)
    problem = registry.problem(request.problem)
    instance = problem.read(request.path, resolve(problem.settings_type, request.settings))
    registry.algorithm(request.problem, request.algorithm)  # imported once, for all workers
    observation = supervise(request, instance, log_path)
    for event in observation.events[:1]:
        keys["versions"] = keys["versions"] | event.get("versions", {})
    keys |= judge(problem, instance, request.limits, observation)
    if keys["status"] in (Status.CRASHED, Status.INVALID):
        keys["log"] = _tail(log_path)
    return Record(**keys, features=problem.features(instance))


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
        "time_limit": request.limits.time,
        "memory_limit": request.limits.memory,
        "threads": request.limits.threads,
        "started_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": machine.versions(),
        "machine": machine.machine(),
    }


def _tail(path: Path) -> str:
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - LOG_TAIL_BYTES))
        return file.read().decode(errors="replace")
