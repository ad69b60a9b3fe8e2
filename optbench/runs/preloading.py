"""Loads an algorithm's kernels and solver once for many short runs.

Workers forked from a warm process find them in memory. That process is a child of the job, so
one algorithm's kernels never count against the memory of the next.
"""

import contextlib
import io
import os
import pickle
import signal
from collections.abc import Callable

import psutil

from optbench import registry
from optbench.errors import StudyError
from optbench.milp import backends
from optbench.runs.request import Request
from optbench.runs.supervisor import WARM_UP_SECONDS
from optbench.system.processes import die_with_parent

_IS_WARM = b"w"


def call_warm(request: Request, task: Callable[[], object]) -> bool:
    """Call ``task`` in a child that has warmed up for the request, and raise what it raises.

    False, with the task not begun, if the warm-up fails or leaves the child unsafe to fork.
    """
    parent = os.getpid()
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            die_with_parent(parent)
            with os.fdopen(writing, "wb", buffering=0) as answer:
                if warm_up(request):
                    answer.write(_IS_WARM)
                    answer.write(pickle.dumps(_error_of(task)))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as answer:
        is_warm, outcome = answer.read(1) == _IS_WARM, answer.read()
    os.waitpid(child, 0)
    if is_warm and not outcome:
        raise StudyError(f"the supervisor of {request.algorithm_name} was killed; run again")
    if is_warm and (error := pickle.loads(outcome)):
        raise error
    return is_warm


def warm_up(request: Request) -> bool:
    """False if it started what a fork would break or share: threads, processes or open files."""
    process = psutil.Process()

    def holdings() -> tuple[int, int, int]:
        return process.num_threads(), len(process.children()), process.num_fds()

    signal.alarm(int(WARM_UP_SECONDS))
    before = holdings()
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        if request.backend:
            backends.load(request.backend)
        if load_kernels := registry.algorithm(request.problem, request.algorithm).warm_up:
            load_kernels()
    signal.alarm(0)
    return holdings() == before


def _error_of(task: Callable[[], object]) -> BaseException | None:
    try:
        task()
    except BaseException as error:
        return error
    return None
