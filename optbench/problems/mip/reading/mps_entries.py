"""Reads the sections of an MPS file that pair rows with numbers: COLUMNS, RHS and RANGES."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optbench.milp.model import Floats
from optbench.problems.mip.reading import refusals
from optbench.problems.mip.reading.draft import require_usable_coefficients, require_usable_costs
from optbench.problems.mip.reading.mps_cards import Cards, continued, numbers
from optbench.problems.mip.reading.mps_sets import FirstSet
from optbench.problems.mip.reading.names import UNKNOWN, Names
from optbench.problems.mip.reading.refusals import quoted, refusal, refuse_first, unsupported
from optbench.problems.mip.reading.words import Mask, Positions, Texts

_QUOTES = b"'\""


@dataclass(frozen=True)
class _Pairs:
    """Each field has an entry for each pair."""

    owners: Texts
    """The name that starts its line, or an empty one."""
    row_names: Texts
    rows: Positions
    values: Texts
    lines: Positions

    @classmethod
    def of(cls, cards: Cards, rows: Names) -> "_Pairs":
        has_name, sizes, firsts = cards.counts % 2, cards.counts // 2, cards.firsts
        refuse_first(sizes == 0, cards.lines, "a row's name or its number is missing; add it")
        owners = cards.fields_where(has_name == 1, 0)
        before = np.cumsum(sizes) - sizes
        places = np.repeat(firsts + has_name - 2 * before, sizes) + 2 * np.arange(sizes.sum())
        names = cards.fields[places]
        return cls(
            np.repeat(owners, sizes),
            names,
            rows.find(names),
            cards.fields[places + 1],
            np.repeat(cards.lines, sizes),
        )

    def only(self, chosen: Mask) -> "_Pairs":
        return _Pairs(*(part[chosen] for part in vars(self).values()))

    def require_declared_rows(self) -> None:
        def cause(at: int) -> str:
            name = quoted(self.row_names[at])
            if self.owners[at]:
                return f"the row {name} is not in ROWS; declare it there, or correct its name"
            return f"{name} is not in ROWS, or a number is missing after it; correct the line"

        refuse_first(self.rows == UNKNOWN, self.lines, cause)


class Columns:
    """Gathers the entries of COLUMNS. A variable's entries need not follow one another."""

    def __init__(self, rows: Names, is_free: Mask) -> None:
        self.names = Names()
        self._rows, self._is_free = rows, is_free
        self._in_markers, self._latest = False, b""
        empty = np.empty(0, np.int32)
        self._entries: tuple[list[np.ndarray], ...] = ([empty], [empty], [np.empty(0)], [empty])
        self._runs: list[tuple[Positions, Mask, Positions]] = [(empty, np.empty(0, bool), empty)]

    def add(self, cards: Cards) -> None:
        pairs = _Pairs.of(cards, self._rows)
        is_marker, is_integer = self._markers(pairs)
        is_short = (cards.counts % 2 == 0) & ~cards.lacks_name
        if is_marker.any():
            is_short &= ~np.isin(cards.lines, pairs.lines[is_marker])
            pairs, is_integer = pairs.only(~is_marker), is_integer[~is_marker]
        refuse_first(is_short, cards.lines, "a row's name or its coefficient is missing; add it")
        pairs.require_declared_rows()
        if not len(pairs.rows):
            return
        values, is_cost = numbers(pairs.values, pairs.lines), self._is_free[pairs.rows]
        require_usable_costs(values[is_cost], pairs.lines[is_cost])
        require_usable_coefficients(np.where(is_cost, 0.0, values), pairs.lines)
        entries = (pairs.rows, self._variables(pairs, is_integer), values, pairs.lines)
        for parts, part in zip(self._entries, entries, strict=True):
            parts.append(part)

    def integer(self) -> Mask:
        """Which variables stand between markers."""
        variables, is_marked, lines = map(np.concatenate, zip(*self._runs, strict=True))
        integer = np.zeros(len(self.names), bool)
        integer[variables[is_marked]] = True
        refuse_first(
            integer[variables] != is_marked,
            lines,
            lambda at: (
                f"{quoted(self.names.name(variables[at]))} stands both inside and outside "
                "the integer markers; move its entries together"
            ),
        )
        return integer

    def matrix(self) -> sparse.csr_array:
        """The entries of all rows, the objective among them."""
        rows, variables, values, lines = map(_drained, self._entries)
        shape = (len(self._rows), len(self.names))
        matrix = sparse.csr_array((values, (rows, variables)), shape)
        if matrix.nnz < len(values):
            is_repeated = np.ones(len(values), bool)
            places = rows.astype(np.int64) * shape[1] + variables
            is_repeated[np.unique(places, return_index=True)[1]] = False
            refuse_first(
                is_repeated,
                lines,
                lambda at: (
                    f"the coefficient of {quoted(self.names.name(variables[at]))} in "
                    f"{quoted(self._rows.name(rows[at]))} is given twice; keep one, or their sum"
                ),
            )
        return matrix

    def _markers(self, pairs: _Pairs) -> tuple[Mask, Mask]:
        """Which pairs are markers, and which lie in a run of integers."""
        is_marker, states = np.zeros(len(pairs.rows), bool), [self._in_markers]
        others = np.flatnonzero(pairs.rows == UNKNOWN)
        fields = (others.tolist(), pairs.row_names[others].tolist(), pairs.values[others].tolist())
        for at, name, value in zip(*fields, strict=True):
            kind = value.upper().strip(_QUOTES)
            if kind == b"SOSORG":
                raise unsupported(refusals.LOOSE_SETS, pairs.lines[at])
            if name.upper().strip(_QUOTES) != b"MARKER":
                continue
            if kind not in (b"INTORG", b"INTEND"):
                cause = f"unknown marker {quoted(kind)}; write 'INTORG' or 'INTEND'"
                raise refusal(cause, pairs.lines[at])
            is_marker[at] = True
            states.append(kind == b"INTORG")
        self._in_markers = states[-1]
        return is_marker, np.array(states)[np.cumsum(is_marker)]

    def _variables(self, pairs: _Pairs, is_integer: Mask) -> Positions:
        """Each pair's variable. A line without a name continues the line above."""
        owners = continued(pairs.owners, self._latest)
        if not owners[0]:
            raise refusal("the first entry of COLUMNS names no variable; add it", pairs.lines[0])
        self._latest = owners[-1]
        changes = (owners[1:] != owners[:-1]) | (is_integer[1:] != is_integer[:-1])
        starts = np.flatnonzero(np.append(True, changes))
        variables = self.names.add(owners[starts])
        self._runs.append((variables, is_integer[starts], pairs.lines[starts]))
        return np.repeat(variables, np.diff(starts, append=len(owners)))


