"""Warnings about input that can be read, but perhaps not as its author meant."""

import logging
from pathlib import Path

from optbench.errors import InputError

_given: set[tuple[Path, str]] = set()


def warn(cause: str, path: Path, line: int | None = None) -> None:
    """Once in a process, however often the file is read. By default it goes to standard error."""
    if (key := (path.absolute(), cause)) not in _given:
        _given.add(key)
        logging.getLogger("optbench").warning(
            "optbench: warning: %s", InputError(cause, path, line)
        )
