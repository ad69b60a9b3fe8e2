"""Turns a user's file into text, whatever its encoding and line ends."""

import codecs
import re
from pathlib import Path

from optbench.errors import InputError

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_END_OF_FILE_MARK = "\x1a"


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None


def read_text(path: Path) -> str:
    raw = read_bytes(path)
    encoding = _encoding(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise InputError(f"not valid {encoding} text; save it as UTF-8", path, line) from None
    if "\0" in text:
        raise InputError("not a text file", path, text[: text.index("\0")].count("\n") + 1)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
    return text.removesuffix(_END_OF_FILE_MARK)


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) // 4:
        return "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        # Cyrillic words are runs of high bytes; Western accents stand among ASCII letters.
        in_runs = sum(map(len, re.findall(rb"[\xc0-\xff]{3,}", raw)))
        return "cp1251" if 2 * in_runs > len(re.findall(rb"[\xc0-\xff]", raw)) else "cp1252"
    return "utf-8"
