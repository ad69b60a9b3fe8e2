"""The only modules that import a solver's own package.

Each offers ``solve(model, options, progress)``, ``version()`` and ``capacity()``.
"""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from types import ModuleType

from optbench.errors import UnavailableError

PACKAGES = {"highs": "highspy", "scip": "pyscipopt", "gurobi": "gurobipy"}
DEFAULT_BACKEND = "highs"
UNLIMITED = "usable"


def load(name: str) -> ModuleType:
    """Imports all that a solve needs, so that none of it happens on a run's clock."""
    importlib.import_module("optbench.milp.within_run")
    try:
        return importlib.import_module(f"{__name__}.{name}")
    except ImportError as error:
        raise UnavailableError(
            f"{name} cannot be loaded ({error}); install it with 'pip install {PACKAGES[name]}'"
        ) from None


@cache
def state(name: str) -> str:
    """What the backend can do here. Unavailable runs are tried again when this changes."""
    try:
        return load(name).capacity()
    except UnavailableError as error:
        return f"unusable: {error}"


def is_usable(backend_state: str) -> bool:
    return backend_state.startswith(UNLIMITED)


@contextmanager
def prepared(name: str | None) -> Iterator[None]:
    """Entered in a run's process before its clock starts, also if it has no backend."""
    yield


def deserves_retry(name: str, state_then: str) -> bool:
    """Whether a run that was unavailable in that state of its backend is tried again."""
    return state(name) != state_then and is_usable(state(name))
