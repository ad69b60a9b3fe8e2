"""Copies what a job tells the terminal into the log of its rule."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO, cast


@contextlib.contextmanager
def also_logged(path: Path) -> Iterator[None]:
    log = path.open("a", buffering=1, encoding="utf-8", errors="replace")
    try:
        with contextlib.redirect_stderr(cast(TextIO, _Both(sys.stderr, log))):
            yield
    finally:
        with contextlib.suppress(OSError):
            log.close()


class _Both:
    def __init__(self, terminal: TextIO, log: TextIO) -> None:
        self._terminal, self._log = terminal, log

    def write(self, text: str) -> int:
        for stream in (self._terminal, self._log):
            # Neither a closed pipe nor a full disk may cost the message on the other, or a run.
            with contextlib.suppress(OSError, ValueError):
                stream.write(text)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._terminal, name)
