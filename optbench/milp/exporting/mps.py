"""Free MPS, in aligned columns. Lines are built as arrays, since SCIP gets models this way too."""

from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from optbench.milp.backends.rows import with_thresholds
from optbench.milp.exporting.rows import Rows, side_rows_by_place, stated_rows, with_side_rows
from optbench.milp.exporting.spelling import for_mps, number, unused, valid_names
from optbench.milp.extras import Products
from optbench.milp.model import Floats, Model
from optbench.milp.options import SOLVER_INFINITY

Texts = NDArray[np.bytes_]
_LINES_AT_ONCE = 1 << 18
_INFINITE = 1e30
_NAME_WIDTH = 8
"""As in fixed MPS: SCIP guesses the format line by line, and would join closer fields."""


def write_mps(model: Model, path: Path) -> None:
    model = with_side_rows(model)
    variables = valid_names(model.variable_names, model.variable_count, "c", for_mps)
    row_names = valid_names(model.row_names, model.row_count, "r", for_mps)
    rows = stated_rows(model, row_names, with_ranges=True)
    objective = unused("obj", rows.names)
    columns, labels = _texts(variables), _texts([objective, *rows.names])
    with path.open("wb") as file:
        file.write(b"NAME          model\n")
        file.write(b"OBJSENSE\n    MAX\nROWS\n" if model.maximise else b"ROWS\n")
        file.write(_lines(np.append("N", rows.senses).astype("S"), labels))
        _write_columns(file, model, rows, columns, labels)
        sides = np.append(-model.offset, rows.sides)
        file.write(b"RHS\n" + _row_values(unused("RHS", rows.names), labels, sides))
        if rows.ranges.any():
            file.write(
                b"RANGES\n" + _row_values(unused("RNG", rows.names), labels[1:], rows.ranges)
            )
        _write_bounds(file, model, unused("BND", variables).encode(), columns)
        _write_extras(file, model, rows, columns, labels[1:])
        file.write(b"ENDATA\n")


def _write_columns(file: BinaryIO, model: Model, rows: Rows, columns: Texts, labels: Texts) -> None:
    matrix = model.matrix[rows.origins]
    matrix.sum_duplicates()
    # A variable exists only through an entry, if need be a cost of 0.
    is_idle = np.bincount(matrix.indices, minlength=model.variable_count) == 0
    priced = np.flatnonzero((model.cost != 0) | is_idle)
    costs = sparse.csr_array((model.cost[priced], priced, [0, len(priced)]), (1, len(columns)))
    entries = sparse.vstack([costs, matrix], format="csr").tocsc()
    owners = np.repeat(np.arange(len(columns)), np.diff(entries.indptr))
    numbers = _numbers(entries.data)
    file.write(b"COLUMNS\n")
    changes = np.flatnonzero(np.diff(model.integer)) + 1
    for first, end in pairwise([0, *changes.tolist(), len(columns)] if len(columns) else []):
        if model.integer[first]:
            file.write(b"    MARKER    'MARKER'                 'INTORG'\n")
        for start in range(entries.indptr[first], entries.indptr[end], _LINES_AT_ONCE):
            part = slice(start, min(start + _LINES_AT_ONCE, entries.indptr[end]))
            file.write(
                _lines(b"", columns[owners[part]], labels[entries.indices[part]], numbers[part])
            )
        if model.integer[first]:
            file.write(b"    MARKER    'MARKER'                 'INTEND'\n")


def _row_values(set_name: str, labels: Texts, values: Floats) -> bytes:
    given = values != 0
    return _lines(b"", set_name.encode(), labels[given], _numbers(values[given]))


def _write_bounds(file: BinaryIO, model: Model, set_name: bytes, columns: Texts) -> None:
    """Leaves nothing to the defaults on which readers differ: integers and negative uppers."""
    (lower, is_semi), upper = with_thresholds(model), np.minimum(model.upper, _INFINITE)
    has_lower, has_upper = lower > -SOLVER_INFINITY, upper < SOLVER_INFINITY
    is_fixed = (lower == upper) & ~is_semi
    file.write(b"BOUNDS\n")
    for kind, chosen, values in (
        (b"FX", is_fixed, lower),
        (b"FR", ~has_lower & ~has_upper, None),
        (b"MI", ~has_lower & has_upper, None),
        (b"LO", has_lower & ~is_fixed & ((lower != 0) | (upper < 0)), lower),
        (b"UP", has_upper & ~is_fixed & ~is_semi, upper),
        (b"SC", is_semi, upper),
        (b"PL", has_lower & ~has_upper & model.integer & ~is_semi, None),
    ):
        amounts = [] if values is None else [_numbers(values[chosen])]
        file.write(_lines(kind, set_name, columns[chosen], *amounts))


def _write_extras(file: BinaryIO, model: Model, rows: Rows, columns: Texts, labels: Texts) -> None:
    def matrix(products: Products) -> bytes:
        entries = products.hessian(len(columns)).tocoo()
        return _lines(b"", columns[entries.col], columns[entries.row], _numbers(entries.data))

    extras, side_rows = model.extras, side_rows_by_place(model, rows)
    if extras.ordered_sets:
        file.write(b"SOS\n")
    for at, (width, members) in enumerate(extras.ordered_sets):
        file.write(b" S%d set%d\n" % (width, at))
        file.write(_lines(b"", columns[members], _numbers(np.arange(1.0, len(members) + 1))))
    if extras.quadratic_cost:
        file.write(b"QMATRIX\n" + matrix(extras.quadratic_cost))
    for at, row in side_rows.items():
        if row.products:
            file.write(b"QCMATRIX   %b\n" % labels[at] + matrix(row.products.times(0.5)))
    if extras.indicators:
        file.write(b"INDICATORS\n")
    for at, row in side_rows.items():
        if row.switch is not None:
            file.write(b" IF %-8b  %-8b  %d\n" % (labels[at], columns[row.switch], row.holds_at))


def _texts(texts: list[str]) -> Texts:
    return np.array([text.encode() for text in texts], "S")


def _numbers(values: Floats) -> Texts:
    distinct, positions = np.unique(values, return_inverse=True)
    return _texts([number(value) for value in distinct.tolist()])[positions]


def _lines(kind: bytes | Texts, *fields: bytes | Texts) -> bytes:
    parts = [np.asarray(part, "S") for part in (kind, *fields)]
    widths = [3, *(max(part.itemsize, _NAME_WIDTH) + 2 for part in parts[1:-1]), parts[-1].itemsize]
    layout = np.dtype(",".join(["S1", *(f"S{width}" for width in widths), "S1"]))
    lines = np.zeros(len(parts[-1]), layout)
    for name, part in zip(layout.names or (), [b" ", *parts, b"\n"], strict=True):
        lines[name] = part
    return lines.tobytes().replace(b"\0", b" ")
