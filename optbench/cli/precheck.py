"""Refuses a bad instance at once, where that is cheaper than starting a supervised run."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.files.archive import Archive
from optbench.files.limits import LARGEST_WORKBOOK_BYTES
from optbench.files.text import read_bytes, require_readable_size
from optbench.parameters import resolve

_QUICKLY_READ_BYTES = 256 << 10


def refuse_early(problem_name: str, path: Path, values: Mapping[str, Any]) -> None:
    """Raises InputError. Whatever passes is read again by the run, which has the last word."""
    problem = registry.problem(problem_name)
    # Another key may be a mistyped setting, and only the algorithm can tell.
    if not path.is_file() or values.keys() - problem.settings_type.model_fields.keys():
        return
    require_readable_size(path)
    if path.stat().st_size <= _QUICKLY_READ_BYTES:
        settings = resolve(problem.settings_type, values)
        problem.read(path, problem.prerequisite(settings) or settings)
    elif zipfile.is_zipfile(path) and path.stat().st_size <= LARGEST_WORKBOOK_BYTES:
        Archive(read_bytes(path), path).verify()