def row_values(section: str, blocks: Iterable[Cards], rows: Names) -> tuple[Floats, Positions]:
    """What RHS or RANGES gives each row, or else NaN, and on which line."""
    values, lines = np.full(len(rows), np.nan), np.zeros(len(rows), np.int32)
    first_set = FirstSet(section)
    for cards in blocks:
        pairs = _Pairs.of(cards, rows)
        pairs.require_declared_rows()
        pairs = pairs.only(first_set.members(pairs.owners, pairs.rows, pairs.lines))
        given = numbers(pairs.values, pairs.lines)
        earlier = values[pairs.rows]
        values[pairs.rows[::-1]], lines[pairs.rows] = given[::-1], pairs.lines
        earlier = np.where(np.isnan(earlier), values[pairs.rows], earlier)
        for at in np.flatnonzero(earlier != given)[:1]:
            cause = f"{section} gives the row {quoted(pairs.row_names[at])} a second value"
            raise refusal(f"{cause}; keep the one that is meant", pairs.lines[at])
    first_set.require_alternatives(rows, lines > 0)
    return values, lines


def _drained(parts: list[np.ndarray]) -> np.ndarray:
    """Joins the parts and lets go of them, to save memory."""
    whole = np.concatenate(parts)
    parts.clear()
    return whole
