"""The child of a job that supervises the runs of one method, and keeps what it loaded for them.

What a method imports or warms up is thus loaded once, and never counts against another's memory.
"""

import io
import signal
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Literal

import psutil

from optbench import registry
from optbench.errors import StudyError
from optbench.records.record import COMPLETED, Record
from optbench.runs.preloading import preload
from optbench.runs.request import Request
from optbench.runs.supervision.watch import WARM_UP_SECONDS
from optbench.scheduling.jobs.stored_run import run_and_store
from optbench.store.folder import Store
from optbench.system.forks import Fork, ForkDiedError
from optbench.system.holdings import holdings
from optbench.system.interrupts import Interruptible

_IDLE_SECONDS = 10.0
"""Seconds without work after which the child exits and frees its memory."""
_SHORT_RUN_SECONDS = 5.0
_FEWEST_WARM_RUNS = 3


class MethodProcess:
    """Passes runs to the child, which it forks when there is work and again if that has exited."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._child: Fork | None = None
        self._is_warm = self._has_short_runs = False
        self._is_safe_to_warm = True

    def run(self, request: Request, runs_left: int, patience: int = 0) -> Record:
        """Store the request's record, and return it without its solution and trace."""
        if self._child and not self._child.is_alive():
            self.close()
        # Only a warm-up that has succeeded under a run's limits is repeated outside them.
        is_worthwhile = self._has_short_runs and runs_left >= _FEWEST_WARM_RUNS
        is_worthwhile &= request.environment is None  # whose runs start afresh
        if is_worthwhile and self._is_safe_to_warm and not self._is_warm:
            self._warm_up(request)
        record = self._ask("run", request, patience)
        if record.status in COMPLETED and record.seconds < _SHORT_RUN_SECONDS:
            self._has_short_runs = True
        return record

    def close(self) -> None:
        if self._child:
            self._child.close()
        self._child, self._is_warm = None, False

    def _warm_up(self, request: Request) -> None:
        try:
            self._is_warm = self._ask("warm up", request)
        except Exception:  # the runs will each try it themselves, and record what happens
            self._is_warm = False
        if not self._is_warm:
            self._is_safe_to_warm = False
            self.close()

    def _ask(self, task: Literal["run", "warm up"], request: Request, patience: int = 0) -> Any:
        self._child = self._child or Fork(partial(_serve, self._store))
        self._child.send((task, request, patience))
        try:
            answer = self._child.receive()
        except ForkDiedError:
            name = request.algorithm_name
            raise StudyError(f"the supervisor of {name} was killed; run again") from None
        if answer is None:  # it was just leaving, and has begun nothing
            self.close()
            return self._ask(task, request, patience)
        return answer


def _serve(store: Store, line: Connection) -> None:
    """Do the job's tasks in the child, until none comes for a while."""
    with Interruptible(SystemExit):
        idle_seconds = None  # it was forked for a first task
        while line.poll(idle_seconds):
            task, request, patience = line.recv()
            line.send(_run(store, request, patience) if task == "run" else _preload(request))
            idle_seconds = _IDLE_SECONDS


def _run(store: Store, request: Request, patience: int) -> Record:
    # What the job receives stays in its memory, and so in that of the children it forks.
    return run_and_store(store, request, patience).model_copy(
        update={"solution": None, "trace": []}
    )


def _preload(request: Request) -> bool:
    """Load the request's solver and kernels here, where each further worker finds them.

    False if that started what a fork would miss or share: threads, processes, files, memory.
    """
    process = psutil.Process()

    signal.alarm(int(WARM_UP_SECONDS))
    before = process.num_threads(), holdings()
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        if request.backend:
            preload(request.backend)
        if load_kernels := registry.algorithm(request.problem, request.algorithm).warm_up:
            load_kernels()
    signal.alarm(0)
    return (process.num_threads(), holdings()) == before
