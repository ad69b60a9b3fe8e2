"""Follows the file in which an executable leaves its answers, while it is being written."""

import json
import math
import os
import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from optbench.algorithm import Event, Run
from optbench.external.own_format import OwnFormat

_BLANK = re.compile(r"[\s\ufeff]*")


class _Report(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    solution: dict[str, Any] | None = None
    bound: float | None = None
    bound_priority: list[float] = []
    infeasible: bool = False
    certificate: dict[str, Any] | None = None
    statistics: dict[str, Any] = {}
    unavailable: str | None = None


class SolutionFile:
    """A file of JSON objects, one after another, which may be appended to or replaced.

    With ``own_format`` it may instead hold one answer in that format.
    """

    def __init__(
        self,
        path: Path,
        solution_keys: set[str],
        emit: Callable[[Event], None],
        own_format: OwnFormat | None = None,
    ) -> None:
        self._path, self._emit, self._own_format = path, emit, own_format
        self._report_keys = _Report.model_fields.keys() - solution_keys
        self._stamp: tuple[int, ...] | None = None
        self._taken = ""
        self._looked_at = 0.0
        self.unavailable: str | None = None
        """Why the program cannot take the instance, if it has said so."""
        self.flaw: str | None = None
        """Why the end of the file makes no sense; harmless while its writer is at work."""

    def take_news(self, run: Run, *, is_last: bool = False, is_complete: bool = False) -> None:
        """Emit what is new in the file. ``is_complete`` says that the program ended well."""
        earliest, self._looked_at = self._looked_at, run.elapsed
        try:
            if not self._path.is_file() or (
                _stamp(self._path.stat()) == self._stamp and not is_last
            ):
                return
            with self._path.open("rb") as file:
                status = os.fstat(file.fileno())
                text = file.read(status.st_size).decode(errors="replace")
                # A file that was overwritten meanwhile may have been read as a mixture.
                file.seek(0)
                if file.read(status.st_size).decode(errors="replace") != text:
                    self._looked_at = earliest
                    return
        except FileNotFoundError:
            return
        self._stamp = _stamp(status)
        # Dated by the file, so that a busy machine does not make a solution late.
        seconds = max(earliest, run.elapsed - max(0.0, time.time() - status.st_mtime))
        events = None
        if self._own_format:
            events = self._own_format.events(self._path, is_complete=is_complete)
        if events is None:
            events = [event for value in self._new_values(text) for event in self._events(value)]
        else:
            self.flaw = None
        for event in events:
            self._emit(event | {"seconds": seconds})

    def _new_values(self, text: str) -> Iterator[Any]:
        end = len(self._taken) if text.startswith(self._taken) else 0
        self.flaw = None
        while (start := _skip_blank(text, end)) < len(text):
            try:
                value, end = json.JSONDecoder().raw_decode(text, start)
            except (ValueError, RecursionError) as error:
                self.flaw = f"its solution file is not valid JSON: {error}"
                break
            yield value
        self._taken = text[:end]

    def _events(self, value: Any) -> Iterator[Event]:
        if not (isinstance(value, dict) and value.keys() & self._report_keys):
            yield {"kind": "solution", "solution": value}
            return
        try:
            report = _Report.model_validate(value)
        except ValidationError as error:
            first = error.errors()[0]
            yield refusal(f"in its solution file, '{first['loc'][0]}': {first['msg']}")
            return
        self.unavailable = report.unavailable or self.unavailable
        if report.solution is not None:
            yield {"kind": "solution", "solution": report.solution}
        if report.bound is not None and math.isfinite(report.bound):
            yield {"kind": "bound", "bound": report.bound, "priority": report.bound_priority}
        if report.infeasible:
            yield {"kind": "infeasible", "certificate": report.certificate}
        if report.statistics:
            yield {"kind": "statistics", "statistics": report.statistics}


def refusal(reason: str) -> Event:
    return {"kind": "refusal", "reason": reason, "seconds": 0.0}


def _stamp(status: os.stat_result) -> tuple[int, ...]:
    return status.st_ino, status.st_size, status.st_mtime_ns


def _skip_blank(text: str, position: int) -> int:
    blank = _BLANK.match(text, position)
    return blank.end() if blank else position
