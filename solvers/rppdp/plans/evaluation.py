"""What the multipliers in all lanes prove, in double precision, as in ``reduced_costs``."""

import math

from optbench.kernels import borrowing, inner, kernel

from ..bounds.program import AT_UPPER, AT_ZERO, FREE
from .iterations import less_product, place_of
from .lanes import WIDTH, double, greater, if_less, lesser, load, store
from .sheet import Sheet
from .tables import COST, GAP, MAGNITUDE, SHARE_IMAGE, VALUE, Tables

_SWEEPS = 2


@borrowing
@kernel
def evaluate(sheet: Sheet, tables: Tables) -> None:
    """Leaves the bounds with their summed magnitudes, the points' costs, and the reduced costs.

    Until the end a fixed column has an infinite reduced cost, so that it is never the least.
    """
    figures = tables.figures
    for first in range(0, figures.shape[1], WIDTH):
        _price(sheet, tables, first)
    for _ in range(_SWEEPS):
        for first in range(0, figures.shape[1], WIDTH):
            _gather_own(sheet, tables, first)
        _gather_shared(sheet, tables)
    for first in range(0, figures.shape[1], WIDTH):
        shortfall = double(0)
        for column in range(len(sheet.columns)):
            reduced = load(tables.reduced, column, first)
            shortfall += lesser(reduced, 0)
            store(tables.reduced, column, first, if_less(reduced, math.inf, reduced, 0))
        store(figures, VALUE, first, load(figures, VALUE, first) + shortfall)
        store(figures, MAGNITUDE, first, load(figures, MAGNITUDE, first) - shortfall)


@borrowing
@kernel
def fix_beyond_gaps(sheet: Sheet, tables: Tables) -> None:
    """Note each variable whose other value would raise its node's bound by more than the gap."""
    (starts, brought), reduced = sheet.brought, tables.reduced
    row_starts, columns, values = sheet.program.by_row
    for at in range(row_starts[sheet.own_rows], len(columns)):
        for first in range(0, (values[at] < 0) * tables.nodes * sheet.plans, sheet.plans):
            lead_group, lead = place_of(first)
            for other in range(first + 1, first + sheet.plans):  # every plan brings the total along
                group, lane = place_of(other)
                reduced[group, columns[at], lane] = reduced[lead_group, columns[at], lead]
    for first in range(0, tables.figures.shape[1], WIDTH):
        gap = load(tables.figures, GAP, first)
        for column in range(len(sheet.columns)):
            own = load(reduced, column, first)
            total = greater(own, 0)
            for at in range(starts[column], starts[column + 1]):
                total += greater(load(reduced, brought[at], first), 0)
            state = if_less(gap, total, AT_ZERO, if_less(gap, 0 - own, AT_UPPER, FREE))
            known = load(tables.implied, column, first)
            store(tables.implied, column, first, if_less(known, AT_ZERO, state, known))


@inner
@kernel
def _price(sheet: Sheet, tables: Tables, first: int) -> None:
    program, figures = sheet.program, tables.figures
    value, magnitude, paid = double(0), double(0), double(0)
    for row in range(len(program.sides)):
        dual = double(load(tables.dual_image, row, first))
        value += dual * program.sides[row]
        magnitude += greater(dual, 0 - dual) * (1 + abs(program.sides[row]))
    share = load(figures, SHARE_IMAGE, first)
    for column in range(len(program.cost)):
        reduced = less_product(
            share * program.cost[column], program.by_column, column, tables.dual_image, first
        )
        state = load(tables.states, column, first)
        fixed = if_less(state, AT_UPPER, 0, reduced)
        value, magnitude = value + fixed, magnitude + greater(fixed, 0 - fixed)
        paid += double(load(tables.point, column, first)) * program.cost[column]
        store(tables.reduced, column, first, if_less(state, AT_ZERO, reduced, math.inf))
    store(figures, VALUE, first, value)
    store(figures, MAGNITUDE, first, magnitude)
    store(figures, COST, first, paid)


@inner
@kernel
def _gather_own(sheet: Sheet, tables: Tables, first: int) -> None:
    """Where parts add up to a whole, move the least reduced cost of the parts to the whole."""
    (starts, columns, values), gain = sheet.program.by_row, double(0)
    for row in range(sheet.own_rows):
        if sheet.program.ceiling[row] == 0:
            continue
        least, left = double(math.inf), double(load(tables.left, row, first))
        most_units = left
        for at in range(starts[row], starts[row + 1]):
            reduced, value = load(tables.reduced, columns[at], first), double(values[at])
            least = lesser(least, if_less(0, value, reduced, math.inf))
            most_units += if_less(value, 0, if_less(reduced, math.inf, 1, 0), 0)
        moved = if_less(least, math.inf, if_less(1, most_units, greater(least, 0), least), 0)
        moved = if_less(left, 0, 0, moved)
        gain += moved * left
        for at in range(starts[row], starts[row + 1]):
            reduced = load(tables.reduced, columns[at], first)
            store(tables.reduced, columns[at], first, reduced - moved * values[at])
    store(tables.figures, VALUE, first, load(tables.figures, VALUE, first) + gain)


@inner
@kernel
def _gather_shared(sheet: Sheet, tables: Tables) -> None:
    starts, columns, values = sheet.program.by_row
    for row in range(sheet.own_rows, len(starts) - 1):
        for first in range(0, tables.nodes * sheet.plans, sheet.plans):
            least, left = math.inf, 0.0
            for plan in range(sheet.plans):
                group, lane = place_of(first + plan)
                left += tables.left[group, row, lane]
                for at in range(starts[row], starts[row + 1]):
                    if values[at] > 0:
                        least = min(least, tables.reduced[group, columns[at], lane])
            if least < math.inf:
                tables.figures[VALUE, first] += least * left
                for plan in range(sheet.plans):
                    group, lane = place_of(first + plan)
                    for at in range(starts[row], starts[row + 1]):
                        tables.reduced[group, columns[at], lane] -= least * values[at]
