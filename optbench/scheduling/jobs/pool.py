"""Jobs on this machine that stay for many small batches, for a search that waits for each."""

import contextlib
import gc
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path

from optbench.errors import InputError, StudyError
from optbench.scheduling.jobs.batch_runner import Patience, progress_line
from optbench.scheduling.jobs.method_process import MethodProcess
from optbench.store.folder import Store
from optbench.study.plan import PlannedRun
from optbench.system.interrupts import Interruptible
from optbench.system.machine import thread_variables
from optbench.system.messages import logger
from optbench.system.processes import die_with_parent

_ENTRY = "from optbench.scheduling.jobs.pool import serve; serve()"
_STOPPING_SECONDS = 2.0


class Pool:
    """Each job is a new interpreter: a fork of the caller would carry its memory into each run."""

    def __init__(self, folder: Path, size: int, threads: int) -> None:
        self._folder, self._size, self._threads = folder, size, threads
        self._jobs: dict[Connection, subprocess.Popen[bytes]] = {}
        self._count = 0

    def carry_out(self, runs: list[PlannedRun]) -> None:
        """Store their records. Raises InputError or StudyError."""
        while len(self._jobs) < min(self._size, len(runs)):
            self._start_job()
        waiting, idle, busy = runs[::-1], list(self._jobs), list[Connection]()
        while waiting or busy:
            while waiting and idle:
                busy.append(idle.pop())
                busy[-1].send(waiting.pop())
            ready = wait(busy)
            for line in [line for line in busy if line in ready]:
                self._hear(line)
                busy.remove(line)
                idle.append(line)

    def close(self) -> None:
        for line, job in self._jobs.items():
            job.terminate()
            line.close()
        for job in self._jobs.values():
            with contextlib.suppress(subprocess.TimeoutExpired):
                job.wait(_STOPPING_SECONDS)
            job.kill()
            job.wait()

    def _start_job(self) -> None:
        ours, theirs = Pipe()
        with theirs:
            words = [str(each) for each in (theirs.fileno(), os.getpid(), self._folder)]
            self._jobs[ours] = subprocess.Popen(
                [sys.executable, "-P", "-c", _ENTRY, *words],
                env=os.environ | thread_variables(self._threads),
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # a Ctrl-C reaches it through us
            )

    def _hear(self, line: Connection) -> None:
        try:
            answer = line.recv()
        except (EOFError, OSError):
            raise StudyError("a job was killed; the finished runs are kept, so run again") from None
        if isinstance(answer, Exception):
            raise answer
        self._count += 1
        logger.info(f"[{self._count}] {answer}")


def serve() -> None:
    """In a job, carry out the runs that come down the line."""
    descriptor, parent, folder = sys.argv[1:]
    os.set_inheritable(int(descriptor), False)
    line, patience = Connection(int(descriptor)), Patience()
    gc.freeze()
    with (
        Interruptible(SystemExit),
        contextlib.closing(MethodProcess(Store(Path(folder)))) as method,
    ):
        die_with_parent(int(parent), signal.SIGTERM)
        for run in _received(line):
            try:
                record = method.run(run.request, sys.maxsize, patience.left)
                patience.learn(record)
                line.send(progress_line(run, record))
            except (InputError, StudyError, OSError) as error:
                line.send(error)


def _received(line: Connection) -> Iterator[PlannedRun]:
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            yield line.recv()
