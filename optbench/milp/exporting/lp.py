"""The LP format, for people to read."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from optbench.milp.backends.rows import with_thresholds
from optbench.milp.exporting.rows import side_rows_by_place, stated_rows, with_side_rows
from optbench.milp.exporting.spelling import for_lp, number, unused, valid_names
from optbench.milp.extras import Products
from optbench.milp.model import Model
from optbench.milp.options import SOLVER_INFINITY

_LINE_LENGTH = 100
_SIGNS = {"E": "=", "G": ">=", "L": "<="}


def write_lp(model: Model, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in _lines(with_side_rows(model)))


def _lines(model: Model) -> Iterator[str]:
    variables = valid_names(model.variable_names, model.variable_count, "c", for_lp)
    row_names = valid_names(model.row_names, model.row_count, "r", for_lp)
    rows = stated_rows(model, row_names, with_ranges=False)
    matrix = model.matrix[rows.origins]
    matrix.sum_duplicates()

    def terms(columns: np.ndarray, coefficients: np.ndarray) -> list[str]:
        pairs = zip(columns.tolist(), coefficients.tolist(), strict=True)
        written = [f"{_signed(coefficient)} {variables[column]}" for column, coefficient in pairs]
        return written or [f"0 {name}" for name in variables[:1]]

    def bracket(products: Products) -> list[str]:
        written = [
            f"{_signed(value)} {variables[one]} {'^2' if one == other else f'* {variables[other]}'}"
            for one, other, value in products.listed()
        ]
        return ["+ [", *written, "]"] if written else []

    extras, side_rows = model.extras, side_rows_by_place(model, rows)
    yield "Maximize" if model.maximise else "Minimize"
    is_idle = np.bincount(matrix.indices, minlength=model.variable_count) == 0
    priced = np.flatnonzero((model.cost != 0) | is_idle)
    # Gurobi drops a bare constant, so the offset is the cost of a variable that is fixed to 1.
    one = unused("Constant", variables)
    constant = [f"{_signed(model.offset)} {one}"] if model.offset else []
    label = unused("obj", rows.names)
    squares = [*bracket(extras.quadratic_cost.times(2)), "/ 2"] if extras.quadratic_cost else []
    yield from _wrapped([f"{label}:", *terms(priced, model.cost[priced]), *constant, *squares])
    yield "Subject To"
    for row, (start, end) in enumerate(pairwise(matrix.indptr)):
        left = terms(matrix.indices[start:end], matrix.data[start:end])
        if (side_row := side_rows.get(row)) and side_row.switch is not None:
            left.insert(0, f"{variables[side_row.switch]} = {side_row.holds_at} ->")
        elif side_row:
            left += bracket(side_row.products)
        right = f"{_SIGNS[rows.senses[row]]} {number(rows.sides[row])}"
        yield from _wrapped([f"{rows.names[row]}:", *left, right])
    yield "Bounds"
    for name, lower, upper in zip(variables, with_thresholds(model)[0], model.upper, strict=True):
        if bound := _bound(name, lower, upper):
            yield f" {bound}"
    if model.offset:
        yield f" {one} = 1"
    if model.integer.any():
        yield "Generals"
        yield from _wrapped(variables[column] for column in np.flatnonzero(model.integer))
    if extras.thresholds:
        yield "Semi-continuous"
        yield from _wrapped(variables[column] for column in extras.thresholds)
    if extras.ordered_sets:
        yield "SOS"
    for at, (width, members) in enumerate(extras.ordered_sets):
        weighted = (f"{variables[member]}:{place}" for place, member in enumerate(members, 1))
        yield from _wrapped([f"set{at}: S{width}::", *weighted])
    yield "End"


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {number(abs(value))}"


def _bound(name: str, lower: float, upper: float) -> str | None:
    has_lower, has_upper = lower > -SOLVER_INFINITY, upper < SOLVER_INFINITY
    if lower == upper:
        return f"{name} = {number(lower)}"
    if has_upper:
        return f"{number(lower) if has_lower else '-inf'} <= {name} <= {number(upper)}"
    if not has_lower:
        return f"{name} free"
    return f"{name} >= {number(lower)}" if lower else None


def _wrapped(parts: Iterable[str]) -> Iterator[str]:
    line = ""
    for part in parts:
        if line and len(line) + len(part) >= _LINE_LENGTH:
            yield line
            line = "  "
        line += f" {part}"
    yield line
