"""Ends a process group when this process ends, even by SIGKILL."""

import contextlib
import os
import signal
import subprocess
from collections.abc import Iterator

# A shell starts in a millisecond. Its read returns when the kernel closes our end of the pipe.
_WATCHDOG = 'read _; kill -s KILL -- "-$0" 2>/dev/null'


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
