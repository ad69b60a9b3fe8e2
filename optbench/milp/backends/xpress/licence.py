"""Starts Xpress under whichever licence it finds, and tells what that allows."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import xpress

from optbench.errors import UnavailableError
from optbench.milp.backends.contract import UNLIMITED, licence_failures

_FREE_LICENCE_SIZE = 5000
_REMEDY = "point XPAUTH_PATH at a full licence, or choose the backend highs or scip"
_TOO_LARGE = re.compile(r"\?120\b|too many rows and columns|licen[cs]e", re.IGNORECASE)


def new_problem() -> xpress.problem:
    try:
        with warnings.catch_warnings(action="ignore", category=xpress.LicenseWarning):
            problem = xpress.problem()
    except (RuntimeError, xpress.InterfaceError, xpress.SolverError) as error:
        cause = f"Xpress has no working licence ({' '.join(str(error).split())}); {_REMEDY}"
        licence_failures["xpress"] = cause
        raise UnavailableError(cause) from None
    problem.setOutputEnabled(False)
    return problem


def capacity() -> str:
    new_problem()
    limit = f" up to {_FREE_LICENCE_SIZE:,} variables and constraints together"
    return UNLIMITED + (limit if xpress.featureQuery("Community") else "")


@contextmanager
def translated_errors(model: str) -> Iterator[None]:
    try:
        yield
    except xpress.SolverError as error:
        if _TOO_LARGE.search(str(error)):
            raise UnavailableError(f"{model} is beyond this Xpress licence; {_REMEDY}") from None
        raise
