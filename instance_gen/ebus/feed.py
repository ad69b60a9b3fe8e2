"""The tables of a GTFS feed, zipped or not, with errors that point at a line."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from optbench.errors import InputError
from optbench.files.text import read_bytes


class Feed:
    """A table's cells are trimmed text, and its index is the line in the file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._archive = None
        if path.is_dir():
            names = [file.name for file in path.iterdir() if file.is_file()]
        else:
            try:
                self._archive = zipfile.ZipFile(io.BytesIO(read_bytes(path)))
            except zipfile.BadZipFile:
                raise InputError("a GTFS feed is a zip file or a folder", path) from None
            names = self._archive.namelist()
        # Some feeds are zipped with their folder; the shallowest file of a name wins.
        deepest_first = sorted(names, key=lambda name: -name.count("/"))
        self._members = {PurePosixPath(name).name.lower(): name for name in deepest_first}

    def error(self, table: str, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.path / f"{table}.txt", line)

    def table(
        self,
        name: str,
        required: Sequence[str],
        optional: Sequence[str] = (),
        *,
        may_be_absent: bool = False,
    ) -> pd.DataFrame:
        columns = [*required, *optional]
        content = self._content(name)
        if not content.strip():
            if may_be_absent:
                return pd.DataFrame(columns=columns, dtype=str)
            raise self.error(name, "the feed lacks this file, or it is empty")
        try:
            with warnings.catch_warnings(action="ignore", category=pd.errors.ParserWarning):
                table = pd.read_csv(
                    io.BytesIO(content),
                    dtype=str,
                    encoding="utf-8-sig",
                    index_col=False,
                    na_filter=False,
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    usecols=lambda column: column.strip().lower() in columns,
                )
        except UnicodeDecodeError:
            raise self.error(name, "GTFS files must be UTF-8 text") from None
        except ValueError as error:
            raise self.error(name, f"not a valid table: {error}") from None
        table = table.rename(columns=lambda column: column.strip().lower())
        for column in required:
            if column not in table:
                raise self.error(name, f"the header lacks the column '{column}'", 1)
        table = table.reindex(columns=columns, fill_value="").set_axis(table.index + 2)
        for column in columns:
            table[column] = table[column].astype(str).str.strip()
        return table[(table != "").any(axis=1)]

    def require(self, table: str, cells: pd.Series, valid: pd.Series, expected: str) -> None:
        if not valid.all():
            line = int(cells.index[~np.asarray(valid, bool)][0])
            raise self.error(table, f"{cells.name}: '{cells[line]}' is not {expected}", line)

    def numbers(self, table: str, cells: pd.Series, least: float, most: float) -> pd.Series:
        values = pd.to_numeric(cells, errors="coerce").astype(float)
        expected = f"a number from {least:g} to {most:g}"
        self.require(table, cells, values.between(least, most), expected)
        return values

    def minutes(self, table: str, cells: pd.Series, *, may_be_blank: bool = False) -> pd.Series:
        """From the start of the service day, so 25:10:00 is 1510. A blank gives NaN."""
        codes, texts = pd.factorize(cells)
        parts = pd.Series(texts, dtype=str).str.extract(r"^(\d{1,3}):([0-5]\d)(?::([0-5]\d))?$")
        hours, minutes, seconds = (parts[at].astype(float) for at in range(3))
        distinct = (60 * hours + minutes + seconds.fillna(0) / 60).to_numpy()
        values = pd.Series(distinct[codes], cells.index)
        valid = values.notna() | (cells == "") & may_be_blank
        self.require(table, cells, valid, "a time such as 25:10:00")
        return values

    def dates(self, table: str, cells: pd.Series) -> pd.Series:
        """As days since 1970."""
        # Feeds write the year 9999 for "no end".
        bounded = cells.str.replace(r"^[3-9]\d{3}", "2200", regex=True)
        values = pd.to_datetime(bounded, format="%Y%m%d", errors="coerce")
        self.require(table, cells, values.notna(), "a date such as 20200218")
        return (values - pd.Timestamp(0)).dt.days

    def _content(self, name: str) -> bytes:
        member = self._members.get(f"{name}.txt")
        if member is None:
            return b""
        if self._archive is None:
            return read_bytes(self.path / member)
        try:
            return self._archive.read(member)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
            raise self.error(name, f"cannot be unpacked: {error}") from None
