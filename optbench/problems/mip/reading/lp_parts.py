"""Reads the quadratic terms, indicators and ordered sets of an LP file in CPLEX's format.

A bracket of products, or an indicator's condition, gives way to a variable that stands in for it.
The rules of linear rows then tell in which row it stands, and with which sign.
"""

import re
from collections.abc import Iterator

import numpy as np

from optbench.milp.model import Floats
from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.draft import Rows
from optbench.problems.mip.reading.lp_tokens import NAME_PATTERN, NUMBER_PATTERN
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.parts import Parts, StatedSet, Switch, usable
from optbench.problems.mip.reading.refusals import quoted, refusal, unsupported
from optbench.problems.mip.reading.words import LineCounter, Span

_MARK = b"\x01"
_PATTERNS = {b"name": NAME_PATTERN, b"number": NUMBER_PATTERN}
_BRACKET = re.compile(
    rb"(?<![^\s+\-:<>=])\[((?:[^\[\]]++|\[[^\s\[\]]*+\])*+)\](?:\s*+/\s*+(%(number)b))?" % _PATTERNS
)
_PRODUCT = re.compile(
    rb"\s*+((?:[+-]\s*+)*+)(?:(%(number)b)\s*+\*?\s*+)?(%(name)b)\s*+"
    rb"(?:\^\s*+2(?![\d.])|\*\s*+(%(name)b))\s*+" % _PATTERNS
)
_CONDITION = re.compile(rb"(?<![^\s:])(%(name)b)\s*+=\s*+([01])(?:\.0*+)?\s*+(<?)->" % _PATTERNS)
_IN_SET = re.compile(
    rb"\s*+(?:(?:[^\s:]++\s*+:\s*+)?[Ss](?P<width>[12])\s*+::"
    rb"|(?P<member>%(name)b)\s*+:\s*+(?P<weight>%(number)b),?)\s*+" % _PATTERNS
)

_SET_AS_ROW = re.compile(rb"=[ \t]*+S([12])(?=[ \t]*+\n|\Z)")
_THRESHOLD = re.compile(rb"(%(name)b)[ \t]*+>=?[ \t]*+(%(number)b)" % _PATTERNS)

_NamedTerm = tuple[bytes, bytes, float]


