"""Reads the BOUNDS of an MPS file."""

from collections.abc import Iterable

import numpy as np

from optbench.milp.model import Floats
from optbench.problems.mip.reading.draft import Variables, require_reachable, with_infinities
from optbench.problems.mip.reading.mps_cards import Cards, numbers
from optbench.problems.mip.reading.mps_sets import FirstSet
from optbench.problems.mip.reading.names import UNKNOWN, Names
from optbench.problems.mip.reading.refusals import quoted, refuse_first
from optbench.problems.mip.reading.words import Mask, Positions, Texts
from optbench.problems.mip.reading.writers import Writer

_WITH_VALUE = (b"LO", b"UP", b"FX", b"LI", b"UI")
_SEMI = (b"SC", b"SI")
_WITHOUT_VALUE = (b"FR", b"MI", b"PL", b"BV", *_SEMI)
_LISTS_IDLE_VARIABLES = (Writer.OR_TOOLS, Writer.PULP)
"""They name a variable that is in no row in BOUNDS alone."""
_OMITS_ONLY_ZERO = (Writer.CPLEX, Writer.LP_SOLVE, Writer.PULP)
"""They leave out a lower bound of 0 even under a negative upper one."""


def bounded_variables(
    blocks: Iterable[Cards], names: Names, is_marked: Mask, writer: Writer | None
) -> tuple[Variables, dict[int, int]]:
    """Applies the bounds, and tells in which line each semi-continuous variable is declared.

    ``is_marked`` tells which variables stand between integer markers.
    """
    first_set = FirstSet("BOUNDS")
    nothing = (np.empty(0, "S2"), np.empty(0, np.int32), np.empty(0), np.empty(0, np.int32))
    parts = [_entries(cards, names, first_set, writer) for cards in blocks]
    kinds, positions, values, lines = map(np.concatenate, zip(nothing, *parts, strict=True))
    has_bound = np.bincount(positions, minlength=len(names)) > 0
    first_set.require_alternatives(names, has_bound)

    def of_type(*wanted: bytes) -> Mask:
        return np.isin(kinds, wanted)

    lows = np.select(
        [of_type(b"LO", b"LI", b"FX"), of_type(b"MI", b"FR")], [values, -np.inf], np.nan
    )
    highs = np.select(
        [of_type(b"UP", b"UI", b"FX"), of_type(b"PL", b"FR")], [values, np.inf], np.nan
    )
    is_semi = of_type(*_SEMI)
    highs = np.where(is_semi & (values != 0), values, highs)  # 0 stands for no bound
    require_reachable(lows, highs, lines)
    lower = _side("lower", lows, positions, lines, names)
    upper = _side("upper", highs, positions, lines, names)
    upper[np.isnan(upper)] = np.inf
    opens = (upper < 0) & (writer not in _OMITS_ONLY_ZERO)
    lower = np.where(np.isnan(lower), np.where(opens, -np.inf, 0.0), lower)
    integer = np.pad(is_marked, (0, len(names) - len(is_marked)))
    variables = Variables(names, lower, upper, integer)
    if writer is not Writer.LP_SOLVE:
        variables.make_binary(np.flatnonzero(integer & ~has_bound))
    variables.make_binary(positions[of_type(b"BV")])
    integer[positions[of_type(b"LI", b"UI", b"SI")]] = True
    return variables, dict(zip(positions[is_semi].tolist(), lines[is_semi].tolist(), strict=True))


def _entries(
    cards: Cards, names: Names, first_set: FirstSet, writer: Writer | None
) -> tuple[Texts, Positions, Floats, Positions]:
    """The type, variable, value and line of each bound that counts."""
    fields, firsts, lines, kinds = cards.fields, cards.firsts, cards.lines, cards.types()
    known = b", ".join(_WITH_VALUE + _WITHOUT_VALUE).decode()
    needs_value = np.isin(kinds, _WITH_VALUE)
    refuse_first(
        ~needs_value & ~np.isin(kinds, _WITHOUT_VALUE),
        lines,
        lambda at: f"unknown type of bound {quoted(fields[firsts[at]])}; use one of {known}",
    )
    has_set = _has_set(cards, needs_value, names)
    beyond_name = cards.counts - has_set - 2
    cause = "a bound needs a type, a set, a variable and a value; correct the line"
    refuse_first((beyond_name < needs_value) | (beyond_name > 1), lines, cause)
    subjects = fields[firsts + 1 + has_set]
    positions = (names.add if writer in _LISTS_IDLE_VARIABLES else names.find)(subjects)
    refuse_first(
        positions == UNKNOWN,
        lines,
        lambda at: (
            f"{quoted(subjects[at])} has a bound but is not in COLUMNS; "
            "correct its name, or give it an entry there"
        ),
    )
    values, has_value = np.full(len(lines), np.nan), beyond_name == 1
    values[has_value] = numbers(fields[(firsts + 2 + has_set)[has_value]], lines[has_value])
    counts = first_set.members(cards.fields_where(has_set, 1), positions, lines)
    return kinds[counts], positions[counts], with_infinities(values[counts]), lines[counts]


def _has_set(cards: Cards, needs_value: Mask, names: Names) -> Mask:
    """Of three fields, the set or the value is left out; the variables' names tell which."""
    has_set, short = cards.counts > 3, np.flatnonzero(cards.counts == 3)
    is_second, is_third = (
        names.find(cards.fields[cards.firsts[short] + place]) != UNKNOWN for place in (1, 2)
    )
    has_set[short] = np.where(needs_value[short], is_third & ~is_second, is_third | ~is_second)
    return has_set


def _side(
    which: str, values: Floats, positions: Positions, lines: Positions, names: Names
) -> Floats:
    """Each variable's bound, or NaN. One may replace an infinite one, as UP after FR does."""
    stated = np.flatnonzero(~np.isnan(values))
    stated = stated[np.argsort(positions[stated], kind="stable")]
    earlier, later = stated[:-1], stated[1:]
    differs = np.isfinite(values[earlier]) & (values[earlier] != values[later])
    refuse_first(
        differs & (positions[earlier] == positions[later]),
        lines[later],
        lambda at: (
            f"{quoted(names.name(positions[later[at]]))} has a second {which} bound, "
            f"after that in line {lines[earlier[at]]}; keep the one that is meant"
        ),
    )
    side = np.full(len(names), np.nan)
    side[positions[stated]] = values[stated]
    return side
