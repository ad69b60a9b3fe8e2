"""Reads MPS, free or fixed."""

import re
from collections.abc import Container, Iterator

import numpy as np

from optbench.errors import InputError
from optbench.milp.model import Floats
from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.draft import (
    Draft,
    Objective,
    Rows,
    StatedSense,
    require_reachable,
    require_usable_costs,
    with_infinities,
)
from optbench.problems.mip.reading.mps_bounds import bounded_variables
from optbench.problems.mip.reading.mps_cards import Cards, NotFixedError, cards
from optbench.problems.mip.reading.mps_entries import Columns, row_values
from optbench.problems.mip.reading.mps_parts import PartReader
from optbench.problems.mip.reading.mps_sections import ROW_SECTIONS, Section, sections
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.parts import Parts
from optbench.problems.mip.reading.refusals import quoted, refusal, refuse_first, unsupported
from optbench.problems.mip.reading.writers import Writer, writer_of

_SENSE_COMMENT = re.compile(rb"(?im)^\*(?:[ \t]*+SENSE[ \t]*+:[ \t]*+|<meta origsense=')(min|max)")
_MULTI_OBJECTIVE_FIELDS = 6


def read(text: bytes) -> Draft:
    """Reads it as free MPS, and if that fails as fixed MPS, whose names may hold spaces."""
    found = sections(b"\n%b\n" % text)
    header = text[: next((part.body.start for part in found if part.name == "ROWS"), 0)]
    try:
        return _File(found, header, fixed=False).draft()
    except InputError as error:
        as_free = error.with_traceback(None)  # which would keep all that was read
    try:
        return _File(found, header, fixed=True).draft()
    except NotFixedError:
        raise as_free from None
    except InputError as as_fixed:
        raise max(as_free, as_fixed, key=lambda error: error.line or 0) from None


class _File:
    def __init__(self, found: list[Section], header: bytes, *, fixed: bool) -> None:
        self._sections, self._header, self._fixed = found, header, fixed
        self._writer = writer_of(header)
        self._rows = Names()

    def draft(self) -> Draft:
        kinds = self._read_rows()
        columns = Columns(self._rows, kinds == b"N")
        for block in self._cards(self._rows, "COLUMNS"):
            columns.add(block)
        matrix, is_marked = columns.matrix(), columns.integer()
        sides, side_lines = row_values("RHS", self._cards(self._rows, "RHS"), self._rows)
        ranges, _ = row_values("RANGES", self._cards(self._rows, "RANGES"), self._rows)
        bounds = self._cards(columns.names, "BOUNDS")
        variables, semi_lines = bounded_variables(bounds, columns.names, is_marked, self._writer)
        matrix.resize(len(kinds), len(columns.names))

        sides[np.isnan(sides)] = 0.0
        lower, upper = _limits(kinds, with_infinities(sides), with_infinities(ranges))
        require_reachable(lower, upper, side_lines)
        row = self._objective_row(kinds)
        require_usable_costs(sides[row], side_lines[row])
        objective = self._objective(matrix[row].sum(axis=0), float(sides[row].sum()))
        rows = Rows(matrix, lower, upper, [*self._rows.positions])
        reader = PartReader(
            columns.names, self._rows, row, self._fixed, Parts(semi_lines=semi_lines)
        )
        for section in self._sections:
            reader.read(section)
        return Draft(objective, variables, rows, reader.parts)

    def _named(self, *names: str) -> list[Section]:
        return [section for section in self._sections if section.name in names]

    def _cards(self, known: Container[bytes], *names: str) -> Iterator[Cards]:
        for section in self._named(*names):
            yield from cards(section.body, known, fixed=self._fixed)

    def _read_rows(self) -> np.ndarray:
        """Numbers the rows, and returns their types."""
        kinds = [self._add_rows(block) for block in self._cards((), *ROW_SECTIONS)]
        return np.concatenate([np.empty(0, "S1"), *kinds])

    def _add_rows(self, block: Cards) -> np.ndarray:
        kinds, lines, count = block.types(), block.lines, len(self._rows)
        for line in lines[(kinds == b"N") & (block.counts == _MULTI_OBJECTIVE_FIELDS)][:1]:
            raise unsupported(refusals.SEVERAL_OBJECTIVES, line)
        is_row = (block.counts == 2) & np.isin(kinds, (b"N", b"L", b"G", b"E"))
        refuse_first(~is_row, lines, "a row needs a type, N, L, G or E, and one name; correct it")
        names = block.fields[1::2]
        refuse_first(
            self._rows.add(names) != np.arange(count, count + len(names)),
            lines,
            lambda at: f"the row {quoted(names[at])} is declared twice; rename one",
        )
        return kinds

    def _objective_row(self, kinds: np.ndarray) -> list[int]:
        """The row of the objective, if there is one."""
        for section in self._named("OBJNAME"):
            row = self._rows.positions.get(name := section.value())
            if row is None or kinds[row] != b"N":
                cause = f"OBJNAME names {quoted(name)}, which is no row of type N; correct it"
                raise refusal(cause, section.body.line)
            return [row]
        return np.flatnonzero(kinds == b"N")[:1].tolist()

    def _objective(self, cost: Floats, side: float) -> Objective:
        """Most writers give the objective the negative of its constant as a right side."""
        in_section = self._sense_in_section()
        stated = in_section or self._sense_in_comment()
        keeps_sign = self._writer is Writer.GLPK or (
            self._writer is Writer.LP_SOLVE and not (stated and stated.sense == "max")
        )
        negates = self._writer in (Writer.CPLEX, Writer.LP_SOLVE) and not in_section
        return Objective(cost, side if keeps_sign else -side, stated, negates_maximum=negates)

    def _sense_in_section(self) -> StatedSense | None:
        stated = None
        for section in self._named("OBJSENSE"):
            word, line = section.value(), section.body.line
            earlier, stated = stated, StatedSense.of(word, line)
            if stated is None:
                raise refusal(f"OBJSENSE must be MAX or MIN, not {quoted(word)}", line)
            if earlier and earlier.sense != stated.sense:
                raise refusal("OBJSENSE is both MAX and MIN; keep the one that is meant", line)
        return stated

    def _sense_in_comment(self) -> StatedSense | None:
        match = _SENSE_COMMENT.search(self._header)
        return match and StatedSense.of(match[1], self._header.count(b"\n", 0, match.start()) + 1)


def _limits(kinds: np.ndarray, sides: Floats, ranges: Floats) -> tuple[Floats, Floats]:
    """A range widens a row away from its side; on an equation, in the direction of its sign."""
    is_equation = kinds == b"E"
    widths = np.where(np.isnan(ranges), np.where(is_equation, 0.0, np.inf), np.abs(ranges))
    opens_down = (kinds == b"L") | (is_equation & (ranges < 0))
    finite_sides = np.where(np.isinf(widths), 0.0, sides)
    lower = np.where(opens_down, finite_sides - widths, sides)
    upper = np.where(opens_down, sides, finite_sides + widths)
    lower[kinds == b"N"], upper[kinds == b"N"] = -np.inf, np.inf
    return with_infinities(lower), with_infinities(upper)