class PartReader:
    def __init__(self, names: Names, *, has_sets_as_rows: bool) -> None:
        self.parts, self._names, self._has_sets_as_rows = Parts(), names, has_sets_as_rows
        self.thresholds: dict[bytes, float] = {}
        self._row_sets: dict[bytes, StatedSet] = {}
        self._brackets: dict[bytes, list[_NamedTerm]] = {}
        self._conditions: dict[bytes, tuple[bytes, int, int]] = {}

    def with_stand_ins(self, body: Span) -> Span:
        """The text of an objective or of rows, as a linear one on the same lines."""

        def has(*marks: bytes) -> bool:
            return any(body.text.find(mark, body.start, body.end) >= 0 for mark in marks)

        has_products, has_conditions = has(b"^", b"*") and has(b"["), has(b"->")
        has_sets = self._has_sets_as_rows and has(b"S1", b"S2")
        if not (has_products or has_conditions or has_sets):
            return body
        text = body.content
        if has_products:
            lines = LineCounter(text, body.line)
            text = _BRACKET.sub(lambda match: self._for_bracket(match, lines), text)
        if has_conditions:
            lines = LineCounter(text, body.line)
            text = _CONDITION.sub(lambda match: self._for_condition(match, lines), text)
        if has_sets:
            lines = LineCounter(text, body.line)
            text = _SET_AS_ROW.sub(lambda match: self._for_set(match, lines), text)
        return Span.whole(text, body.line)

    def without_thresholds(self, body: Span) -> Span:
        """A list of semi-continuous variables, in which Xpress writes ``x > 3``."""

        def take(match: re.Match[bytes]) -> bytes:
            self.thresholds[match[1]] = float(match[2])
            return match[1]

        return Span.whole(_THRESHOLD.sub(take, body.content), body.line)

    def read_sets(self, body: Span) -> None:
        text = body.content.rstrip()
        lines, current = LineCounter(text, body.line), None
        advice = "write an ordered set as 'name: S1:: x:1 y:2'"
        for match, line in _whole_text(_IN_SET, text, 0, len(text), lines, advice):
            if match["width"]:
                self.parts.sets.append(current := StatedSet(int(match["width"]), line))
            elif current is None:
                raise refusal(f"a member belongs to no set; {advice}", line)
            else:
                variable = int(self._names.add(np.array([match["member"]]))[0])
                current.add(variable, float(match["weight"]), line)

    def place(self, cost: Floats, draft: Rows) -> Parts:
        """The parts, each in the row where its stand-in has ended up."""
        parts, positions = self.parts, self._names.positions
        names = [*self._brackets, *self._conditions, *self._row_sets]
        parts.stand_ins = [positions[name] for name in names]
        if not names:
            return parts
        found = draft.matrix[:, parts.stand_ins].tocoo()
        rows = dict(
            zip(
                found.col.tolist(),
                zip(found.row.tolist(), found.data.tolist(), strict=True),
                strict=True,
            )
        )
        for at, name in enumerate(names):
            row, factor = rows.get(at, (None, cost[positions[name]]))
            if name in self._brackets:
                (parts.cost if row is None else parts.products[row]).extend(
                    (positions[one], positions[other], factor * value)
                    for one, other, value in self._brackets[name]
                )
                continue
            if name in self._row_sets and row is not None:
                parts.sets.append(stated := self._row_sets[name])
                entries = draft.matrix[[row]]
                stated.weights = dict(zip(entries.indices.tolist(), entries.data, strict=True))
                del stated.weights[positions[name]]
                draft.lower[row], draft.upper[row] = -np.inf, np.inf
                continue
            variable, holds_at, line = self._conditions[name]
            if row is None or factor != 1:
                raise refusal("an indicator must open its row, as in 'z = 1 -> x <= 4'", line)
            parts.add_switch(row, Switch(positions[variable], holds_at, line))
        return parts

    def _for_bracket(self, bracket: re.Match[bytes], lines: LineCounter) -> bytes:
        divisor, terms = float(bracket[2] or 1), list[_NamedTerm]()
        advice = "inside brackets, write only products such as '+ 3 x * y' and '- 2 x ^2'"
        end = bracket.start(1) + len(bracket[1].rstrip())
        for match, line in _whole_text(
            _PRODUCT, bracket.string, bracket.start(1), end, lines, advice
        ):
            signs, number, one, other = match.groups()
            if (terms and not signs) or not divisor:
                raise refusal(f"a sign is missing, or the divisor is 0; {advice}", line)
            value = (-1) ** signs.count(b"-") * float(number or 1) / divisor
            terms.append((one, other or one, usable(value, line)))
        self._brackets[name := self._new_name()] = terms
        used = dict.fromkeys(variable for term in terms for variable in term[:2])
        return _on_its_lines(b" + 0 ".join([name, *used]), bracket)

    def _for_condition(self, condition: re.Match[bytes], lines: LineCounter) -> bytes:
        variable, value, both_ways = condition.groups()
        line = lines.at(condition.start())
        if both_ways:
            raise unsupported(refusals.EQUIVALENCES, line)
        self._conditions[name := self._new_name()] = variable, int(value), line
        return _on_its_lines(b"%b + 0 %b +" % (name, variable), condition)

    def _for_set(self, ending: re.Match[bytes], lines: LineCounter) -> bytes:
        self._row_sets[name := self._new_name()] = StatedSet(int(ending[1]), lines.at(ending.end()))
        return b"+ %b = 0" % name

    def _new_name(self) -> bytes:
        return b"%b%d" % (_MARK, len(self._brackets) + len(self._conditions) + len(self._row_sets))


def _on_its_lines(text: bytes, replaced: re.Match[bytes]) -> bytes:
    return b" %b %b" % (text, b"\n" * replaced[0].count(b"\n"))


def _whole_text(
    pattern: re.Pattern[bytes], text: bytes, start: int, end: int, lines: LineCounter, advice: str
) -> Iterator[tuple[re.Match[bytes], int]]:
    """The matches that fill this part of the text, each with its line."""
    while start < end:
        while text[start : start + 1].isspace():
            start += 1
        if not (match := pattern.match(text, start, end)):
            word = text[start : min(end, start + 100)].split()[0]
            raise refusal(f"{quoted(word)} cannot stand here; {advice}", lines.at(start))
        yield match, lines.at(start)
        start = match.end()
