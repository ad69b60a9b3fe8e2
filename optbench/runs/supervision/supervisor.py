"""Forks the worker and enforces its limits from outside."""

import contextlib
import errno
import os
import signal
import socket
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import psutil

from optbench.algorithm import Event
from optbench.runs.request import Request
from optbench.runs.supervision.capped_log import CappedLog
from optbench.runs.supervision.events import Milestones, StoredEvents
from optbench.runs.supervision.watch import Observation, Watch
from optbench.runs.supervision.worker import detach, work, work_afresh
from optbench.system import compilation
from optbench.system.holdings import has_users_state
from optbench.system.interrupts import raise_if_interrupted
from optbench.system.machine import MEGABYTE
from optbench.system.measuring.cores import own_cores
from optbench.system.measuring.suspension import SuspensionWatch
from optbench.system.messages import logger
from optbench.system.processes import (
    end_group,
    is_safe_to_fork,
    signal_group,
    sleeping_until_end,
    tethered,
)
from optbench.system.seeds import seed_generators
from optbench.system.temporary import temporary_folder, use_as_tmpdir

MOST_REPEATS = 4
"""How often a suspended run starts anew; a tool that throttles it would never let it end."""
FULL_DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT)
_STOP_SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGKILL)
_STOP_DELAY_SECONDS = 1.0
_PROBE_BYTES = 1 << 16
_MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


def supervise(request: Request, instance: Any, log_path: Path, patience: int = 0) -> Observation:
    """Watch the run's worker, and start it anew if it was suspended or had to compile kernels.

    A run that other programs disturb starts anew too, but only ``patience`` times.
    Raises OSError if a full disk may have spoilt the run, which says nothing of the algorithm.
    """
    seed_generators(request.seed)  # loads them once, for all workers
    may_compile, repeats = True, 0
    while True:
        with own_cores(request.limits.threads):
            observation = _attempt(
                request, instance, log_path, may_compile, repeats < MOST_REPEATS, patience > 0
            )
        name = f"{request.algorithm_name} on {request.instance}"
        kinds = {event["kind"] for event in observation.milestones}
        if observation.killed_for == "suspension":
            if observation.suspension == "process":
                repeats += 1
            logger.warning(f"optbench: {name} was suspended, and starts anew")
        elif observation.killed_for == "disturbance" or (observation.is_disturbed and patience):
            patience -= 1
            logger.warning(f"optbench: {name} had to wait for a processor, and starts anew")
        elif "compiling" in kinds and "end" not in kinds and not observation.killed_for:
            may_compile = False
        else:
            return observation


def _attempt(
    request: Request,
    instance: Any,
    log_path: Path,
    may_compile: bool,
    restarts_if_suspended: bool,
    restarts_if_disturbed: bool,
) -> Observation:
    # A fork would lack this process's threads, carry its compiler, or share a user's state.
    is_afresh = compilation.has_compiled() or has_users_state() or not is_safe_to_fork()
    is_afresh |= request.environment is not None
    suspensions = SuspensionWatch()
    gate, opener = socket.socketpair()
    with (
        gate,
        opener,
        temporary_folder() as tmpdir,
        tempfile.TemporaryFile() as events,
        tempfile.TemporaryFile() as milestones_file,
        log_path.open("wb") as log_file,
    ):
        sys.stdout.flush()
        sys.stderr.flush()
        supervisor, outlets = os.getpid(), (events.fileno(), milestones_file.fileno())
        milestones = Milestones(milestones_file)
        with contextlib.closing(CappedLog(log_file)) as log:
            worker = os.fork()
            if worker == 0:
                try:
                    opener.close()
                    gate.recv(1)  # what it started before it is tethered could outlive us
                    detach(supervisor, log.inlet)
                    use_as_tmpdir(tmpdir)
                    if is_afresh:
                        work_afresh(request, outlets, may_compile)
                    work(request, instance, outlets, may_compile)
                finally:
                    os._exit(1)
            with contextlib.ExitStack() as tether:
                try:
                    tether.enter_context(tethered(worker, tmpdir.resolve(), tmpdir))
                    raise_if_interrupted()  # an at-fork hook may have dropped it
                    watch = Watch(worker, request.limits, milestones)
                    with suspensions.listening(), sleeping_until_end(worker) as sleep:
                        gate.close()
                        opener.send(b".")
                        if is_afresh:
                            opener.recv(1)  # returns once the fork, with our memory, is replaced
                        watch.follow(
                            log,
                            suspensions,
                            sleep,
                            restarts_if_suspended=restarts_if_suspended,
                            restarts_if_disturbed=restarts_if_disturbed,
                        )
                finally:
                    with contextlib.suppress(ProcessLookupError, PermissionError):
                        os.kill(worker, signal.SIGKILL)
                    signal_group(worker, signal.SIGTERM)
                    _, status, usage = os.wait4(worker, 0)
                    end_group(worker)
        observation = watch.observation
        observation.exit_code = os.waitstatus_to_exitcode(status)
        if observation.killed_for is None and -observation.exit_code in _STOP_SIGNALS:
            # A scheduler signals a job's processes one by one: our turn may be next, and
            # then this is an interruption, not a crash.
            time.sleep(_STOP_DELAY_SECONDS)
        milestones.update()
        first = milestones.first
        peak = first.get("review", {}).get("maxrss", usage.ru_maxrss) * _MAXRSS_BYTES
        # The kernel's peak also covers the fork that a new interpreter has replaced.
        if not is_afresh or peak > psutil.Process().memory_info().rss:
            observation.peak_memory = max(observation.peak_memory, peak / MEGABYTE)
        reaped = usage.ru_utime + usage.ru_stime
        observation.cpu_seconds = _cpu_seconds(first, max(reaped, watch.cpu_seconds))
        files = {Path(tempfile.gettempdir()): events, log_path.parent: log_file}
        _require_room(first.get("end", {}), files)
        observation.events = StoredEvents(events)
    return observation


def _cpu_seconds(first: dict[str, Event], seen_from_outside: float) -> float:
    """The run's processor time, as the worker tells it if it ends by itself."""
    if "start" not in first:
        return 0.0
    seen = seen_from_outside - first["start"]["cpu"]
    return round(max(0.0, first.get("end", {}).get("cpu_seconds", seen)), 6)


def _require_room(end: Event, files: Mapping[Path, Any]) -> None:
    if end and "failure" not in end:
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
        if os.strerror(number) in end.get("reason", ""):
            raise OSError(number, f"a run could not write its files ({end['reason']})")
