"""Puts a model into SCIP without a file, which keeps every digit and is several times faster.

pyscipopt takes coefficients one Python call at a time, so rows go through SCIP's C interface.
"""

import ctypes
from ctypes import c_char_p, c_double, c_int, c_void_p
from functools import cache
from typing import Any

import numpy as np
import pyscipopt

from optbench.milp.model import Floats, Model
from optbench.milp.options import SOLVER_INFINITY

_OKAY, _NO_MEMORY = 1, -1
_SIGNATURES = {
    "SCIPcreateConsBasicLinear": (
        *(c_void_p, c_void_p, c_char_p),  # SCIP, the new row, its name
        *(c_int, c_void_p, c_void_p),  # its length, variables and coefficients
        *(c_double, c_double),  # its sides
    ),
    "SCIPaddCons": (c_void_p, c_void_p),
    "SCIPreleaseCons": (c_void_p, c_void_p),
}


def is_possible() -> bool:
    """False for a build of pyscipopt that hides SCIP's own functions."""
    return bool(_functions())


def transfer(model: Model, scip: pyscipopt.Model) -> list[Any]:
    """Returns the variables, in the model's order. Rows are named ``r0``, ``r1``, ..."""
    variables = _add_variables(model, scip)
    if model.maximise:
        scip.setMaximize()
    if model.offset:
        scip.addObjoffset(model.offset)
    _add_rows(model, scip, variables)
    return variables


def _add_variables(model: Model, scip: pyscipopt.Model) -> list[Any]:
    lower, upper = _finite(model.lower), _finite(model.upper)
    is_binary = model.integer & (lower == 0) & (upper == 1)
    kinds = np.select([is_binary, model.integer], ["B", "I"], "C")
    names = [f"c{position}" for position in range(model.variable_count)]
    attributes = (part.tolist() for part in (kinds, lower, upper, model.cost))
    return list(map(scip.addVar, names, *attributes))


def _add_rows(model: Model, scip: pyscipopt.Model, variables: list[Any]) -> None:
    create, add, release = _functions()
    lower, upper = _finite(model.row_lower), _finite(model.row_upper)
    stated = np.flatnonzero((lower > -SOLVER_INFINITY) | (upper < SOLVER_INFINITY))
    matrix = model.matrix[stated]
    matrix.sum_duplicates()
    pointers = np.array([variable.ptr() for variable in variables], np.uintp)[matrix.indices]
    values = np.ascontiguousarray(matrix.data, np.float64)
    starts = matrix.indptr[:-1].astype(np.uintp)
    arguments = (
        np.diff(matrix.indptr),
        pointers.ctypes.data + starts * pointers.itemsize,
        values.ctypes.data + starts * values.itemsize,
        lower[stated],
        upper[stated],
    )
    handle, row = _address_of(scip), c_void_p()
    place = ctypes.byref(row)
    for number, *content in zip(*(part.tolist() for part in (stated, *arguments)), strict=True):
        _require(create(handle, place, b"r%d" % number, *content))
        _require(add(handle, row))
        _require(release(handle, place))


@cache
def _functions() -> list[Any]:
    """Looked up through pyscipopt's own module, so they are those of the SCIP that it uses."""
    try:
        library = ctypes.PyDLL(pyscipopt.scip.__file__)
        return [
            ctypes.PYFUNCTYPE(c_int, *types)((name, library)) for name, types in _SIGNATURES.items()
        ]
    except (OSError, AttributeError):
        return []


def _address_of(scip: pyscipopt.Model) -> int:
    prototype = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)
    unwrap = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))
    return unwrap(scip.to_ptr(give_ownership=False), b"scip")


def _require(code: int) -> None:
    if code == _NO_MEMORY:
        raise MemoryError("SCIP ran out of memory")
    if code != _OKAY:
        raise ValueError(f"SCIP refused a row of the model, with the code {code}")


def _finite(limits: Floats) -> Floats:
    return np.clip(limits, -SOLVER_INFINITY, SOLVER_INFINITY)
