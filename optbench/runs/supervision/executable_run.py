"""One run of a user's executable, as the worker sees it."""

import json
import os
import select
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.algorithm import Event, Run
from optbench.errors import CrashError, UnavailableError
from optbench.external.command_line import Command
from optbench.external.own_format import OwnFormat
from optbench.external.solution_file import SolutionFile, refusal
from optbench.runs.request import Request
from optbench.system.machine import thread_variables

_POLL_SECONDS = 0.005
_POLLING_SHARE = 0.1
"""The most of a core that reading a large solution file may take."""


@contextmanager
def session(
    command: Command, request: Request, instance: Any, emit: Callable[[Event], None]
) -> Iterator["Session"]:
    """Prepare the program's start, off the clock. Leaving the block kills whatever still runs."""
    problem = registry.problem(request.problem)
    scratch = Path(tempfile.mkdtemp(prefix="optbench-")).absolute()  # the subreaper removes it
    with subprocess.Popen(
        [sys.executable, "-P", str(Path(__file__).with_name("subreaper.py")), str(scratch)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        env=os.environ | thread_variables(request.limits.threads),
        start_new_session=True,
    ) as subreaper:
        values: dict[str, Any] = {"sense": problem.sense(instance)}
        clean = scratch / f"instance{problem.suffix}"
        if request.permutation or "clean_instance" in command.placeholders():
            values["clean_instance"] = str(clean)
            problem.write(instance, clean)
        given = replace(request, path=clean) if request.permutation else request
        values |= _write_request(given, scratch, problem.solution_suffix)
        keys = set(problem.solution_type.model_fields)
        answers = SolutionFile(Path(values["solution"]), keys, emit, OwnFormat(problem, instance))
        opened = Session(command.filled(values), subreaper, answers, emit)
        opened.hear(None)
        yield opened


def stop_margin(time_limit: float) -> float:
    """The seconds by which SIGTERM precedes the limit, and a program's own limit precedes that.

    Its own clock starts late, and it needs a moment to write.
    """
    return min(0.25 + 0.005 * time_limit, 0.1 * time_limit, 1.0)


@dataclass(frozen=True)
class Session:
    words: list[str]
    subreaper: "subprocess.Popen[bytes]"
    answers: SolutionFile
    emit: Callable[[Event], None]

    def carry_out(self, run: Run) -> None:
        self._tell(self.words)
        ending = self._follow(run, run.time_limit - stop_margin(run.time_limit))
        if ending is None:
            self._tell("stop")
            self._follow(run, run.time_limit)
        is_complete = ending is not None and ending.get("code") == 0
        self.answers.take_news(run, is_last=True, is_complete=is_complete)
        if run.elapsed >= run.time_limit - 2 * stop_margin(run.time_limit):  # what it was told
            run.report_stop("time_limit")
        if self.answers.unavailable is not None:
            raise UnavailableError(self.answers.unavailable)
        if ending is None:
            run.note(stopped_at_limit=True)
        elif "error" in ending:
            raise CrashError(f"it could not be started: {ending['error']}")
        elif (code := ending["code"]) < 0:
            raise CrashError(f"it was ended by signal {-code} ({signal.strsignal(-code)})")
        elif code > 0:
            raise CrashError(f"it exited with code {code}")
        elif self.answers.flaw:
            self.emit(refusal(self.answers.flaw))

    def hear(self, seconds: float | None) -> Any:
        """The subreaper's next answer, or None if there is none in that time."""
        assert self.subreaper.stdout is not None
        if not select.select([self.subreaper.stdout], [], [], seconds)[0]:
            return None
        if line := self.subreaper.stdout.readline():
            return json.loads(line)
        raise CrashError("the process that watches over it was killed")

    def _tell(self, content: object) -> None:
        assert self.subreaper.stdin is not None
        self.subreaper.stdin.write(json.dumps(content).encode() + b"\n")

    def _follow(self, run: Run, until: float) -> dict[str, Any] | None:
        """Take its answers until it ends or that moment comes."""
        while (started := run.elapsed) < until:
            self.answers.take_news(run)
            pause = max(_POLL_SECONDS, (run.elapsed - started) / _POLLING_SHARE)
            if ending := self.hear(max(0.0, min(pause, until - run.elapsed))):
                return ending
        return self.hear(0)


def _write_request(request: Request, scratch: Path, solution_suffix: str) -> dict[str, Any]:
    """Write request.json, and return the values of the placeholders."""
    seconds = round(request.limits.time - 2 * stop_margin(request.limits.time), 6)
    shared = {
        "instance": str(request.path.absolute()),
        "solution": str(scratch / f"solution{solution_suffix}"),
        "seed": request.seed,
        "time_limit": seconds,
        "memory_limit": request.limits.memory,
        "threads": request.limits.threads,
        "gap": request.limits.gap,
    }
    content = {"settings": request.settings, "parameters": request.parameters}
    path = scratch / "request.json"
    text = json.dumps({"problem": request.problem, **shared, **content}, ensure_ascii=False)
    path.write_bytes(text.encode(errors="surrogateescape"))
    further = {"request": str(path), "whole_time_limit": max(1, int(seconds))}
    # A setting or parameter called gap keeps its placeholder.
    return shared | request.settings | request.parameters | further
