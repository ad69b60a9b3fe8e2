"""The reader and writer of tables with a header."""

import contextlib
import csv
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from optbench.errors import InputError, unknown_name
from optbench.files.cells import Grid, Row, read_grid
from optbench.files.lenient_names import column_name
from optbench.files.numbers import in_range, plain_number
from optbench.files.warnings import warn

T = TypeVar("T")
HEADER_SEARCH_ROWS = 50
_TOTAL = re.compile(r"((grand[ _-])?totals?|sum|итого|всего):?", re.IGNORECASE)


@dataclass
class InputTable:
    """Columns go by their names in lower case, with underscores between words."""

    grid: Grid
    header_line: int
    columns: dict[str, int]
    rows: list[Row]

    def __len__(self) -> int:
        return len(self.rows)

    def error(self, row: int, cause: str) -> InputError:
        """An error at the line of data row ``row``, counted from 0."""
        return InputError(cause, self.grid.path, self.rows[row][0])

    def values(self, column: str, parse: Callable[[str], T], default: T | None = None) -> list[T]:
        """``parse`` raises ValueError with the cause. An empty cell needs a ``default``."""
        position = self.columns.get(column, -1)
        values = []
        for row, (_, cells) in enumerate(self.rows):
            text = cells[position] if 0 <= position < len(cells) else ""
            if text:
                try:
                    values.append(parse(text))
                except ValueError as error:
                    raise self.error(row, f"{column}: {error}") from None
            elif default is not None:
                values.append(default)
            else:
                raise self.error(row, f"{column}: the cell is empty")
        return values

    def texts(self, column: str, default: str | None = None) -> list[str]:
        return self.values(column, str, default)

    def ids(self, column: str) -> list[str]:
        """Texts that must not repeat."""
        texts = self.texts(column)
        first_rows: dict[str, int] = {}
        for row, text in enumerate(texts):
            if (first := first_rows.setdefault(text, row)) != row:
                raise self.error(row, f"{column}: '{text}' repeats line {self.rows[first][0]}")
        return texts

    def floats(
        self, column: str, default: float | None = None, least: float = -math.inf
    ) -> NDArray[np.float64]:
        mark = self.grid.decimal_mark

        def parse(text: str) -> float:
            return in_range(float(plain_number(text, mark)), text, least)

        return np.array(self.values(column, parse, default), np.float64)

    def fractions(
        self, column: str, default: Fraction | None = None, least: float = -math.inf
    ) -> list[Fraction]:
        return self.values(column, lambda t: in_range(self.grid.number(t), t, least), default)

    def integers(
        self, column: str, default: int | None = None, least: float = -math.inf
    ) -> NDArray[np.int64]:
        def parse(text: str) -> int:
            value = in_range(self.grid.number(text), text, least)
            if value.denominator != 1:
                raise ValueError(f"'{text}' is not a whole number")
            return int(value)

        return np.array(self.values(column, parse, default), np.int64)


def read_table(
    path: Path, required: Sequence[str], optional: Sequence[str] = (), *, may_be_empty: bool = False
) -> InputTable:
    return as_table(read_grid(path), required, optional, may_be_empty=may_be_empty)


def as_table(
    grid: Grid, required: Sequence[str], optional: Sequence[str] = (), *, may_be_empty: bool = False
) -> InputTable:
    at, names = find_header(grid, required)
    line, rows = grid.rows[at][0], grid.rows[at + 1 :]
    known = {*required, *optional}
    others = [name for name in names if name and name not in known]
    for name, count in Counter(filter(None, names)).items():
        if count > 1:
            raise InputError(f"the column '{name}' appears twice", grid.path, line)
    for name in others:
        # Other columns are the user's business, but a typo must not silently drop an optional one.
        if close := get_close_matches(name, set(optional) - set(names), cutoff=0.85):
            raise InputError(unknown_name("column", name, close), grid.path, line)
    for row_line, cells in rows:
        if len(cells) > len(names):
            cause = f"the row has {len(cells)} cells, the header {len(names)}"
            raise InputError(cause, grid.path, row_line)
    rows = without_total(grid, rows)
    if len(rows) > 1 and is_total_label(label := rows[-1][1][0]):
        cause = f"'{label}' is read as data, since no column adds up to it; remove a row of totals"
        warn(cause, grid.path, rows[-1][0])
    if not rows and not may_be_empty:
        raise InputError("the table has no rows below its header", grid.path, line)
    return InputTable(grid, line, {name: at for at, name in enumerate(names) if name}, rows)


def find_header(grid: Grid, required: Sequence[str]) -> tuple[int, list[str]]:
    """The first row with the required names, and all its names; a title may stand above it."""
    candidates = [list(map(column_name, cells)) for _, cells in grid.rows[:HEADER_SEARCH_ROWS]]
    names = max(candidates, key=lambda row: len(set(row) & set(required)))
    at = candidates.index(names)
    for name in required:
        if name not in names:
            cause = f"the header lacks the column '{name}'; it needs {', '.join(required)}"
            raise InputError(cause, grid.path, grid.rows[at][0])
    return at, names


def is_total_label(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(cell))


def without_total(grid: Grid, rows: list[Row]) -> list[Row]:
    return rows[:-1] if len(rows) > 1 and _is_total(grid, rows) else rows


def _is_total(grid: Grid, rows: list[Row]) -> bool:
    """Whether the last row is labelled as a total, and some column above adds up to it."""
    last = rows[-1][1]
    if not any(map(is_total_label, last)):
        return False
    for at, cell in enumerate(last):
        with contextlib.suppress(ValueError, OverflowError):
            above = (grid.number(cells[at]) for _, cells in rows[:-1] if any(cells[at : at + 1]))
            if math.isclose(grid.number(cell), sum(above), rel_tol=1e-6):
                return True
    return False


def write_table(path: Path, columns: Mapping[str, Iterable[Any]]) -> None:
    """CSV that reads back exactly; None makes an empty cell."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(zip(*(map(_spelled, cells) for cells in columns.values()), strict=True))


def _spelled(value: Any) -> Any:
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else value
