"""Prepares an LP file for HiGHS's reader, to which the bracket in ``x[1]`` opens a square."""

import re
from pathlib import Path

from optbench.errors import InputError
from optbench.problems.mip.mps_text import UNSUPPORTED

_SECTION = re.compile(
    rb"\n[ \t]*+(?=[LUGPlugp])(?i:(lazy constraints|user cuts|general constraints|pwlobj))\s*\n"
)
_INDEXED = re.compile(rb"(?<=[^\s:+\-=<>*^])\[[^\s\]^]*\]")
_OPERATOR_IN_INDEX = re.compile(rb"\[[^\s\]+\-:<>=*^/\\\[]*+[^\]]")
_IN_INDEX = re.compile(rb"[\[\]+\-:<>=*/\\]")
_HIDDEN = re.compile(r"\{~([0-9a-f]{2})")


def for_reader(content: bytes, path: Path) -> bytes:
    if match := _SECTION.search(content):
        line = content.count(b"\n", 0, match.start(1)) + 1
        raise InputError(f"it has a section '{match[1].decode()}'; {UNSUPPORTED}", path, line)
    if b"[" not in content:
        return content
    if _OPERATOR_IN_INDEX.search(content):
        return _INDEXED.sub(lambda index: _IN_INDEX.sub(lambda c: _hide(c[0]), index[0]), content)
    return content.replace(b"[", _hide(b"[")).replace(b"]", _hide(b"]"))  # many times faster


def restored(text: str) -> str:
    """Names or messages from the reader, as the file spells them."""
    text = text.replace("{~5b", "[").replace("{~5d", "]")
    return _HIDDEN.sub(lambda match: chr(int(match[1], 16)), text)


def _hide(character: bytes) -> bytes:
    return b"{~" + character.hex().encode()
