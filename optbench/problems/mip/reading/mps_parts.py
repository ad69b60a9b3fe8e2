"""Reads the sections of an MPS file that hold quadratic terms, ordered sets and indicators."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from optbench.problems.mip.reading.mps_cards import cards, number
from optbench.problems.mip.reading.mps_sections import QUADRATIC_SECTIONS, Section
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.parts import Parts, StatedSet, Switch, Term, usable
from optbench.problems.mip.reading.refusals import quoted, refusal

_WIDTHS = {b"S1": 1, b"S2": 2}


@dataclass
class PartReader:
    variables: Names
    rows: Names
    objective_rows: list[int]
    fixed: bool
    parts: Parts
    _stated: set[int | None] = field(default_factory=set)

    def read(self, section: Section) -> None:
        if section.name in QUADRATIC_SECTIONS:
            self._read_products(section)
        elif section.name in ("SOS", "SETS"):
            self._read_sets(section)
        elif section.name == "INDICATORS":
            self._read_indicators(section)

    def _read_products(self, section: Section) -> None:
        row: int | None = None
        if section.name == "QCMATRIX" or (section.name == "QSECTION" and section.argument):
            row = _position(self.rows, section.argument, "ROWS", section.body.line)
            row = None if row in self.objective_rows else row
        if row in self._stated:
            cause = "these quadratic terms have a section above; join the two"
            raise refusal(cause, section.body.line)
        self._stated.add(row)
        # Only QCMATRIX is without the factor of a half.
        terms = self._terms(section, 1.0 if section.name == "QCMATRIX" else 0.5)
        (self.parts.cost if row is None else self.parts.products[row]).extend(terms)

    def _terms(self, section: Section, factor: float) -> Iterator[Term]:
        """A section holds the whole symmetric matrix or, unless its name says so, one triangle."""
        entries: dict[tuple[int, int], tuple[float, int]] = {}
        for fields, line in self._lines(section):
            if len(fields) not in (3, 5):
                raise refusal("a product needs two variables and a number; correct the line", line)
            for name, value in zip(fields[1::2], fields[2::2], strict=True):
                pair = self._variable(fields[0], line), self._variable(name, line)
                if pair in entries:
                    raise refusal("this product is given twice; keep one, or their sum", line)
                entries[pair] = usable(number(value, line), line), line
        is_whole = section.name in ("QMATRIX", "QCMATRIX") or any(
            one != other and (other, one) in entries for one, other in entries
        )
        for (one, other), (coefficient, line) in entries.items():
            if is_whole and entries.get((other, one), (0.0, 0))[0] != coefficient:
                raise refusal(
                    f"{section.name} holds a whole matrix, but not a symmetric one, and solvers "
                    "read that differently; give this product in both orders, with the same number",
                    line,
                )
            yield one, other, factor * coefficient * (1 if is_whole or one == other else 2)

    def _read_sets(self, section: Section) -> None:
        """A member's line may start with the name of its set, and may end with a weight."""
        named: dict[bytes, StatedSet] = {}
        current = None
        for fields, line in self._lines(section):
            is_member = len(fields) == 2 and fields[0] in self.variables and _is_number(fields[1])
            if fields[0].upper() in _WIDTHS and not is_member and fields[0] not in named:
                self.parts.sets.append(current := StatedSet(_WIDTHS[fields[0].upper()], line))
                named |= dict.fromkeys(fields[1:3], current)
                continue
            if len(fields) == 1 and fields[0] not in self.variables:
                fields = fields[0].rsplit(b":", 1)
            if len(fields) > 1 and not is_member and fields[0] in named:
                current, fields = named[fields[0]], fields[1:]
            if current is None or len(fields) > 2:
                cause = "an ordered set starts with S1 or S2, and lists a variable and its weight"
                raise refusal(f"{cause} on each line below; correct the line", line)
            weight = number(fields[1], line) if fields[1:] else None
            current.add(self._variable(fields[0], line), weight, line)

    def _read_indicators(self, section: Section) -> None:
        for fields, line in self._lines(section):
            is_whole = len(fields) == 4 and fields[0].upper() == b"IF"
            if not is_whole or (value := number(fields[3], line)) not in (0, 1):
                cause = "an indicator reads IF, a row, a variable, and 0 or 1; correct the line"
                raise refusal(cause, line)
            if (row := _position(self.rows, fields[1], "ROWS", line)) in self.objective_rows:
                raise refusal("the objective cannot have an indicator; name a row", line)
            self.parts.add_switch(row, Switch(self._variable(fields[2], line), int(value), line))

    def _lines(self, section: Section) -> Iterator[tuple[list[bytes], int]]:
        for block in cards(section.body, self.variables, fixed=self.fixed):
            fields, ends = block.fields.tolist(), [0, *block.counts.cumsum().tolist()]
            for (start, end), line in zip(pairwise(ends), block.lines.tolist(), strict=True):
                yield fields[start:end], line

    def _variable(self, name: bytes, line: int) -> int:
        return _position(self.variables, name, "COLUMNS", line)


def _position(names: Names, name: bytes, section: str, line: int) -> int:
    if name not in names:
        raise refusal(f"{quoted(name)} is not in {section}; add it there, or correct it", line)
    return names.positions[name]


def _is_number(word: bytes) -> bool:
    return word.lstrip(b"+-.")[:1].isdigit()
