"""Looks through an MPS file for what HiGHS's reader would drop or misread without a word.

Nothing here reads a number. Lines keep their places, so that messages can name them.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from optbench.errors import InputError
from optbench.files.warnings import warn
from optbench.milp.model import Model

UNSUPPORTED = (
    "optbench takes only linear rows and objectives, over continuous and integer variables"
)
_CONSTRUCTS = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "QUADS"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise linear functions"),
    **dict.fromkeys(("USERCUTS", "MODELCUTS"), "user cuts"),
    "DELAYEDROWS": "delayed rows",
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
}
_LINEAR = ("NAME", "OBJSENSE", "OBJNAME", "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_KNOWN = (*_LINEAR, *_CONSTRUCTS, "ENDATA")
_WITHOUT_VALUE = (b"FR", b"MI", b"PL", b"BV")
_UNINDENTED = re.compile(rb"\n([A-Za-z]\S*)([^\n]*)")
_DATA_LINE = re.compile(rb"\n[ \t]*([^\s*][^\n]*)")
_BLOCK_BYTES = 1 << 18
"""Small enough for the processor's cache."""


@dataclass(frozen=True)
class _Section:
    name: str
    start: int
    body: int
    end: int
    """Each of the three is the place of a line break."""


class MpsText:
    """``content`` is what the reader gets."""

    def __init__(self, content: bytes, path: Path) -> None:
        self.content, self._path = b"\n" + content, path
        self._sections = self._outline()
        self._refuse_constructs()
        self._join_lazy_rows()
        for name in ("RHS", "RANGES", "BOUNDS"):
            self._keep_first_set(name)
        self._keep_named_objective()

    def for_reader(self) -> bytes:
        """HiGHS overlooks a sense on the line of its heading unless it is MAX, so it moves."""
        for section in self._named("OBJSENSE"):
            words = self._argument(section)
            if words[:3].upper() not in (b"MAX", b"MIN"):
                cause = f"OBJSENSE must be MAX or MIN, not '{words.decode()}'"
                raise InputError(cause, self._path, self._line(section.start))
            sense = b"\nOBJSENSE\n    " + words[:3].upper()
            if self.content[
                section.start : section.end
            ].split() != sense.split() or not self._first_line(section):
                return self.content[: section.start] + sense + self.content[section.end :]
        return self.content

    def review(self, model: Model) -> None:
        """What can be told only once the file is known to be readable."""
        for section in self._named("COLUMNS"):
            markers = self.content.count(b"'MARKER'", section.body, section.end)
            if self._entry_count(section) - markers > model.matrix.nnz + np.count_nonzero(
                model.cost
            ):
                self._refuse_keywords(section)
            self._note_undeclared(section, model)
        comment = re.search(rb"(?i)\n\*\s*sense\s*:\s*max", self.content[: self._head_end()])
        if comment and not self._named("OBJSENSE"):
            cause = "a comment asks to maximise, as PuLP writes it, but the model is minimised"
            warn(f"{cause}; add a line 'OBJSENSE MAX'", self._path, self._line(comment.start()))
        self._note_implied_binaries(model)

    def _outline(self) -> list[_Section]:
        headings: list[tuple[str, int, int]] = []
        for match in _UNINDENTED.finditer(self.content):
            name, is_alone = match[1].decode().upper(), not match[2].strip()
            previous = headings[-1][0] if headings else None
            is_argument = previous in ("OBJSENSE", "OBJNAME") and name not in _KNOWN
            # Free MPS need not indent its data, which always has several fields.
            has_comment = match[2].lstrip().startswith((b"*", b"$"))
            takes_more = name in _WITH_ARGUMENT or (
                name in _KNOWN and name != previous and has_comment
            )
            if (is_alone and not is_argument) or takes_more:
                headings.append((name, match.start(), match.end()))
        ends = [start for _, start, _ in headings[1:]] + [len(self.content)]
        return [_Section(*heading, end) for heading, end in zip(headings, ends, strict=False)]

    def _refuse_constructs(self) -> None:
        has_ended = False
        for section in self._sections:
            name, is_filled = section.name, bool(self._first_line(section))
            cause = None
            if name in _CONSTRUCTS and is_filled:  # also after ENDATA, where CPLEX once put them
                cause = f"it has {_CONSTRUCTS[name]} (section {name}); {UNSUPPORTED}"
            elif name == "ROWS" and has_ended:
                cause = "a second model follows ENDATA; give each its own file"
            elif name == "NAME" and not has_ended and section.start > self._head_end():
                cause = "the reader takes 'NAME' for a section; rename that variable"
            elif name not in _KNOWN and not has_ended and self._named("ROWS"):
                cause = f"unknown section '{name[:40]}'"
            elif name in _CONSTRUCTS:
                self._blank(section.start, section.body)
            if cause:
                raise InputError(cause, self._path, self._line(section.start))
            has_ended |= name == "ENDATA"
        for section in self._named("COLUMNS"):
            if (at := self.content.find(b"'SOSORG'", section.body, section.end)) >= 0:
                cause = f"it has special ordered sets (marker SOSORG); {UNSUPPORTED}"
                raise InputError(cause, self._path, self._line(at))

    def _join_lazy_rows(self) -> None:
        for section in self._named("LAZYCONS"):
            cause = "its lazy constraints are read as ordinary rows"
            warn(cause, self._path, self._line(section.start))
            self._blank(section.start, section.body)

    def _keep_first_set(self, name: str) -> None:
        """HiGHS would merge the sets."""
        for section in self._named(name):
            first = _set_name(name, self._first_line(section))
            if first is None:
                continue
            kind = rb"\S+[ \t]+" if name == "BOUNDS" else b""
            other = re.compile(rb"\n(?![ \t]*%b%b[ \t]|\*)([^\n]+)" % (kind, re.escape(first)))
            found = other.finditer(self.content, section.body, section.end)
            later = [line for line in found if _set_name(name, line[1]) not in (None, first)]
            if later:
                cause = f"{name} has several sets; only the first, '{first.decode()}', counts"
                warn(cause, self._path, self._line(later[0].start()))
                content = bytearray(self.content)
                for line in later:
                    content[line.start(1)] = ord("*")
                self.content = bytes(content)

    def _keep_named_objective(self) -> None:
        """HiGHS takes the first free row whatever OBJNAME says, so the two change places."""
        for section, rows in zip(self._named("OBJNAME"), self._named("ROWS"), strict=False):
            name, lines = self._argument(section), self._body(rows).split(b"\n")
            free = [at for at, line in enumerate(lines) if line.upper().split()[:1] == [b"N"]]
            named = [at for at in free if lines[at].strip()[1:].strip() == name]
            if not named:
                cause = f"OBJNAME names '{name.decode()}', which is no row of type N"
                raise InputError(cause, self._path, self._line(section.start))
            lines[free[0]], lines[named[0]] = lines[named[0]], lines[free[0]]
            self._replace(rows.body, rows.end, b"\n".join(lines))
            self._blank(section.start, section.end)

    def _entry_count(self, section: _Section) -> int:
        """A line holds a variable, then rows with their values: an odd number of fields."""
        start, count = section.body, 0
        while start < section.end:
            end = self.content.find(b"\n", min(start + _BLOCK_BYTES, section.end), section.end)
            end = section.end if end < 0 else end
            block = np.frombuffer(self.content, np.uint8, end - start, start)
            is_blank = block <= ord(" ")
            breaks = np.flatnonzero(block == ord("\n"))
            starts_field = np.append(is_blank[:-1] > is_blank[1:], False)
            fields = np.add.reduceat(starts_field.view(np.uint8), breaks, dtype=np.uint8)
            for at in breaks[(fields % 2 == 0) & (fields > 0)].tolist():
                if block[at + 1] != ord("*"):
                    cause = "a row's name or its coefficient is missing"
                    raise InputError(cause, self._path, self._line(start + at))
            start, count = end, count + int((fields // 2).sum(dtype=np.int64))
        return count

    def _refuse_keywords(self, section: _Section) -> None:
        names = "|".join(_WITH_ARGUMENT).encode()
        keyword = re.compile(rb"\n[ \t]*+(?=[NOQCnoqc])(?i:(%b))[ \t]" % names)
        if match := keyword.search(self.content, section.body, section.end):
            cause = f"the reader takes the variable '{match[1].decode()}' for a section; rename it"
            raise InputError(cause, self._path, self._line(match.start()))

    def _note_undeclared(self, columns: _Section, model: Model) -> None:
        """A bound on an unknown name adds a variable, which then comes last."""
        last = model.variable_count - 1
        if not model.variable_names or model.cost[last] or (model.matrix.indices == last).any():
            return
        name = model.variable_names[last]
        entry = re.compile(rb"\n[ \t]*%b\s" % re.escape(name.encode()))
        if not entry.search(self.content, columns.body, columns.end + 1):
            warn(f"'{name}' has a bound but is not in COLUMNS; is it misspelt?", self._path)

    def _note_implied_binaries(self, model: Model) -> None:
        binaries = np.flatnonzero(model.integer & (model.lower == 0) & (model.upper == 1))
        if not binaries.size or not model.variable_names:
            return
        names = [model.variable_names[at] for at in binaries.tolist()]
        bounds = b"".join(map(self._body, self._named("BOUNDS"))).decode()
        if unbounded := set(names).difference(bounds.split()):
            implied = [name for name in names if name in unbounded]
            which = f"'{implied[0]}'" + (f" and {len(implied) - 1:,} more" if implied[1:] else "")
            reading = "is read as binary; GLPK and Xpress leave it unbounded"
            warn(f"an integer variable without bounds ({which}) {reading}", self._path)

    def _named(self, name: str) -> list[_Section]:
        return [section for section in self._sections if section.name == name]

    def _head_end(self) -> int:
        return next((section.start for section in self._named("ROWS")), 0)

    def _body(self, section: _Section) -> bytes:
        return self.content[section.body : section.end]

    def _first_line(self, section: _Section) -> bytes:
        match = _DATA_LINE.search(self.content, section.body, section.end)
        return match[0][1:] if match else b""

    def _argument(self, section: _Section) -> bytes:
        """It follows the heading, on that line or the next."""
        heading = self.content[section.start : section.body].strip()
        return (heading[len(section.name) :] or self._first_line(section)).strip()

    def _line(self, place: int) -> int:
        return self.content.count(b"\n", 0, place + 1)

    def _blank(self, start: int, end: int) -> None:
        self._replace(start, end, re.sub(rb"[^\n]", b"*", self.content[start:end]))

    def _replace(self, start: int, end: int, same_length: bytes) -> None:
        self.content = self.content[:start] + same_length + self.content[end:]


def tidied(content: bytes) -> bytes:
    """With types and markers in capitals, and without the comments that end lines."""
    typed = re.compile(rb"(?ims)^(?:ROWS|BOUNDS)\s.*?^(?=COLUMNS|ENDATA)")
    kind = re.compile(rb"\n\s*[a-zA-Z]{1,2}\s")
    content = typed.sub(lambda section: kind.sub(lambda m: m[0].upper(), section[0]), content)
    content = re.sub(rb"(?i)'(marker|intorg|intend)'", lambda m: m[0].upper(), content)
    if re.search(rb"\n[ \t]+(?:\$|[A-Z][ \t]+[$*])", content):
        return content  # where a name starts like a comment, there is no telling them apart
    return re.sub(rb"(?m)^([ \t]+\S+[ \t]+\S[^\n]*?)[ \t][$*][^\n]*", rb"\1", content)


def _set_name(section: str, line: bytes) -> bytes | None:
    """None where the line leaves it out, as both formats allow."""
    fields = line.split()
    if line[4:12].isspace() and len(line[12:14].strip()) == 0 and line[14:15].strip():
        return None
    if section != "BOUNDS":
        return fields[0] if len(fields) in (3, 5) else None
    is_whole = len(fields) == 4 or (
        len(fields) == 3 and fields[0].upper() in _WITHOUT_VALUE and not fields[2][:1].isdigit()
    )
    return fields[1] if is_whole else None
