"""One run outside a study, supervised from a fresh interpreter.

The caller's process may hold threads or solvers, which makes forking it unsafe.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from optbench import registry
from optbench.errors import InputError, unknown_name
from optbench.parameters import resolve
from optbench.records.record import Record
from optbench.runs.request import Limits, Request, with_prerequisite
from optbench.system.machine import thread_variables

_ENTRY = "from optbench.runs.standalone import serve; serve()"


@dataclass(frozen=True)
class SolveCall:
    """A run as the user worded it; ``values`` mixes settings and parameters."""

    problem: str
    path: Path
    algorithm: str
    backend: str
    seed: int
    limits: Limits
    values: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)


def run_alone(call: SolveCall) -> Record:
    threads = thread_variables(call.limits.threads)
    with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
        exchange = Path(folder) / "exchange"
        exchange.write_bytes(pickle.dumps(call))
        command = [sys.executable, "-P", "-c", _ENTRY, str(exchange), str(os.getpid())]
        with subprocess.Popen(
            command, env=os.environ | threads, stdout=subprocess.DEVNULL
        ) as child:
            try:
                child.wait()
            finally:
                child.terminate()
        if child.returncode != 0:
            raise RuntimeError(f"the run's supervisor ended with code {child.returncode}")
        answer = pickle.loads(exchange.read_bytes())
    if isinstance(answer, Exception):
        raise answer
    return answer


def serve() -> None:
    from optbench.system.processes import die_with_parent, exit_on_signals

    exit_on_signals()
    die_with_parent(int(sys.argv[2]), signal.SIGTERM)
    exchange = Path(sys.argv[1])
    answer: Record | InputError | OSError
    try:
        answer = _carry_out(pickle.loads(exchange.read_bytes()), exchange.with_name("log"))
    except InputError as error:
        answer = InputError(error.cause, error.file, error.line)
    except OSError as error:
        answer = error
    exchange.write_bytes(pickle.dumps(answer))


def _carry_out(call: SolveCall, log_path: Path) -> Record:
    from optbench.runs.execution import execute

    request = _request(call)
    if request.prerequisite is not None:
        request = request.after(execute(request.prerequisite, log_path))
    return execute(request, log_path)


def _request(call: SolveCall) -> Request:
    from optbench.milp import native
    from optbench.milp.backends import PACKAGES

    problem = registry.problem(call.problem)
    algorithm = registry.algorithm(call.problem, call.algorithm)
    if call.backend not in PACKAGES:
        raise InputError(unknown_name("backend", call.backend, PACKAGES))
    if call.options and not algorithm.uses_backend:
        raise InputError(f"{call.algorithm} uses no backend, so it takes no --option")
    setting_names = set(problem.settings_type.model_fields)
    valid = setting_names | set(algorithm.parameters.model_fields)
    for key in call.values.keys() - valid:
        raise InputError(unknown_name("setting or parameter", key, valid))
    settings = {key: value for key, value in call.values.items() if key in setting_names}
    parameters = {key: value for key, value in call.values.items() if key not in setting_names}
    request = Request(
        problem=call.problem,
        instance=problem.instance_name(call.path),
        path=call.path,
        settings=resolve(problem.settings_type, settings).model_dump(mode="json"),
        algorithm=call.algorithm,
        parameters=resolve(algorithm.parameters, parameters).model_dump(mode="json"),
        backend=call.backend if algorithm.uses_backend else None,
        seed=call.seed,
        limits=call.limits,
        options=native.checked(call.backend, call.options) if call.options else {},
    )
    return with_prerequisite(request, call.backend, call.limits)
