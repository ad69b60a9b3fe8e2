"""Finds the backends, each a folder here or a plugin, and tells what they can do on this machine.

Only those folders import a solver's own package. ``contract.py`` says what they offer.
"""

import importlib
import pkgutil
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from dataclasses import replace
from functools import cache
from importlib import metadata

from optbench.errors import UnavailableError
from optbench.milp.backends.contract import (
    PASSING_FAILURE,
    UNLIMITED,
    Backend,
    Licence,
    Part,
    Setting,
    Solver,
    licence_failures,
)
from optbench.system.messages import logger

__all__ = ["BACKENDS", "Backend", "Licence", "Part", "Setting", "Solver", "load"]


def _found() -> dict[str, Backend]:
    """The default comes first, then those that are always there and need no licence."""
    names = (module.name for module in pkgutil.iter_modules(__path__) if module.ispkg)
    found = {name: importlib.import_module(f"{__name__}.{name}").BACKEND for name in names}

    def place(name: str) -> tuple[bool, ...]:
        return not found[name].is_default, found[name].is_optional, found[name].needs_licence

    return {name: found[name] for name in sorted(found, key=place)}


def _add_plugins() -> None:
    """Add the backends of installed packages. A broken one is named, and stops nothing else."""
    claims = metadata.entry_points(group="optbench.backends")
    for claim in sorted(claims, key=lambda claim: claim.name):
        try:
            if claim.name in BACKENDS or len(claims.select(name=claim.name)) > 1:
                raise ValueError("another backend has that name")
            if not re.fullmatch("[a-z][a-z0-9_]*", claim.name):
                raise ValueError("its name must consist of small letters, digits and _")
            with redirect_stdout(sys.stderr):  # standard output may be JSON
                offered = claim.load()
            if not isinstance(offered, Backend):
                raise TypeError(f"{claim.value} is no Backend")
            BACKENDS[claim.name] = replace(offered, is_default=False, is_optional=True)
        except (Exception, SystemExit) as error:
            logger.warning("optbench: warning: the backend '%s' is ignored: %s", claim.name, error)


BACKENDS = _found()
_add_plugins()
DEFAULT_BACKEND = next(iter(BACKENDS))
LICENSED = [name for name, backend in BACKENDS.items() if backend.needs_licence]


@cache
def load(name: str) -> Solver:
    """Import a backend's solver, or raise UnavailableError."""
    try:
        return BACKENDS[name].load()
    except ImportError as error:
        remedy = f"install it with 'pip install {BACKENDS[name].package}'"
        raise UnavailableError(f"{name} cannot be loaded ({error}); {remedy}") from None


def in_use() -> list[str]:
    """The solvers that this process has loaded, through ``load`` or by an import of its own."""
    return [name for name, backend in BACKENDS.items() if backend.package in sys.modules]


def owner_of(thing: object) -> str | None:
    """The backend from whose package an object stems."""
    packages = {kind.__module__.partition(".")[0] for kind in type(thing).__mro__}
    return next((name for name, backend in BACKENDS.items() if backend.package in packages), None)


def state(name: str) -> str:
    """What the backend can do here. Unavailable runs are tried again when this changes."""
    if name in licence_failures:
        return f"unusable: {licence_failures[name]}"
    return _probed(name)


@cache
def _probed(name: str) -> str:
    try:
        licence = load(name).licence
        return licence.capacity() if licence else UNLIMITED
    except UnavailableError as error:
        return f"unusable: {error}"


def is_usable(backend_state: str) -> bool:
    return backend_state.startswith(UNLIMITED)


def licences(name: str | None) -> dict[str, str]:
    """The kind of licence that a run on this backend has, if it needs one."""
    if name is None or name not in LICENSED:
        return {}
    return {name: "full" if state(name) == UNLIMITED else "evaluation"}


@contextmanager
def prepared(name: str | None) -> Iterator[None]:
    """Wait for the backend's licence and hold it. Every run enters this before its clock starts."""
    licence_failures.clear()
    own = load(name).licence if name else None
    for licensed in set(in_use()).intersection(LICENSED):
        if licence := load(licensed).licence:
            licence.require_untuned()
    with own.held_for_a_run() if own else nullcontext():
        yield


def as_licence_failure(error: BaseException) -> BaseException:
    """An UnavailableError if a user's own call of a solver got no licence, or else the error."""
    licence = load(name).licence if (name := owner_of(error)) else None
    return (licence and licence.failure(error)) or error


def deserves_retry(name: str | None, state_then: str) -> bool:
    """Whether a run that was unavailable in that state of its backend is tried again.

    Without a backend, it was the user's own code that asked for a licence.
    """
    if PASSING_FAILURE in state_then:
        return True  # without asking here: a login node may have no licence, or take the last one
    states = map(state, [name] if name else LICENSED)
    return any(now != state_then and is_usable(now) for now in states)
