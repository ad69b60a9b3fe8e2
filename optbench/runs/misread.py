"""Tells whether an earlier release read an instance's columns otherwise; no record shows that."""

import json
from functools import cache
from pathlib import Path

from optbench import registry
from optbench.errors import InputError
from optbench.files.cells import TABLE_SUFFIXES
from optbench.files.column_use import recorded_columns
from optbench.files.warnings import unrepeated
from optbench.parameters import resolve
from optbench.records.record import Record


def misread_cause(record: Record, path: Path) -> str | None:
    """For a record of earlier ``rules`` on the instance at ``path``."""
    if not path.is_dir() and path.suffix.lower() not in TABLE_SUFFIXES:
        return None
    return _cause(record.problem, path, record.instance_checksum, json.dumps(record.settings))


@cache
def _cause(problem_name: str, path: Path, checksum: str, settings: str) -> str | None:
    problem = registry.problem(problem_name)
    try:
        with unrepeated(), recorded_columns() as tables:
            problem.read(path, resolve(problem.settings_type, json.loads(settings)))
    except InputError:
        return None
    causes = (f"in {use.path.name}, {use.correction}" for use in tables.values() if use.correction)
    return next(causes, None)
