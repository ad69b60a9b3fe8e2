"""The child process of a run. It appends events to a file, which outlives a kill."""

import contextlib
import ctypes
import json
import os
import signal
import sys
import threading
import time
import traceback
from typing import Any, NoReturn

from optbench import registry
from optbench.algorithm import Event, Run
from optbench.errors import CrashError, UnavailableError
from optbench.external.executable import Executable
from optbench.milp import backends
from optbench.parameters import resolve
from optbench.runs.executable_run import session
from optbench.runs.request import Request
from optbench.system.processes import die_with_parent


def work(request: Request, instance: Any, parent: int, events: int, log: int) -> NoReturn:
    """Run the algorithm in a freshly forked process, then leave without any clean-up."""
    try:
        os.setsid()
        die_with_parent(parent)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # Its supervisor ends it; dying first would be stored as a crash.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # Gurobi overrides SIG_IGN
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(log, 1)
        os.dup2(log, 2)
        sys.stdout = sys.stderr = os.fdopen(log, "w", buffering=1, errors="replace")
        with contextlib.ExitStack() as clean_up:
            _run(request, instance, _EventWriter(events), clean_up)
        sys.stdout.flush()
        with contextlib.suppress(OSError):
            ctypes.CDLL(None).fflush(None)  # solvers log through C's own buffers
    finally:
        os._exit(0)


class _EventWriter:
    def __init__(self, descriptor: int) -> None:
        self._file = os.fdopen(descriptor, "w")
        self._lock = threading.Lock()

    def __call__(self, event: Event) -> None:
        line = json.dumps(event, default=_from_numpy) + "\n"
        with self._lock:
            self._file.write(line)
            self._file.flush()


def _from_numpy(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"a {type(value).__name__} cannot be stored as JSON")
    return value.tolist()


def _run(
    request: Request, instance: Any, emit: _EventWriter, clean_up: contextlib.ExitStack
) -> None:
    run = None
    end: Event = {"kind": "end"}
    try:
        algorithm = registry.algorithm(request.problem, request.algorithm)
        parameters = resolve(algorithm.parameters, request.parameters)
        versions = {}
        clean_up.enter_context(backends.prepared(request.backend))
        if request.backend:
            versions[request.backend] = backends.load(request.backend).version()
        if algorithm.warm_up:
            algorithm.warm_up()
        if isinstance(algorithm, Executable):
            instance = clean_up.enter_context(session(algorithm.command, request, instance, emit))
        emit({"kind": "start", "clock": time.monotonic(), "versions": versions})
        run = Run(
            emit,
            time_limit=request.limits.time,
            backend=request.backend,
            threads=request.limits.threads,
            seed=request.seed,
            options=request.options,
        )
        algorithm.solve(instance, parameters, run)
    except UnavailableError as error:
        state = backends.state(request.backend) if request.backend else None
        end |= {"failure": "unavailable", "reason": str(error), "backend_state": state}
    except MemoryError as error:
        end |= {"failure": "out_of_memory", "reason": str(error) or "an allocation failed"}
    except CrashError as error:
        end |= {"failure": "crashed", "reason": str(error)}
    except BaseException as error:
        traceback.print_exc()
        end |= {"failure": "crashed", "reason": f"{type(error).__name__}: {error}"}
    emit(end | {"seconds": run.elapsed if run else 0.0})
