"""The reader of TSPLIB-style files: ``KEY : value`` lines, then sections of numbers."""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from optbench.errors import InputError, unknown_name
from optbench.files.text import read_text

LIST_END = -1
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z0-9_]*)\s*([:=]?)\s*(.*)")
_LARGEST_EXACT_INTEGER = 2**53


@dataclass
class Section:
    """The numbers under one keyword, however they are spread over lines."""

    path: Path
    name: str
    line: int
    rows: list[tuple[int, str]] = field(default_factory=list)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}: {cause}", self.path, line or self.line)

    def numbers(self) -> Iterator[tuple[int, float]]:
        """Each number with its line."""
        for line, text in self.rows:
            for word in text.split():
                yield line, self._number(word, line)

    def whole(self, value: float, line: int) -> int:
        if not value.is_integer():
            raise self.error(f"expected a whole number, found {value:g}", line)
        return int(value)

    def matrix(self, size: int) -> NDArray[np.float64]:
        rows = [self._row(line, text) for line, text in self.rows]
        found = sum(map(len, rows))
        if found != size * size:
            uneven = [at for (at, _), row in zip(self.rows, rows, strict=True) if len(row) != size]
            raise self.error(
                f"a {size} x {size} matrix needs {size * size} numbers, found {found}",
                uneven[0] if uneven else None,
            )
        return np.concatenate(rows).reshape(size, size)

    def line_of(self, position: int) -> int:
        """The line of the section's number at ``position``, counted from 0."""
        for line, text in self.rows:
            position -= len(text.split())
            if position < 0:
                return line
        return self.line

    def lists(self) -> list[tuple[int, list[float]]]:
        """The non-empty lists that -1 ends, each with its first line."""
        lists: list[tuple[int, list[float]]] = []
        is_open = False
        for line, value in self.numbers():
            if value == LIST_END:
                is_open = False
            elif is_open:
                lists[-1][1].append(value)
            else:
                lists.append((line, [value]))
                is_open = True
        if is_open:
            raise self.error("the list does not end with -1", lists[-1][0])
        return lists

    def whole_lists(self) -> list[tuple[int, list[int]]]:
        return [(at, [self.whole(value, at) for value in values]) for at, values in self.lists()]

    def single(self) -> int:
        values = [self.whole(value, line) for line, value in self.numbers() if value != LIST_END]
        if len(values) != 1:
            raise self.error(f"expected one number, found {len(values)}")
        return values[0]

    def _row(self, line: int, text: str) -> NDArray[np.float64]:
        try:
            row = np.array(text.split(), dtype=np.float64)
            if (np.abs(row) <= _LARGEST_EXACT_INTEGER).all():
                return row
        except ValueError:
            pass
        return np.array([self._number(word, line) for word in text.split()])

    def _number(self, word: str, line: int) -> float:
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise self.error(f"'{word[:40]}' is not a number", line)
        if abs(value) > _LARGEST_EXACT_INTEGER:
            raise self.error(f"{word[:40]} is too large", line)
        return value


@dataclass
class TsplibFile:
    path: Path
    header: dict[str, tuple[int, str]] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    last_line: int = 1

    def section(self, name: str) -> Section:
        if name not in self.sections:
            raise InputError(f"the file ends without {name}", self.path, self.last_line)
        return self.sections[name]

    def count(self, key: str, least: int = 0) -> int:
        if key not in self.header:
            raise InputError(f"the header lacks {key}", self.path, 1)
        line, text = self.header[key]
        if not re.fullmatch(r"\+?[0-9]{1,15}(\.0*)?", text) or float(text) < least:
            cause = f"{key} must be a whole number of at least {least}, found '{text[:40]}'"
            raise InputError(cause, self.path, line)
        return int(float(text))

    def confirm_count(self, key: str, found: int) -> None:
        """Hold the header, if it states ``key``, against what the sections list."""
        if key in self.header and self.count(key) != found:
            cause = f"{key} is {self.count(key)}, but the file lists {found}"
            raise InputError(cause, self.path, self.header[key][0])

    def confirm_value(self, key: str, *allowed: str) -> None:
        line, text = self.header.get(key, (0, allowed[0]))
        if text.upper() not in allowed:
            cause = f"{key} must be {' or '.join(allowed)}, found '{text[:40]}'"
            raise InputError(cause, self.path, line)

    def weight_matrix(self) -> NDArray[np.float64]:
        """The explicit weights, in which -1 is the only negative entry allowed."""
        self.confirm_value("EDGE_WEIGHT_TYPE", "EXPLICIT")
        self.confirm_value("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
        section = self.section("EDGE_WEIGHT_SECTION")
        weights = section.matrix(self.count("DIMENSION", least=1))
        negative = np.flatnonzero((weights < 0) & (weights != -1))
        if negative.size:
            cause = f"the weight {weights.flat[negative[0]]:g} is negative; -1 means no arc"
            raise section.error(cause, section.line_of(int(negative[0])))
        return weights


def read_tsplib(path: Path, section_names: Collection[str]) -> TsplibFile:
    """Split a file into header and sections. Keywords may have any letter case."""
    file = TsplibFile(path)
    section: Section | None = None
    for line, raw in enumerate(read_text(path).split("\n"), start=1):
        text = raw.strip()
        if not text or text.startswith("#"):
            continue
        file.last_line = line
        keyword = _KEYWORD.fullmatch(text)
        key, separator, rest = keyword.groups() if keyword else ("", "", "")
        key = key.upper()
        if key == "EOF":
            continue
        if key in file.sections or (key in file.header and key != "COMMENT"):
            raise InputError(f"{key} appears twice", path, line)
        if key in section_names:
            section = file.sections[key] = Section(path, key, line, [(line, rest)] if rest else [])
        elif key.endswith(("_SECTION", "_ORDERING")) or ("_" in key and not rest):
            raise InputError(unknown_name("section", key, section_names), path, line)
        elif key and (separator or section is None):
            file.header[key] = (line, rest)
            section = None
        elif section is None:
            raise InputError(
                f"expected 'KEY : value' or a section, found '{text[:40]}'", path, line
            )
        else:
            section.rows.append((line, text))
    if not file.header and not file.sections:
        raise InputError("the file is empty", path, 1)
    return file
