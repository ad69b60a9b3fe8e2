"""Joins the signs, numbers and names of an LP file into terms and constants."""

import re
from dataclasses import replace

import numpy as np

from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.lp_tokens import (
    END,
    LABEL,
    NAME,
    NUMBER,
    RELATION,
    SIGN,
    TIMES,
    Tokens,
    tokens,
)
from optbench.problems.mip.reading.names import Names
from optbench.problems.mip.reading.refusals import refusal, refuse_first, unsupported
from optbench.problems.mip.reading.words import Mask, Positions, Span

_MOST_PENDING = 100_000
_SEPARATOR = re.compile(rb"[,;](?!\S)")


def terms(span: Span, names: Names, *, rows_end_with_lines: bool) -> tuple[Tokens, list[bytes]]:
    """The span's tokens, in which a name carries its coefficient, and the texts of its labels.

    Where ``rows_end_with_lines``, a right side is not the coefficient of the next line's name.
    """
    pending, labels = tokens(b"", span.line, names)
    parts = []
    for block, line in span.blocks():
        found, more_labels = tokens(block, line, names)
        labels += more_labels
        pending = Tokens.joined([pending, found])
        closing = np.flatnonzero(is_kind(pending, NAME, LABEL, END))
        count = int(closing[-1]) + 1 if len(closing) else 0  # the next block may continue the rest
        parts.append(_folded(pending[:count], rows_end_with_lines))
        pending = pending[count:]
        if len(pending) > _MOST_PENDING:
            cause = "numbers and signs go on without any variable; check that it is a model"
            raise refusal(cause, pending.lines[0])
    return Tokens.joined([*parts, _folded(pending, rows_end_with_lines)]), labels


def is_kind(found: Tokens, *kinds: int) -> Mask:
    return np.logical_or.reduce([found.kinds == kind for kind in kinds])


def after(mask: Mask, first: bool = False) -> Mask:
    """Whether the entry before each one is true."""
    return np.append(first, mask)[:-1]


def before(mask: Mask, last: bool = False) -> Mask:
    """Whether the entry after each one is true."""
    return np.append(mask, last)[1:]


def _folded(found: Tokens, rows_end_with_lines: bool) -> Tokens:
    found = _without_times(_without_signs(found))
    is_factor = (found.kinds == NUMBER) & before((found.kinds == NAME) & ~found.is_signed)
    if rows_end_with_lines:
        is_factor &= ~(after(found.kinds == RELATION) & ends_line(found))
    factors = np.flatnonzero(is_factor)
    folded = replace(found, values=found.values.copy(), is_signed=found.is_signed.copy())
    folded.values[factors + 1] = found.values[factors]
    folded.is_signed[factors + 1] = found.is_signed[factors]
    return folded[np.flatnonzero(~is_factor)]


def ends_line(found: Tokens) -> Mask:
    return np.diff(found.lines, append=-1) != 0


def _without_signs(found: Tokens) -> Tokens:
    is_sign = found.kinds == SIGN
    if not is_sign.any():
        return found
    is_idle = is_sign & ~before(is_kind(found, SIGN, NAME, NUMBER))
    refuse_first(is_idle, found.lines, "a sign has no term after it; add one, or remove the sign")
    kept = np.flatnonzero(~is_sign)
    minuses = np.diff(np.cumsum(is_sign & (found.values < 0), dtype=np.int32)[kept], prepend=0)
    rest = found[kept]
    values = np.where(minuses & 1, -rest.values, rest.values)
    return replace(rest, values=values, is_signed=rest.is_signed | after(is_sign)[kept])


def _without_times(found: Tokens) -> Tokens:
    is_times = found.kinds == TIMES
    if not is_times.any():
        return found
    is_name = found.kinds == NAME
    for line in found.lines[is_times & after(is_name) & before(is_name)][:1]:
        raise unsupported(refusals.LOOSE_PRODUCTS, line)
    is_product = after(found.kinds == NUMBER) & before(is_name & ~found.is_signed)
    cause = "'*' must stand between a number and a variable, as in '3 * x'"
    refuse_first(is_times & ~is_product, found.lines, cause)
    return found[~is_times]


def listed_names(span: Span, names: Names) -> Positions:
    """The variables of a list, which white space or commas separate."""
    content = span.content
    if b"," in content or b";" in content:
        content = _SEPARATOR.sub(b" ", content)
    found = terms(Span.whole(content, span.line), names, rows_end_with_lines=False)[0]
    is_wrong = (found.kinds != NAME) | found.is_signed | (found.values != 1)
    cause = "a list of variables holds more than names; move that to its own section"
    refuse_first(is_wrong, found.lines, cause)
    return found.variables
