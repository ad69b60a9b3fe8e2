"""Tells which stored records a fault that is now corrected may have touched.

Such a record stays on disk as it is. Its run counts as missing, and is stored under a new name.
"""

import logging
from functools import cache
from pathlib import Path

from optbench import registry
from optbench.files.checksum import digest
from optbench.problem import Problem
from optbench.records.record import RULES, Record, Status
from optbench.runs.misread import misread_cause

_TINY_OBJECTIVE = 1e-3


def is_outdated(record: Record, instance: Path | None = None) -> bool:
    """With the path of its ``instance``, also if that file was misread."""
    if record.rules >= RULES:
        return False
    cause = _cause(record) or (instance and misread_cause(record, instance))
    if cause:
        _say_once(cause)
    return bool(cause)


def successor(run_id: str) -> str:
    return digest([run_id, RULES])


def _cause(record: Record) -> str | None:
    problem = registry.problem(record.problem)
    if cause := problem.corrected_since(record):
        return cause
    has_claim = record.bound is not None or record.status in (Status.INFEASIBLE, Status.INVALID)
    if record.backend == "scip" and has_claim:
        return "SCIP could report a bound after its solve had ended"
    if record.status is Status.OPTIMAL and 0 < abs(record.objective or 0) < _TINY_OBJECTIVE:
        is_default = type(problem).tolerance is Problem.tolerance
        if is_default or record.backend:
            return "a wide gap between tiny values could count as closed"
    return None


@cache
def _say_once(cause: str) -> None:
    logging.getLogger("optbench").warning(
        "optbench: some records of an earlier release are kept but not used, and their runs are "
        "repeated: %s",
        cause,
    )
