"""Builds and solves a large model in a child process, which can be left behind at the time limit.

Reading such a model, presolving it or one round of cuts can take HiGHS and SCIP many seconds,
in which they neither heed their limit nor call back.
"""

import contextlib
import ctypes
import os
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn, cast

from optbench.algorithm import Run
from optbench.errors import CrashError
from optbench.milp import backends
from optbench.system.processes import die_with_parent, is_safe_to_fork

_PATIENCE_SECONDS = 1.0
"""After the limit, for the solver's last statistics."""
_LONGEST_WAIT_SECONDS = 3600.0
_RETURNED, _RAISED = "returned", "raised"

Work = Callable[[Run], None]


def carry_out(work: Work, run: Run, *, is_large: bool) -> None:
    """``work`` must act only through the run that it is given. It is not begun after the limit."""
    if not run.remaining:
        return
    if is_large and _may_fork(run.backend):
        _detach(work, run)
    else:
        work(run)


def _may_fork(backend: str) -> bool:
    if backend == "gurobi":  # its licence does not pass to a child
        return False
    if backend == "highs":
        backends.load(backend).free_thread_pool()
    return is_safe_to_fork()


def _detach(work: Work, run: Run) -> None:
    parent, (receiving, sending) = os.getpid(), Pipe(duplex=False)
    # SCIP gets its model through a file, which a child that is left behind cannot remove.
    with receiving, sending, tempfile.TemporaryDirectory(prefix="optbench-") as folder:
        _flush_logs()
        if (child := os.fork()) == 0:
            _work_as_child(work, _Relay(run, sending), parent, folder)
        try:
            sending.close()
            has_died = _pass_on_reports(receiving, run)
        finally:
            os.kill(child, signal.SIGKILL)
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if has_died:
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
        raise CrashError(f"the solver's process ended with {how}")


def _pass_on_reports(receiving: Connection, run: Run) -> bool:
    """Until the work or the time ends. True if the child died first."""
    while (seconds := run.time_limit + _PATIENCE_SECONDS - run.elapsed) > 0:
        if not receiving.poll(min(seconds, _LONGEST_WAIT_SECONDS)):
            continue
        try:
            name, arguments, keywords = receiving.recv()
        except (EOFError, OSError):
            return True
        if name == _RETURNED:
            return False
        if name == _RAISED:
            raise arguments[0]
        getattr(run, name)(*arguments, **keywords)
    run.note(solver_left_behind=True)
    return False


class _Relay:
    """The run as the child sees it: the same clock and limits, with reports sent to the parent."""

    def __init__(self, run: Run, sending: Connection) -> None:
        self._run, self._sending = run, sending

    def __getattr__(self, name: str) -> Any:
        if name == "note" or name.startswith("report_"):
            return lambda *arguments, **keywords: self.send(name, *arguments, **keywords)
        return getattr(self._run, name)

    def send(self, name: str, /, *arguments: Any, **keywords: Any) -> None:
        self._sending.send((name, arguments, keywords))


def _work_as_child(work: Work, relay: _Relay, parent: int, folder: str) -> NoReturn:
    try:
        die_with_parent(parent)
        tempfile.tempdir = folder
        try:
            work(cast(Run, relay))
        except Exception as error:
            error.add_note(f"In the solver's process:\n{traceback.format_exc()}")
            _flush_logs()
            relay.send(_RAISED, error)
        else:
            _flush_logs()
            relay.send(_RETURNED)
    finally:
        os._exit(1)


def _flush_logs() -> None:
    sys.stdout.flush()
    with contextlib.suppress(OSError):
        ctypes.CDLL(None).fflush(None)  # solvers log through C's own buffers
