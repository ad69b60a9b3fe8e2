"""Holds a Gurobi licence while there is something to solve, and no longer."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager

import gurobipy
from gurobipy import GRB

from optbench.errors import UnavailableError
from optbench.milp.backends import PASSING_FAILURE, gurobi_env_file, licence_failures

REMEDY = "point GRB_LICENSE_FILE at a full licence, or choose the backend highs or scip"
WAIT_VARIABLE = "OPTBENCH_LICENCE_WAIT"
_DEFAULT_WAIT, _LONGEST_WAIT = 15.0, 600.0
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 10.0
_AUTHENTICATION_FAILED = 10032
"""SECURITY in Gurobi's list of errors; gurobipy has no name for it."""
_SERVER_ERRORS = GRB.Error.NETWORK, GRB.Error.JOB_REJECTED, GRB.Error.CLOUD, GRB.Error.CSWORKER
_LICENCE_ERRORS = GRB.Error.NO_LICENSE, _AUTHENTICATION_FAILED, *_SERVER_ERRORS
# One code stands both for a licence that is wrong and for one that is busy or out of reach.
_BUSY = re.compile(
    r"token|use limit|single.use|too many|overage|connect|time.?out|timed out|resolve",
    re.IGNORECASE,
)

_held: gurobipy.Env | None = None
_users = 0


@contextmanager
def translated_errors(model: str = "the model") -> Iterator[None]:
    try:
        yield
    except gurobipy.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise UnavailableError(
                f"{model} is too large for this Gurobi licence; {REMEDY}"
            ) from None
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise MemoryError("Gurobi ran out of memory") from None
        if failure := licence_failure(error):
            raise failure from None
        raise


def licence_failure(error: gurobipy.GurobiError) -> UnavailableError | None:
    if error.errno not in _LICENCE_ERRORS:
        return None
    if _may_pass(error):
        cause = f"{PASSING_FAILURE} ({error}); the run is tried again at the next start"
    else:
        cause = f"Gurobi has no working licence ({error}); {REMEDY}"
    licence_failures["gurobi"] = cause
    return UnavailableError(cause)


@contextmanager
def environment(*, waits: bool = True) -> Iterator[gurobipy.Env]:
    """Nested uses share one token, which the outermost gives back."""
    _take(_patience() if waits else 0.0)
    try:
        yield _held
    finally:
        _give_back()


@contextmanager
def held_for_a_run() -> Iterator[None]:
    """The run's token also serves code that uses gurobipy itself, which needs no second one."""
    start_anew = gurobipy.Env.__init__

    def after_letting_go(env: gurobipy.Env, *arguments: object, **keywords: object) -> None:
        global _held
        # Each model wraps a copy of its environment, which takes no token.
        is_copy = keywords.get("cenv") is not None
        if not is_copy and _users == 1 and _held is not None:
            # Not disposed of: models may live in it. The token returns when the last is gone.
            _stop_lending()
            _held = None
        start_anew(env, *arguments, **keywords)

    _take(_patience())
    _lend(_held)
    gurobipy.Env.__init__ = after_letting_go
    try:
        yield
    finally:
        gurobipy.Env.__init__ = start_anew
        _stop_lending()
        _give_back()


def _take(patience: float) -> None:
    global _held, _users
    if _held is None:
        _held = _acquire(patience)
    _users += 1


def _give_back() -> None:
    global _held, _users
    _users -= 1
    if not _users and _held is not None:
        _held.dispose()
        _held = None


def _lend(env: gurobipy.Env) -> None:
    """gurobipy has no public way to choose its default environment."""
    if getattr(gurobipy.gurobi, "_defaultenv", env) is None:
        env.setParam("OutputFlag", 1)
        gurobipy.gurobi._defaultenv = env


def _stop_lending() -> None:
    if _held is not None and getattr(gurobipy.gurobi, "_defaultenv", None) is _held:
        gurobipy.gurobi._defaultenv = None


def _acquire(patience: float) -> gurobipy.Env:
    deadline, pause = time.monotonic() + patience, _FIRST_PAUSE
    with translated_errors():
        while True:
            try:
                env = gurobipy.Env(params={**gurobi_env_file.overrides(), "OutputFlag": 0})
            except gurobipy.GurobiError as error:
                left = deadline - time.monotonic()
                if left <= 0 or not _may_pass(error):
                    raise
                time.sleep(min(pause, left))
                pause = min(2 * pause, _LONGEST_PAUSE)
            else:
                licence_failures.pop("gurobi", None)
                return env


def _may_pass(error: gurobipy.GurobiError) -> bool:
    is_busy = error.errno == GRB.Error.NO_LICENSE and _BUSY.search(str(error)) is not None
    return is_busy or error.errno in _SERVER_ERRORS


def _patience() -> float:
    text = os.environ.get(WAIT_VARIABLE) or str(_DEFAULT_WAIT)
    if not re.fullmatch(r"\d+(\.\d*)?", text):
        raise UnavailableError(f"{WAIT_VARIABLE} must be a number of seconds, not '{text}'")
    return min(float(text), _LONGEST_WAIT)
