"""Ties the lives of processes together, so that none outlives what started it."""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys
from collections.abc import Iterator

# A shell starts in a millisecond. Its read returns when the kernel closes our end of the pipe.
_WATCHDOG = 'read _; kill -s KILL -- "-$0" 2>/dev/null'
_PR_SET_PDEATHSIG = 1


@contextlib.contextmanager
def tethered(group: int) -> Iterator[None]:
    """The group is killed on leaving the block, or by a watchdog if we die inside it."""
    with subprocess.Popen(
        ["/bin/sh", "-c", _WATCHDOG, str(group)], stdin=subprocess.PIPE, start_new_session=True
    ) as watchdog:
        try:
            yield
        finally:
            signal_group(group, signal.SIGKILL)
            watchdog.kill()


def signal_group(group: int, number: int) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(group, number)


def die_with_parent(parent: int, death_signal: int = signal.SIGKILL) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(death_signal))
    if os.getppid() != parent:
        os._exit(1)


def exit_on_signals() -> None:
    """Make an interrupt unwind the supervisor, which then kills its worker and stores nothing."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: sys.exit(128 + received))
