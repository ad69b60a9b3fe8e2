"""The child process of a run. It appends events to a file, which outlives a kill."""

import contextlib
import ctypes
import gc
import os
import pickle
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any, NoReturn

from optbench import registry
from optbench.algorithm import Algorithm, Event, Run
from optbench.errors import CrashError, UnavailableError
from optbench.external.executable import Executable
from optbench.files.opened import OpenedFiles, Stamp, Use
from optbench.milp import backends
from optbench.milp.backends.contract import licence_failures
from optbench.parameters import resolve
from optbench.runs.preloading import preload
from optbench.runs.request import Request
from optbench.runs.supervision.events import EventWriter
from optbench.runs.supervision.executable_run import session
from optbench.runs.supervision.solver_use import SolverUse
from optbench.system import compilation
from optbench.system.machine import versions
from optbench.system.measuring import clock
from optbench.system.measuring.process_tree import own_cpu_seconds, own_family
from optbench.system.measuring.waiting import queued_seconds
from optbench.system.processes import adopt_orphans, die_with_parent
from optbench.system.seeds import seed_generators
from optbench.system.temporary import is_temporary

Emit = Callable[[Event], None]

LEAST_REVIEW_SECONDS, MOST_REVIEW_SECONDS = 5.0, 60.0

_ENTRY = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer) or sys.path; "
    "from optbench.runs.supervision.worker import resume; resume()"
)


def detach(supervisor: int, log: int) -> None:
    """Make a fresh fork the head of a session that ends with its supervisor and writes to a log."""
    os.setsid()
    die_with_parent(supervisor)
    adopt_orphans()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(log, 1)
    os.dup2(log, 2)


def work(request: Request, instance: Any, outlets: tuple[int, int], may_compile: bool) -> NoReturn:
    """Run the algorithm in this process, then leave without any clean-up.

    With ``may_compile``, a warm-up that fills the kernel cache is all that it does.
    """
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stdout = sys.stderr = os.fdopen(1, "w", buffering=1, errors="replace", closefd=False)
    try:
        with contextlib.ExitStack() as clean_up:
            _run(request, instance, EventWriter(*outlets), clean_up, may_compile, _adapt_process)
        sys.stdout.flush()
        ctypes.CDLL(None).fflush(None)  # solvers log through C's own buffers
    finally:
        os._exit(0)


def work_afresh(request: Request, outlets: tuple[int, int], may_compile: bool) -> NoReturn:
    """Like ``work``, but in a new interpreter, which imports the code and reads the instance."""
    with tempfile.TemporaryFile(buffering=0) as task:
        task.write(
            pickle.dumps(None if request.environment else sys.path)
            + pickle.dumps((request, outlets, may_compile))
        )
        task.seek(0)
        os.dup2(task.fileno(), 0)
    for outlet in outlets:
        os.set_inheritable(outlet, True)
    if environment := request.environment:
        os.execve(
            environment.python, [environment.python, "-P", "-c", _ENTRY], environment.variables()
        )
    os.execv(sys.executable, [sys.executable, "-P", "-c", _ENTRY])


def resume() -> NoReturn:
    """Carry on in the new interpreter that ``work_afresh`` has started."""
    try:
        request, outlets, may_compile = pickle.load(sys.stdin.buffer)
        for outlet in outlets:
            os.set_inheritable(outlet, False)
        tempfile.gettempdir()  # its first call opens a file, and would wait for itself if watched
        work(request, request.read_instance(), outlets, may_compile)
    except BaseException:
        traceback.print_exc()
    os._exit(0)


def _adapt_process(algorithm: Algorithm) -> None:
    """Let the algorithm start pools, and leave a Ctrl-C to the supervisor, which stores nothing."""
    if not isinstance(algorithm, Executable):
        os.environ["PYTHONDONTWRITEBYTECODE"] = "1"  # it could hide a quick edit
    # A spawned process runs the main script again, which would be the whole job.
    sys.modules["__main__"] = ModuleType("__main__")
    # Unlike SIG_IGN or a mask, a handler does not pass to the programs that it starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    os.register_at_fork(
        after_in_child=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    )
    # A solver may override a handler. Only of shipped code do we know that it starts no process.
    is_shipped = str(getattr(algorithm.solve, "__module__", "")).startswith("optbench.solvers.")
    signal.pthread_sigmask(signal.SIG_BLOCK if is_shipped else signal.SIG_UNBLOCK, [signal.SIGINT])


