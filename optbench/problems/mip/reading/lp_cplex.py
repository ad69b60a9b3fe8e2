"""Reads LP files in CPLEX's format, as the common tools write it."""

import re
from collections import defaultdict

import numpy as np

from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.draft import Draft, Objective, StatedSense, Variables
from optbench.problems.mip.reading.lp_parts import PartReader
from optbench.problems.mip.reading.lp_sections import OBJECTIVES, UNSUPPORTED, Section, sections
from optbench.problems.mip.reading.lp_statements import (
    Comparisons,
    comparisons,
    linear_sum,
    require_operators,
)
from optbench.problems.mip.reading.lp_terms import after, before, ends_line, listed_names, terms
from optbench.problems.mip.reading.lp_tokens import (
    END,
    LABEL,
    NUMBER,
    RELATION,
    Tokens,
    with_ascii_operators,
)
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.refusals import quoted, refusal, refuse_first, unsupported
from optbench.problems.mip.reading.words import LineCounter, Positions, Span
from optbench.problems.mip.reading.writers import Writer, has_program_header, writer_of

_COMMENT = re.compile(rb"\\[^\n]*+")
_GLPK_CONSTANT = re.compile(rb"\\\* constant term = ([+-]?\d++(?:\.\d*+)?(?:e[+-]?\d++)?) \*\\")
_FREE = re.compile(rb"\n[ \t]*+([^\s<>=]++)[ \t]++(?i:free)[ \t;]*+(?![^\n])")
_MULTI_OBJECTIVE = re.compile(rb"(?i)[ \t]*+multi-objective")


def read(text: bytes) -> Draft:
    file, last = _File(writer_of(text)), None
    bare = b"\n%b\n" % with_ascii_operators(_COMMENT.sub(b"", text))
    for last in sections(bare, file.names):
        file.add(last)
    is_unfinished = has_program_header(text) or not text.rstrip(b" \t").endswith(b"\n")
    if last and last.kind != "end" and (is_unfinished or last.kind in OBJECTIVES):
        cause = "it ends without 'End', so it may be cut short; if it is whole, add that line"
        raise refusal(cause, text.rstrip().count(b"\n") + 1)
    del bare, last  # to save memory
    draft = file.draft()
    if constant := _GLPK_CONSTANT.search(text):
        draft.objective.constant += float(constant[1])
    return draft


