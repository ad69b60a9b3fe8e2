"""Runs a function in a fork that can stand in for a ``subprocess.Popen``.

It spares Snakemake's process the imports that the command line has made already.
"""

import atexit
import contextlib
import os
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable, Mapping, Sequence

import psutil


class Forked:
    """In a session of its own. ``streams`` replace its standard output and error, unless None."""

    def __init__(
        self,
        main: Callable[[], None],
        arguments: Sequence[str],
        environment: Mapping[str, str],
        streams: Sequence[int | None],
    ) -> None:
        sys.stdout.flush()
        sys.stderr.flush()
        self.pid = os.fork()
        if self.pid == 0:
            try:
                _become_new_process(arguments, environment, streams)
                os._exit(_exit_code_of(main))
            finally:
                os._exit(1)
        self._process = psutil.Process(self.pid)

    def poll(self) -> int | None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return self.wait(0)
        return None

    def wait(self, timeout: float | None = None) -> int:
        try:
            code = self._process.wait(timeout)
        except psutil.TimeoutExpired:
            raise subprocess.TimeoutExpired("snakemake", timeout or 0) from None
        return 1 if code is None else int(code)

    def kill(self) -> None:
        if self.poll() is None:
            os.kill(self.pid, signal.SIGKILL)


def _become_new_process(
    arguments: Sequence[str], environment: Mapping[str, str], streams: Sequence[int | None]
) -> None:
    os.setsid()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    for number, stream in enumerate(streams, start=1):
        if stream is not None:
            os.dup2(stream, number)
    os.environ.update(environment)
    sys.argv[:] = arguments
    if sys.path[0] in ("", os.getcwd()):  # noqa: PTH109 (as with -P, and as in the jobs)
        del sys.path[0]


def _exit_code_of(main: Callable[[], None]) -> int:
    """Ends as the interpreter would, without unwinding into the parent's own clean-up."""
    atexit._clear()
    code = 0
    try:
        main()
    except SystemExit as stop:
        code = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except BaseException:
        traceback.print_exc()
        code = 1
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    return code