def _run(
    request: Request,
    instance: Any,
    emit: Emit,
    clean_up: contextlib.ExitStack,
    may_compile: bool = False,
    on_loaded: Callable[[Algorithm], None] | None = None,
) -> None:
    worker, run = os.getpid(), None
    start: Event = {}
    end: Event = {"kind": "end", "seconds": 0.0, "cpu_seconds": 0.0}
    try:
        algorithm = registry.algorithm(request.problem, request.algorithm)
        if on_loaded:
            on_loaded(algorithm)
        opened, solvers = OpenedFiles(on_news=partial(_tell_of_file, emit)), SolverUse(request)
        if request.is_users_code and not isinstance(algorithm, Executable):
            clean_up.enter_context(opened.watching())
        parameters = resolve(algorithm.parameters, request.parameters)
        if request.backend:
            preload(request.backend)
        seed_generators(request.seed)
        if algorithm.warm_up and _warm_up(algorithm.warm_up, emit if may_compile else None):
            return
        # After the warm-up, so that no licence is held while kernels compile.
        clean_up.enter_context(backends.prepared(request.backend))
        instance = request.as_permuted(instance).instance
        if algorithm.prepare:
            algorithm.prepare(instance, parameters, request.backend)
        subject = instance
        if isinstance(algorithm, Executable):
            subject = clean_up.enter_context(session(algorithm.command, request, instance, emit))
        licences = backends.licences(request.backend)
        start = {"kind": "start", "versions": solvers.expected(), "licences": licences}
        if request.environment:
            start["engine"] = {key: value for key, value in versions().items() if key != "optbench"}
        seed_generators(request.seed)  # again, whatever the warm-up drew or seeded
        gc.freeze()  # or the run may pay for a pass over all that the warm-up has loaded
        clock.use(request.limits.clock)
        clean_up.callback(clock.use, "wall")
        start |= {"queued": queued_seconds(own_family()), "cpu": own_cpu_seconds()}
        start["clock"] = time.monotonic()
        emit(start)
        run = Run(
            emit,
            time_limit=request.limits.time,
            backend=request.backend,
            threads=request.limits.threads,
            memory_limit=request.limits.memory,
            gap=request.limits.gap,
            seed=request.seed,
            options=request.options,
        )
        algorithm.solve(subject, parameters, run)
        if (
            algorithm.kind == "exact"
            and request.is_users_code
            and not run.reviews
            and run.remaining
        ):
            registry.problem(request.problem).ask_second_opinion(instance, run)
    except BaseException as error:
        if os.getpid() != worker and isinstance(error, SystemExit):
            sys.stdout.flush()
            os._exit(0 if error.code is None else error.code if isinstance(error.code, int) else 1)
        end |= _failure(error, request)
    if os.getpid() != worker:  # a bare fork of the algorithm's has come back here
        os._exit(1 if "failure" in end else 0)
    if run:
        end |= {"seconds": run.elapsed, "cpu_seconds": own_cpu_seconds() - start["cpu"]}
        end["wall_seconds"] = time.monotonic() - start["clock"]
        end["versions"] = solvers.used(opened.programs)
    emit(end)
    if run and "failure" not in end:
        review_proofs(run, emit)


def review_proofs(run: Run, emit: Emit) -> None:
    """Give the reviews that the run asked for what it left of its time limit, within reason."""
    allowed = min(max(run.time_limit - run.elapsed, LEAST_REVIEW_SECONDS), MOST_REVIEW_SECONDS)
    clock.use("wall")
    maxrss = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    deadline = time.monotonic() + allowed
    for review in run.reviews:
        emit({"kind": "review", "seconds_allowed": allowed, "maxrss": maxrss})
        try:
            review(max(0.0, deadline - time.monotonic()))
        except Exception:  # the judge's failure is not the run's
            traceback.print_exc()


def _tell_of_file(emit: Emit, use: Use, path: str, stamp: Stamp) -> None:
    if not is_temporary(path):
        emit({"kind": "file", "use": use, "path": path, "stamp": stamp})


def _warm_up(warm_up: Callable[[], None], announce: Emit | None) -> bool:
    """Call the warm-up. True if it compiled for the cache and has announced that."""
    announced = False

    def on_compilation() -> None:
        nonlocal announced
        if announce and not announced:
            announced = True
            announce({"kind": "compiling"})

    compilation.listen()
    compilation.listeners.append(on_compilation)
    try:
        warm_up()
    finally:
        compilation.listeners.remove(on_compilation)
    return announced


def _failure(error: BaseException, request: Request) -> Event:
    error = backends.as_licence_failure(error)
    if isinstance(error, UnavailableError):
        backend = request.backend or next(iter(licence_failures), None)
        state = backends.state(backend) if backend else None
        return {"failure": "unavailable", "reason": str(error), "backend_state": state}
    if isinstance(error, MemoryError):
        return {"failure": "out_of_memory", "reason": str(error) or "an allocation failed"}
    if isinstance(error, CrashError):
        return {"failure": "crashed", "reason": str(error)}
    traceback.print_exception(error)
    return {"failure": "crashed", "reason": f"{type(error).__name__}: {error}"}
