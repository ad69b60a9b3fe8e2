"""Splits the lines of an MPS section into fields, by white space or by the fixed columns."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from optbench.milp.model import Floats
from optbench.problems.mip.reading.refusals import quoted, refusal
from optbench.problems.mip.reading.words import (
    Mask,
    Positions,
    Span,
    Texts,
    Words,
    plain_numbers,
)

_COMMENT_MARKS = b"$*"
_FIXED_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 37), slice(39, 47))
_LAST_FIELD = slice(49, 72)
"""A card's number may follow it."""
_FIXED_GAPS = (slice(0, 1), slice(3, 4), slice(12, 14), slice(22, 24), slice(37, 39), slice(47, 49))
_NAME_END = 12
_COMMENT_LINE = re.compile(rb"\*(?<![^\n]\*)[^\n]*+")
_FORTRAN_NUMBER = re.compile(rb"([+-]?(?:\d++\.?\d*+|\.\d++))(?:[dDeE]([+-]?\d++))?")


class NotFixedError(Exception):
    """A line does not keep to the columns of fixed MPS."""


@dataclass(frozen=True)
class Cards:
    """The lines of a block that hold data. All but ``fields`` have an entry for each line."""

    fields: Texts
    counts: Positions
    lines: Positions
    lacks_name: Mask
    """Whether it is blank where fixed MPS has the first name."""

    @cached_property
    def firsts(self) -> Positions:
        return np.cumsum(self.counts) - self.counts

    def types(self) -> Texts:
        """The first field of each line in capitals, cut where it is too long for a type."""
        codes = self.fields[self.firsts].astype("S3").view(np.uint8)
        is_small = (codes >= ord("a")) & (codes <= ord("z"))
        return np.where(is_small, codes - (ord("a") - ord("A")), codes).view("S3")

    def fields_where(self, is_present: Mask, place: int) -> Texts:
        """The field at that place of each line, or an empty text."""
        fields = self.fields[self.firsts + place * is_present]
        fields[~is_present] = b""
        return fields


def continued(names: Texts, latest: bytes) -> Texts:
    """Fills each empty name with the one above it, of which the first is ``latest``."""
    is_named = names != b""
    if is_named.all():
        return names
    above = np.maximum.accumulate(np.arange(1, len(names) + 1) * is_named)
    kind = "S" if names.dtype != object and len(latest) <= names.itemsize else object
    return np.concatenate([np.array([latest], kind), names])[above]


def cards(body: Span, names: Container[bytes], *, fixed: bool) -> Iterator[Cards]:
    """Yields the section block by block. A field among ``names`` never starts a comment."""
    for block, line in body.blocks():
        if b"*" in block:
            block = _COMMENT_LINE.sub(b"", block)
        words = None if fixed else Words(block, line)
        if words is None or ((words.initials == ord("$")) | (words.initials == ord("*"))).any():
            yield _line_by_line(block, line, names, fixed)
            continue
        filled = np.flatnonzero(words.per_line)
        counts = words.per_line[filled]
        indents = words.indents(np.cumsum(counts) - counts, filled)
        yield Cards(words.texts(), counts, (filled + line).astype(np.int32), indents >= _NAME_END)


def numbers(fields: Texts, lines: Positions) -> Floats:
    values = plain_numbers(fields)
    if values is None:
        return np.array([*map(number, fields.tolist(), lines.tolist())], np.float64)
    return values


def number(field: bytes, line: int) -> float:
    """Also takes Fortran's ``7D1``."""
    if match := _FORTRAN_NUMBER.fullmatch(field.replace("\N{MINUS SIGN}".encode(), b"-")):
        return float(b"%be%b" % (match[1], match[2] or b"0"))
    if field.lower().lstrip(b"+-") in (b"inf", b"infinity"):
        return -np.inf if field.startswith(b"-") else np.inf
    advice = "write one with a decimal point and without separators, such as 1200.5"
    raise refusal(f"{quoted(field)} stands where a number belongs; {advice}", line)


def _line_by_line(block: bytes, first_line: int, names: Container[bytes], fixed: bool) -> Cards:
    found, lines, lacks_name = [], [], []
    for line, text in enumerate(block.split(b"\n"), first_line):
        fields = text.split()
        if not fields or fields[0] in (b"*", b"$"):
            continue
        if fixed and b"'MARKER'" not in text.upper():
            fields = _fixed_fields(text, names)
        elif b"$" in text or b"*" in text:
            fields = _before_comment(fields, names)
        if fields:
            found.append(fields)
            lines.append(line)
            lacks_name.append(text[:_NAME_END].isspace())
    return Cards(
        np.array([*chain.from_iterable(found)], object),
        np.array([*map(len, found)], np.int64),
        np.array(lines, np.int32),
        np.array(lacks_name, bool),
    )


def _before_comment(fields: list[bytes], names: Container[bytes]) -> list[bytes]:
    for at in range(2, len(fields)):
        if fields[at][0] in _COMMENT_MARKS and fields[at] not in names:
            return fields[:at]
    return fields


def _fixed_fields(text: bytes, names: Container[bytes]) -> list[bytes]:
    # Writers count a name's width in bytes, editors in characters.
    for line in (text, text.decode()):
        fields, end = [], len(line)
        for place in (*_FIXED_FIELDS, _LAST_FIELD):
            field = line[place].strip()
            field = field.encode() if isinstance(field, str) else field
            if place.start > _NAME_END and field[:1] in (b"$", b"*") and field not in names:
                end = place.start
                break
            fields.append(field)
        if not any(line[gap].strip() for gap in _FIXED_GAPS if gap.start < end):
            return [field for field in fields if field]
    raise NotFixedError
