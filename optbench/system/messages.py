"""The logger through which optbench speaks to its user, on standard error."""

import contextlib
import ctypes
import logging
import os
import sys
from collections.abc import Iterator
from pathlib import Path


class _StandardError(logging.StreamHandler):
    def emit(self, record: logging.LogRecord) -> None:
        self.stream = sys.stderr  # a notebook or a run's worker replaces it
        super().emit(record)


logger = logging.getLogger("optbench")
logger.setLevel(logging.INFO)
logger.addHandler(_StandardError())
logger.propagate = False  # or an algorithm that calls logging.basicConfig would double each line


@contextlib.contextmanager
def also_logged_to(path: Path) -> Iterator[None]:
    """Append the block's messages to a file as well."""
    handler = logging.FileHandler(path, encoding="utf-8", errors="replace")
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        with contextlib.suppress(OSError):  # the disk may be full
            handler.close()


@contextlib.contextmanager
def silenced(descriptor: int) -> Iterator[None]:
    """Discard what compiled code writes to standard output (1) or error (2)."""
    flush = ctypes.CDLL(None).fflush
    flush(None)
    saved = os.dup(descriptor)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), descriptor)
        yield
    finally:
        flush(None)
        os.dup2(saved, descriptor)
        os.close(saved)
