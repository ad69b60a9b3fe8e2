"""Fixed MPS whose names hold spaces, made fit for HiGHS's reader of free MPS.

HiGHS has a reader of fixed MPS too, but that one overlooks some types of bounds.
"""

import re

_STAND_IN = "\x7f"
_NAME_FIELDS = (slice(4, 12), slice(14, 22), slice(39, 47))
_SECTIONS = (b"ROWS", b"LAZYCONS", b"COLUMNS", b"RHS", b"RANGES", b"BOUNDS")
_INNER_SPACES = re.compile(rb"(?<=\S) +(?=\S)")


def with_spaces_hidden(content: bytes) -> bytes | None:
    """None unless every line keeps to the fixed columns."""
    lines, section = content.split(b"\n"), b""
    variables = set()
    for at, line in enumerate(lines):
        if line[:1].isalpha():
            section = line.split()[0].upper()
        elif section in _SECTIONS and line.strip() and line[:1] != b"*" and b"'MARKER'" not in line:
            is_row = section in (b"ROWS", b"LAZYCONS")
            gaps = line[3:4] + (line[12:] if is_row else line[12:14] + line[22:24] + line[37:39])
            if gaps.strip() or not (is_row or line[14:22].strip()):
                return None
            if section == b"COLUMNS":
                variables.add(line[4:12].strip())
            if (
                section == b"BOUNDS"
                and b" " in (name := line[14:22].strip())
                and name not in variables
            ):
                return None
            joined = bytearray(line)
            for field in _NAME_FIELDS:
                joined[field] = _INNER_SPACES.sub(_hidden, line[field])
            lines[at] = bytes(joined)
    return b"\n".join(lines)


def restored(text: str) -> str:
    return text.replace(_STAND_IN, " ")


def _hidden(spaces: re.Match[bytes]) -> bytes:
    return _STAND_IN.encode() * len(spaces[0])
