"""Finds the sections of an MPS file."""

import re
from dataclasses import dataclass

from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.refusals import quoted, refusal, unsupported
from optbench.problems.mip.reading.words import LineCounter, Span

UNSUPPORTED = {
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), refusals.PIECEWISE),
    **dict.fromkeys(("USERCUTS", "MODELCUTS"), refusals.USER_CUTS),
    "CSECTION": "cones",
    "GENCONS": refusals.GENERAL_CONSTRAINTS,
    "SCENARIOS": refusals.SCENARIOS,
}
QUADRATIC_SECTIONS = ("QUADOBJ", "QUADS", "QMATRIX", "QSECTION", "QCMATRIX")
_PARTS = (*QUADRATIC_SECTIONS, "SOS", "SETS", "INDICATORS")
ROW_SECTIONS = ("ROWS", "LAZYCONS", "DELAYEDROWS")
_WITH_ONE_VALUE = ("OBJSENSE", "OBJNAME")
_LINEAR = ("NAME", *_WITH_ONE_VALUE, *ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_KNOWN = frozenset((*_LINEAR, *_PARTS, *UNSUPPORTED))
_CANDIDATE = re.compile(
    rb"\n[ \t]*+(?:([A-Za-z]++)[ \t]*+(?:[$*][^\n]*+)?(?=\n)"
    rb"|(?=[NOQCLnoqcl])(?i:(NAME|OBJSENSE|OBJNAME|[QC]SECTION|QCMATRIX|LAZYCONS))[ \t]([^\n]*+))"
)
"""A word alone on its line, or one that may take more."""
_DATA = re.compile(rb"(?m)^[ \t]*+([^\s*][^\n]*+)")


@dataclass(frozen=True)
class Section:
    name: str
    argument: bytes
    """What follows the name on its line."""
    body: Span

    def value(self) -> bytes:
        """The one thing that it states, on its own line or below."""
        lines = [self.argument, *_DATA.findall(self.body.content)]
        stated = [
            value for line in lines if (value := re.split(rb"\s[$*]", b" " + line)[0].strip())
        ]
        if len(stated) != 1:
            raise refusal(f"{self.name} needs exactly one value", self.body.line)
        return stated[0]


def sections(text: bytes) -> list[Section]:
    """The sections that count. ``text`` starts and ends with a line break of its own."""
    headings = _headings(text)
    lines, found = LineCounter(text, 0), []
    _require_no_data(Span(text, 0, headings[0][2].start() if headings else len(text), 0))
    ends = [match.start() for _, _, match in headings[1:]] + [len(text)]
    for (name, argument, match), end in zip(headings, ends, strict=True):
        found.append(Section(name, argument, Span(text, match.end(), end, lines.at(match.end()))))
    for section in found:
        body = section.body
        if section.name == "NAME":
            _require_no_data(body)
        if section.name in UNSUPPORTED and _DATA.search(text, body.start, body.end):
            raise unsupported(f"{UNSUPPORTED[section.name]} (section {section.name})", body.line)
    return _until_endata(found)


def _require_no_data(span: Span) -> None:
    if stray := _DATA.search(span.text, span.start, span.end):
        cause = f"{quoted(stray[1])} belongs to no section; remove it, or start it with '*'"
        raise refusal(cause, span.line + span.text.count(b"\n", span.start, stray.start()))


def _headings(text: bytes) -> list[tuple[str, bytes, re.Match[bytes]]]:
    """Free MPS need not indent its data, so a name is a heading only where it cannot be data."""
    headings: list[tuple[str, bytes, re.Match[bytes]]] = []
    current = ""
    for match in _CANDIDATE.finditer(text):
        name, argument = (match[1] or match[2]).decode().upper(), (match[3] or b"").strip()
        is_indented = text[match.start() + 1] in b" \t"
        has_data = current not in ("", "NAME", "ENDATA", *_WITH_ONE_VALUE)
        if name not in _KNOWN:
            is_heading = has_data and not is_indented and match[0].strip().isalpha()
        elif current in _WITH_ONE_VALUE and is_indented and not _has_value(headings[-1], match):
            is_heading = False
        elif match[1] and not match[0].strip().isalpha():
            is_heading = not (is_indented and has_data) and name != current
        elif argument and has_data:
            is_heading = not is_indented and (len(argument.split()) == 1 or name == "CSECTION")
        else:
            is_heading = True
        if is_heading:
            headings.append((current := name, argument, match))
    return headings


def _has_value(heading: tuple[str, bytes, re.Match[bytes]], following: re.Match[bytes]) -> bool:
    _, argument, match = heading
    return bool(argument or _DATA.search(match.string, match.end(), following.start()))


def _until_endata(found: list[Section]) -> list[Section]:
    names = [section.name for section in found]
    count = names.index("ENDATA") if "ENDATA" in names else len(names)
    for section in found[:count]:
        if section.name not in _KNOWN:
            cause = f"unknown section {quoted(section.name.encode())}; correct or remove it"
            raise refusal(cause, section.body.line)
    if count == len(names):
        cause = "it ends without ENDATA, so it may be cut short; if it is whole, add that line"
        last = found[-1].body
        raise refusal(cause, last.line + last.content.rstrip().count(b"\n"))
    for section in found[count:]:
        if section.name in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "OBJSENSE"):
            cause = (
                f"{section.name} follows ENDATA; move it up, or give a second model its own file"
            )
            raise refusal(cause, section.body.line)
    # CPLEX once put quadratic terms after ENDATA.
    late = [section for section in found[count:] if section.name in _PARTS]
    if late and names[-1] != "ENDATA":
        raise refusal(
            "this section may be cut short; if it is whole, add ENDATA", late[-1].body.line
        )
    return [*found[:count], *late]
