"""Reads LP files in lp_solve's dialect, whose statements end with semicolons."""

import re
from collections import defaultdict

import numpy as np

from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.draft import Draft, Objective, StatedSense, Variables
from optbench.problems.mip.reading.lp_statements import Comparisons, comparisons, linear_sum
from optbench.problems.mip.reading.lp_terms import before, listed_names, terms
from optbench.problems.mip.reading.lp_tokens import END, LABEL, Tokens, with_ascii_operators
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.parts import Parts
from optbench.problems.mip.reading.refusals import quoted, refusal, refuse_first, unsupported
from optbench.problems.mip.reading.words import LineCounter, Mask, Positions, Span

_COMMENT = re.compile(rb"(?s)//[^\n]*+|/\*.*?(\*/|\Z)")
_DECLARATION = re.compile(
    rb"(?i);\s*+(int(?:eger)?|bin(?:ary)?|free|sec|sin|sos[12]?)\s++(?![-+<>=:*])([^;]*+)"
)
_LISTED_NAME = re.compile(rb"(?:[^\s,\[(]|\[[^\s\[\]]*+\]|\([^\s()]*+\)|[\[(])++|\n")


def read(text: bytes) -> Draft:
    text = _COMMENT.sub(_blanked_comment, with_ascii_operators(text))
    if not text.rstrip().endswith(b";"):
        cause = "its last statement has no ';', so it may be cut short; if it is whole, add one"
        raise refusal(cause, text.rstrip().count(b"\n") + 1)
    text, declarations = _without_declarations(text)
    names = Names()
    spaced = text.replace(b";", b" ; ")
    found, labels = terms(Span.whole(spaced), names, rows_end_with_lines=False)
    listed = {kind: listed_names(span, names) for kind, span in declarations.items()}

    end = int((found.kinds == END).argmax())
    objective = _objective(found[:end], labels, len(names))
    found = found[end:]
    is_end = found.kinds == END
    statements = comparisons(found[~is_end], before(is_end)[~is_end])
    is_bound = ~statements.has_label & (statements.sizes == 1)
    is_bound[is_bound] = statements.only(is_bound).coefficients != 0
    variables = _variables(statements.only(is_bound), listed, names)
    is_range, labels = _join_ranges(statements, labels)
    rows, parts = statements.only(~is_bound & ~is_range).rows(labels, len(names)), Parts()
    for kind in listed.keys() & {b"sec", b"sin"}:
        variables.integer[listed[kind]] |= kind == b"sin"
        parts.semi_lines |= dict.fromkeys(listed[kind].tolist(), declarations[kind].line)
    return Draft(objective, variables, rows, parts)


def _blanked_comment(comment: re.Match[bytes]) -> bytes:
    if comment[1] == b"":
        line = comment.string.count(b"\n", 0, comment.start()) + 1
        raise refusal("a comment is never closed; end it with '*/'", line)
    return b" " + b"\n" * comment[0].count(b"\n")


def _without_declarations(text: bytes) -> tuple[bytes, dict[bytes, Span]]:
    """Takes out the lists such as ``int x, y;``. Those of a kind become one, on the same lines."""
    lines, lists, last_lines = (
        LineCounter(text),
        defaultdict[bytes, list[bytes]](list),
        dict[bytes, int](),
    )

    def take(match: re.Match[bytes]) -> bytes:
        kind = match[1][:3].lower()
        if kind == b"sos":
            raise unsupported(refusals.LOOSE_SETS, lines.at(match.start(1)))
        gap = b"\n" * (lines.at(match.start(2)) - last_lines.get(kind, 1))
        lists[kind] += [gap, *_LISTED_NAME.findall(match[2])]
        last_lines[kind] = lines.at(match.end())
        return b";" + b"\n" * match[0].count(b"\n")

    rest = _DECLARATION.sub(take, text)
    return rest, {kind: Span.whole(b" ".join(words)) for kind, words in lists.items()}


def _objective(found: Tokens, labels: list[bytes], variable_count: int) -> Objective:
    """Takes the objective's labels from ``labels``: its sense, and perhaps a name."""
    stated = None
    for _ in range(2):
        if len(found) and found.kinds[0] == LABEL:
            stated = StatedSense.of(labels.pop(0), int(found.lines[0])) or stated
            found = found[1:]
    # lp_solve maximises where the sense is left out, which few would expect.
    return Objective(*linear_sum(found, variable_count), stated, None if len(found) else "min")


def _variables(bounds: Comparisons, listed: dict[bytes, Positions], names: Names) -> Variables:
    """Of several bounds on one side, the tightest counts."""
    lower, upper = np.full(len(names), np.nan), np.full(len(names), np.inf)
    stated_lower, stated_upper = bounds.bounds()
    np.fmax.at(lower, bounds.variables, stated_lower)
    np.fmin.at(upper, bounds.variables, stated_upper)
    is_free, integer, is_binary = (
        np.isin(np.arange(len(names)), listed.get(kind, ())) for kind in (b"fre", b"int", b"bin")
    )
    refuse_first(
        is_free[bounds.variables] & np.isfinite(stated_lower),
        bounds.lines,
        lambda at: (
            f"{quoted(names.name(bounds.variables[at]))} has a lower bound, but is declared free; "
            "remove one of the two"
        ),
    )
    lower = np.where(np.isnan(lower), np.where(is_free, -np.inf, 0.0), lower)
    variables = Variables(names, lower, upper, integer)
    variables.make_binary(np.flatnonzero(is_binary))
    return variables


def _join_ranges(statements: Comparisons, labels: list[bytes]) -> tuple[Mask, list[bytes]]:
    """Gives the side of each ``name: <= 6;`` to its row. Returns them, and the other labels."""
    is_range, rows, kept = np.zeros(len(statements.sizes), bool), dict[bytes, int](), []
    labelled = np.flatnonzero(statements.has_label).tolist()
    for at, label in zip(labelled, labels, strict=True):
        if statements.sizes[at]:
            rows[label] = at
            kept.append(label)
            continue
        if label not in rows:
            cause = f"no row above is called {quoted(label)}; give the row that is meant this name"
            raise refusal(cause, statements.lines[at])
        is_range[at] = True
        for side in (statements.lower, statements.upper):
            if np.isnan(side[rows[label]]):
                side[rows[label]] = side[at]
            elif not np.isnan(side[at]):
                cause = f"the row {quoted(label)} has that side already; keep the one that is meant"
                raise refusal(cause, statements.lines[at])
    return is_range, kept
