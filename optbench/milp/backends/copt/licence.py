"""Starts COPT under whichever licence it finds, and tells what that allows."""

from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

import coptpy
from coptpy import COPT

from optbench.errors import UnavailableError
from optbench.milp.backends.contract import UNLIMITED, licence_failures
from optbench.system.messages import silenced

_FREE_LICENCE_SIZE, _FREE_LINEAR_SIZE = 2000, 10_000
_OUT_OF_MEMORY, _LICENCE = 1, 4
"""Return codes, for which coptpy has no names."""
_REMEDY = "point COPT_LICENSE_DIR at a full licence, or choose the backend highs or scip"


def new_model() -> coptpy.Model:
    try:
        with silenced(1), redirect_stdout(None):  # it tells where it has looked for a licence
            model = coptpy.Envr().createModel()
            model.setParam(COPT.Param.Logging, 0)
    except coptpy.CoptError as error:
        licence_failures["copt"] = f"COPT has no working licence ({error}); {_REMEDY}"
        raise UnavailableError(licence_failures["copt"]) from None
    return model


def capacity() -> str:
    probe = new_model()
    probe.addVars(_FREE_LICENCE_SIZE + 1, vtype=COPT.BINARY)
    try:
        with translated_errors("the model"):
            probe.solve()
    except UnavailableError:
        return (
            f"{UNLIMITED} up to {_FREE_LICENCE_SIZE:,} variables and constraints, or "
            f"{_FREE_LINEAR_SIZE:,} in a linear program"
        )
    return UNLIMITED


@contextmanager
def translated_errors(model: str) -> Iterator[None]:
    try:
        yield
    except coptpy.CoptError as error:
        if error.retcode == _LICENCE:
            raise UnavailableError(f"{model} is beyond this COPT licence; {_REMEDY}") from None
        if error.retcode == _OUT_OF_MEMORY:
            raise MemoryError("COPT ran out of memory") from None
        raise