class _File:
    def __init__(self, writer: Writer | None) -> None:
        self.names, self._writer = Names(), writer
        self._parts = PartReader(self.names, has_sets_as_rows=writer is Writer.XPRESS)
        self._stated: StatedSense | None = None
        self._has_ended = False
        self._objective = nothing = self._terms(Span.whole(b""))[0]
        self._rows, self._bounds = [nothing], [nothing]
        self._labels: list[bytes] = []
        self._free_lines: list[int] = []
        self._listed: defaultdict[str, list[Positions]] = defaultdict(list)

    def add(self, section: Section) -> None:
        kind, body = section.kind, section.body
        if self._has_ended or (kind == "end" and section.first_word()):
            cause = "text follows 'End'; remove it, or rename a variable that is called so"
            raise refusal(cause, body.line)
        if kind in UNSUPPORTED:
            if section.first_word():
                raise unsupported(UNSUPPORTED[kind], body.line)
        elif kind in OBJECTIVES:
            self._add_objective(section)
        elif kind in ("rows", "lazy"):
            found, labels = self._terms(self._parts.with_stand_ins(body))
            self._rows.append(found)
            self._labels += labels
        elif kind == "bounds":
            self._add_bounds(body)
        elif kind == "sos":
            self._parts.read_sets(body)
        elif kind == "end":
            self._has_ended = True
        else:
            body = self._parts.without_thresholds(body) if kind.startswith("semi") else body
            listed = listed_names(body, self.names)
            self._listed["integers" if kind == "semi_integers" else kind].append(listed)
            if kind.startswith("semi"):
                self._parts.parts.semi_lines |= dict.fromkeys(listed.tolist(), body.line)

    def draft(self) -> Draft:
        count = len(self.names)
        # CBC writes every model as a minimum, so its heading says nothing.
        from_cbc = self._writer is Writer.CBC
        cost, constant = linear_sum(self._objective, count)
        stated = None if from_cbc else self._stated
        objective = Objective(cost, constant, stated, negates_maximum=from_cbc)
        rows = self._statements_of_rows().rows(self._labels, count)
        return Draft(objective, self._variables(), rows, self._parts.place(cost, rows))

    def _terms(self, body: Span) -> tuple[Tokens, list[bytes]]:
        found, labels = terms(body, self.names, rows_end_with_lines=True)
        is_semicolon = found.kinds == END
        return found[~is_semicolon] if is_semicolon.any() else found, labels

    def _add_objective(self, section: Section) -> None:
        body = section.body
        if _MULTI_OBJECTIVE.match(body.text, body.start):
            raise unsupported(refusals.SEVERAL_OBJECTIVES, body.line)
        self._stated = StatedSense("max" if section.kind == "max" else "min", body.line)
        found = self._terms(self._parts.with_stand_ins(body))[0]
        self._objective = found[1:] if len(found) and found.kinds[0] == LABEL else found
        require_operators(self._objective, np.zeros(len(self._objective), bool))

    def _add_bounds(self, body: Span) -> None:
        content = b"\n" + body.content
        lines = LineCounter(content, body.line - 1)

        def as_lower_bound(free: re.Match[bytes]) -> bytes:
            self._free_lines.append(lines.at(free.end()))
            return b"\n%b >= -1e30" % free[1]

        content = _FREE.sub(as_lower_bound, content)
        found = self._terms(Span.whole(content, body.line - 1))[0]
        cause = "a bound has no name; remove it, or move the row up to the constraints"
        refuse_first(found.kinds == LABEL, found.lines, cause)
        self._bounds.append(found)

    def _statements_of_rows(self) -> Comparisons:
        """A row ends with the number after a relation, if a new line or a label follows."""
        found = self._rows[1] if len(self._rows) == 2 else Tokens.joined(self._rows)
        self._rows.clear()
        is_side = (found.kinds == NUMBER) & after(found.kinds == RELATION)
        is_last = is_side & (ends_line(found) | before(found.kinds == LABEL))
        require_operators(found, is_last)
        return comparisons(found, is_last)

    def _variables(self) -> Variables:
        count = len(self.names)
        found = Tokens.joined(self._bounds)
        is_relation = found.kinds == RELATION
        is_last = ends_line(found) & ~is_relation & ~before(is_relation)
        require_operators(found, is_last)
        statements = comparisons(found, is_last)
        lower, upper = np.full(count, np.nan), np.full(count, np.inf)
        stated_lower, stated_upper = statements.bounds()
        self._refuse_free_after_upper(statements, stated_upper)
        for side, stated in ((lower, stated_lower), (upper, stated_upper)):
            is_stated = ~np.isnan(stated)
            side[statements.variables[is_stated]] = stated[is_stated]  # the last one counts
        # OR-Tools leaves out minus infinity under an upper bound, where others leave out 0.
        opens = np.isfinite(upper) & (self._writer is Writer.OR_TOOLS)
        lower = np.where(np.isnan(lower), np.where(opens, -np.inf, 0.0), lower)
        for name, least in self._parts.thresholds.items():
            lower[self.names.positions[name]] = least
        variables = Variables(self.names, lower, upper, np.zeros(count, bool))
        for positions in self._listed["integers"]:
            variables.integer[positions] = True
        for positions in self._listed["binaries"]:
            variables.make_binary(positions)
        return variables

    def _refuse_free_after_upper(self, statements: Comparisons, upper: np.ndarray) -> None:
        """CBC means the upper bound to stay, while other readers drop it."""
        if self._writer is Writer.CBC:
            return
        variables, lines, is_finite = statements.variables, statements.lines, np.isfinite(upper)
        first_upper = np.full(len(self.names), np.inf)
        np.minimum.at(first_upper, variables[is_finite], lines[is_finite])
        refuse_first(
            np.isin(lines, self._free_lines) & (first_upper[variables] < lines),
            lines,
            lambda at: (
                f"{quoted(self.names.name(variables[at]))} is free, but has an upper bound above; "
                "remove one of the two, or write '-inf <= x <= 5'"
            ),
        )
