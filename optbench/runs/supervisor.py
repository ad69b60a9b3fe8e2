"""Forks the worker and enforces its limits from outside."""

import contextlib
import errno
import json
import os
import signal
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Literal

import psutil

from optbench.algorithm import Event
from optbench.runs.request import Limits, Request
from optbench.runs.worker import work
from optbench.system.machine import MEGABYTE
from optbench.system.processes import signal_group, tethered

GRACE_SECONDS = 3.0
WARM_UP_SECONDS = 900.0
_LONGEST_POLL_SECONDS = 0.02
_FAMILY_SCAN_SECONDS = 0.25
_STOP_SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGKILL)
_STOP_DELAY_SECONDS = 1.0
FULL_DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT)
_PROBE_BYTES = 1 << 16
_MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


@dataclass
class Observation:
    """What the supervisor saw of a worker."""

    events: list[Event] = field(default_factory=list)
    killed_for: Literal["time", "memory", "warm-up"] | None = None
    exit_code: int = 0
    """Negative: the signal that ended it."""
    seconds: float = 0.0
    peak_memory: float = 0.0


def supervise(request: Request, instance: Any, log_path: Path) -> Observation:
    """Call it only in a process that has not started a solver: their threads do not fork.

    Raises OSError if a full disk may have spoilt the run, which says nothing of the algorithm.
    """
    gate, opener = os.pipe()
    with (
        os.fdopen(gate, "rb", buffering=0) as gate_end,
        os.fdopen(opener, "wb", buffering=0) as opener_end,
        tempfile.TemporaryFile() as events,
        log_path.open("wb") as log,
    ):
        sys.stdout.flush()
        sys.stderr.flush()
        supervisor = os.getpid()
        worker = os.fork()
        if worker == 0:
            opener_end.close()
            gate_end.read(1)  # what it started before it is tethered could outlive us
            work(request, instance, supervisor, events.fileno(), log.fileno())
        observation = Observation()
        try:
            with tethered(worker):
                opener_end.write(b".")
                _watch(worker, request.limits, events, observation)
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.kill(worker, signal.SIGKILL)
            signal_group(worker, signal.SIGKILL)
            _, status, usage = os.wait4(worker, 0)
        observation.exit_code = os.waitstatus_to_exitcode(status)
        if observation.killed_for is None and -observation.exit_code in _STOP_SIGNALS:
            # A scheduler signals a job's processes one by one: our turn may be next, and
            # then this is an interruption, not a crash.
            time.sleep(_STOP_DELAY_SECONDS)
        peak = usage.ru_maxrss * _MAXRSS_BYTES / MEGABYTE
        observation.peak_memory = max(observation.peak_memory, peak)
        events.seek(0)
        # A kill can cut the last line short.
        observation.events = [json.loads(line) for line in events if line.endswith(b"\n")]
        _require_room(observation, {Path(tempfile.gettempdir()): events, log_path.parent: log})
    return observation


def _require_room(observation: Observation, files: dict[Path, IO[bytes]]) -> None:
    last = observation.events[-1] if observation.events else {}
    if last.get("kind") == "end" and "failure" not in last:
        return
    for folder, file in files.items():
        size = os.fstat(file.fileno()).st_size
        try:
            os.pwrite(file.fileno(), b"\n", size + _PROBE_BYTES)
        except OSError as error:
            if error.errno in FULL_DISK_ERRORS:
                file.truncate(0)  # it may be what filled the disk
                raise OSError(error.errno, error.strerror, str(folder)) from None
        file.truncate(size)
    for number in FULL_DISK_ERRORS:
        if os.strerror(number) in last.get("reason", ""):
            raise OSError(number, f"a run could not write its files ({last['reason']})")


def _watch(worker: int, limits: Limits, events: IO[bytes], observation: Observation) -> None:
    """Returns when the worker has ended or must be killed."""
    process = psutil.Process(worker)
    descendants: list[psutil.Process] = []
    forked = scanned = time.monotonic()
    started = None
    while observation.killed_for is None:
        has_ended = process.status() == psutil.STATUS_ZOMBIE
        now = time.monotonic()
        started = started or _start_clock(events)
        observation.seconds = max(0.0, now - started) if started else 0.0
        if has_ended:
            return
        if now - scanned > _FAMILY_SCAN_SECONDS:
            descendants, scanned = process.children(recursive=True), now
        memory = sum(map(_resident_megabytes, [process, *descendants]))
        observation.peak_memory = max(observation.peak_memory, memory)
        if memory > limits.memory:
            observation.killed_for = "memory"
        elif observation.seconds > limits.time + GRACE_SECONDS:
            observation.killed_for = "time"
        elif not started and now - forked > WARM_UP_SECONDS:
            observation.killed_for = "warm-up"
        else:
            time.sleep(min(0.001 + (now - forked) / 20, _LONGEST_POLL_SECONDS))


def _start_clock(events: IO[bytes]) -> float | None:
    # pread leaves alone the file offset, which the worker shares.
    line, complete, _ = os.pread(events.fileno(), 4096, 0).partition(b"\n")
    return json.loads(line).get("clock") if complete else None


def _resident_megabytes(process: psutil.Process) -> float:
    try:
        return process.memory_info().rss / MEGABYTE
    except psutil.Error:
        return 0.0
