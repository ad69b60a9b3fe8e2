"""The cells of a CSV, TSV or xlsx file, before any of them has a meaning."""

import csv
import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from optbench.errors import InputError
from optbench.files.numbers import decimal_mark, plain_number
from optbench.files.text import read_bytes, read_text

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
LARGEST_WORKBOOK_BYTES = 1 << 29
_DELIMITERS = "\t;|,"
_SAMPLE_CHARACTERS = 50_000
Row = tuple[int, list[str]]


@dataclass
class Grid:
    path: Path
    rows: list[Row]
    """The rows that are not empty: line, and trimmed cells without empty ones at the end."""
    delimiter: str | None = None
    """None for a workbook."""

    @cached_property
    def decimal_mark(self) -> str | None:
        return decimal_mark((cell for _, cells in self.rows for cell in cells), self.delimiter)

    def number(self, text: str) -> Fraction:
        """Exactly, and ``25/6`` too. Raises ValueError with the cause."""
        if re.fullmatch(r"[-+]?\d+/0*[1-9]\d*", text):
            return Fraction(text)
        return Fraction(plain_number(text, self.decimal_mark))


def read_grid(path: Path) -> Grid:
    is_workbook = path.is_file() and zipfile.is_zipfile(path)
    grid = _read_workbook(path) if is_workbook else parse_grid(read_text(path), path)
    if not grid.rows:
        raise InputError("the file is empty", path, 1)
    return grid


def parse_grid(text: str, path: Path) -> Grid:
    declared = re.match(r'"?sep=(.)"?[^\n]*', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _likeliest_delimiter(text[:_SAMPLE_CHARACTERS])
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not a valid table: {error}", path, line) from None
    return Grid(path, _tidied(rows), delimiter)


def find_table(folder: Path, name: str) -> Path | None:
    """The folder's table of that name, in any letter case and table format."""
    if not folder.is_dir():
        raise InputError("expected a folder of tables", folder)
    endings = {name + suffix for suffix in TABLE_SUFFIXES}
    found = sorted(path for path in folder.iterdir() if path.name.lower() in endings)
    if len(found) > 1:
        raise InputError(f"keep only one of {' and '.join(path.name for path in found)}", folder)
    return found[0] if found else None


def _likeliest_delimiter(sample: str) -> str:
    """The one that splits most lines into equally many cells; decimal commas lose a tie."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", sample).split("\n") if line.strip()]

    def agreement(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max(counts.values(), default=0)

    best = max(_DELIMITERS, key=agreement)
    return best if agreement(best) else ","


def _read_workbook(path: Path) -> Grid:
    import openpyxl

    content = io.BytesIO(read_bytes(path))
    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(content).infolist())
        if unpacked > LARGEST_WORKBOOK_BYTES:
            raise ValueError(f"it unpacks to more than {LARGEST_WORKBOOK_BYTES >> 20} MB")
        sheets = openpyxl.load_workbook(content, read_only=True, data_only=True).worksheets
        for sheet in sheets:
            sheet.reset_dimensions()  # the stored size is often wrong
            values = enumerate(sheet.iter_rows(values_only=True), start=1)
            if rows := _tidied([(line, list(map(_as_text, cells))) for line, cells in values]):
                return Grid(path, rows)
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"not a readable xlsx workbook: {error}", path) from None
    return Grid(path, [])


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"
        return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text  # never ambiguous
    return "" if value is None else str(value)


def _tidied(rows: list[Row]) -> list[Row]:
    tidy = []
    for line, raw in rows:
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            tidy.append((line, cells))
    return tidy
