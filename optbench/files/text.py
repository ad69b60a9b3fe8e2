"""Turns a user's file into text, whatever its encoding and line ends."""

import codecs
from pathlib import Path

from optbench.errors import InputError
from optbench.files import code_pages
from optbench.files.limits import LARGEST_FILE_BYTES, LARGEST_STREAM_BYTES, size_text
from optbench.files.warnings import warn

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password; save it as plain xlsx or CSV",
    b"PK\x03\x04": "a zip archive or a workbook, or a damaged one; a text file is needed here",
    b"\x1f\x8b": "a gzip archive; unpack it",
}
_END_OF_FILE_MARK = "\x1a"


def read_bytes(path: Path, limit: int = LARGEST_FILE_BYTES) -> bytes:
    try:
        if path.is_file():
            require_readable_size(path, limit)
            return path.read_bytes()
        limit = min(limit, LARGEST_STREAM_BYTES)
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
    _require_within(len(content), limit, path)
    return content


def require_readable_size(path: Path, limit: int = LARGEST_FILE_BYTES) -> None:
    _require_within(path.stat().st_size, limit, path)


def _require_within(size: int, limit: int, path: Path) -> None:
    if size > limit:
        raise InputError(f"it is larger than the limit of {size_text(limit)}", path)


def read_text(path: Path, limit: int = LARGEST_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit), path)


def decode(raw: bytes, path: Path) -> str:
    """``path`` is for messages."""
    for start, kind in _NOT_TEXT.items():
        if raw.startswith(start):
            raise InputError(f"it is {kind}", path)
    encoding = _unicode_encoding(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        if encoding != "utf-8" or b"\0" in raw:
            raise InputError(f"not valid {encoding} text; save it as UTF-8", path, line) from None
        text = _decode_legacy(raw, path)
    if "\0" in text:
        raise InputError("not a text file", path, text.count("\n", 0, text.index("\0")) + 1)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
    return text.removesuffix(_END_OF_FILE_MARK)


def _unicode_encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) // 4:
        return "utf-16-be"
    return "utf-8"


def _decode_legacy(raw: bytes, path: Path) -> str:
    """Odd names get a warning and no refusal: the numbers are right, and records may hold them."""
    code_page = code_pages.guess(raw)
    advice = "the file is in another code page, or mixes two; save it as UTF-8"
    try:
        text = raw.decode(code_page)
    except UnicodeDecodeError as error:
        cause = f"not UTF-8, Windows-1251 or Windows-1252: {advice}"
        raise InputError(cause, path, raw.count(b"\n", 0, error.start) + 1) from None
    if odd := code_pages.garbled_word(text, code_page):
        line, word = odd
        reading = f"not UTF-8, so read as Windows-{code_page[2:]}, which gives '{word}'"
        warn(f"{reading}. If that is garbled, {advice}", path, line)
    return text
