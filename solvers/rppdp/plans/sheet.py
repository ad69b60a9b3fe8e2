"""The program of one plan, which all plans share, and what its rows imply for their variables."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import inlined, kernel

from ..bounds.primal_dual import set_steps
from ..bounds.program import AT_UPPER, AT_ZERO, FREE, Flags, Program, States, select
from ..bounds.reduced_costs import wholes_of
from ..model.route_arcs import Indices

Singles = NDArray[np.float32]
Lists = tuple[NDArray[np.uint32], NDArray[np.uint32]]
_MOST_BROUGHT = 16


class Sheet(NamedTuple):
    """Variables are 0 or 1, and their states go by column and plan.

    The rows from ``own_rows`` on hold for the sum of the plans. Each is an equation between a
    vertex's column and its total, a column that only the first plan has.
    """

    program: Program
    unit: float
    """Of its costs, but not of its offset: a power of 2 that keeps them near 1."""
    own_rows: int
    plans: int
    columns: Indices
    """The numbers that the columns had at first."""
    cost_and_step: Singles
    side_and_ceiling: Singles
    """By column and by row, as the iterations read them."""
    brought: Lists
    """By column, all others that are in use whenever it is."""


def sheet_of(program: Program, unit: float, own_rows: int, plans: int, columns: Indices) -> Sheet:
    steps = np.empty(len(columns))
    set_steps(program.by_column, steps)
    by_column, by_row = (
        np.stack(pair, axis=1, dtype=np.float32)
        for pair in ((program.cost, steps), (program.sides, program.ceiling))
    )
    brought = _closure(*wholes_of(program))
    return Sheet(program, unit, own_rows, plans, columns, by_column, by_row, brought)


def narrowed(sheet: Sheet, states: States, is_live: Flags) -> tuple[Sheet, Indices, Indices]:
    """With the live columns and the rows that still bind, and the numbers that both had."""
    binds = _binds(sheet, states)
    blocks = np.array([0, sheet.own_rows, len(binds)])
    program, columns, rows = select(sheet.program, is_live, binds, blocks)
    own_rows, numbers = int(binds[: sheet.own_rows].sum()), sheet.columns[columns]
    return sheet_of(program, sheet.unit, own_rows, sheet.plans, numbers), columns, rows


@kernel
def propagate(sheet: Sheet, states: States, wanted: States, all_rows: bool) -> bool:
    """Add the fixings of ``wanted`` and what they imply to ``states``. False if a row cannot hold.

    Unless ``all_rows`` are to be looked at, ``states`` must hold what it implies itself.
    """
    program, plans = sheet.program, sheet.plans
    (starts, columns, values), (column_starts, rows, _) = program.by_row, program.by_column
    room = len(program.sides) * plans + 1
    queue, waits = np.empty(room, np.uint32), np.zeros(room, np.bool_)
    head = tail = 0

    def enqueue(row: int, plan: int, tail: int) -> int:
        task = row * plans + (plan if row < sheet.own_rows else 0)
        if waits[task]:
            return tail
        waits[task], queue[tail] = True, task
        return tail + 1 if tail + 1 < room else 0

    for row in range(len(program.sides) * all_rows):
        for plan in range(plans):
            tail = enqueue(row, plan, tail)
    for column in range(len(states)):
        for plan in range(plans):
            if states[column, plan] == FREE and wanted[column, plan] != FREE:
                states[column, plan] = wanted[column, plan]
                for entry in range(column_starts[column], column_starts[column + 1]):
                    tail = enqueue(rows[entry], plan, tail)
    while head != tail:
        task, head = queue[head], head + 1 if head + 1 < room else 0
        row = int(np.int64(task // np.uint32(plans)))
        waits[task], first = False, int(np.int64(task)) - row * plans
        end = first + 1 if row < sheet.own_rows else plans
        least, most, largest = _activity(program, states, row, first, end)
        above = program.sides[row] - least
        below = most - program.sides[row] if program.ceiling[row] > 0 else np.inf
        if min(above, below) < 0:
            return False
        if largest <= min(above, below):
            continue
        for plan in range(first, end):
            for at in range(starts[row], starts[row + 1]):
                column, value = columns[at], values[at]
                if states[column, plan] == FREE and abs(value) > min(above, below):
                    is_zero = (value > 0) == (abs(value) > above)
                    states[column, plan] = AT_ZERO if is_zero else AT_UPPER
                    for entry in range(column_starts[column], column_starts[column + 1]):
                        tail = enqueue(rows[entry], plan, tail)
    return True


@kernel
def live_columns(states: States) -> Flags:
    """Those that some plan may use."""
    is_live = np.zeros(len(states), np.bool_)
    for column in range(len(states)):
        for plan in range(states.shape[1]):
            is_live[column] |= states[column, plan] != AT_ZERO
    return is_live


@kernel
def _binds(sheet: Sheet, states: States) -> Flags:
    program, binds = sheet.program, np.zeros(len(sheet.program.sides), np.bool_)
    for row in range(len(binds)):
        together = 1 if row < sheet.own_rows else sheet.plans
        for first in range(0, sheet.plans, together):
            if _activity(program, states, row, first, first + together)[1] > program.sides[row]:
                binds[row] = True
                break
    return binds


@inlined
@kernel
def _activity(
    program: Program, states: States, row: int, first: int, end: int
) -> tuple[float, float, float]:
    """The least and the most of a row's sum over these plans, and its largest free term."""
    starts, columns, values = program.by_row
    least = most = largest = 0.0
    for plan in range(first, end):
        for at in range(starts[row], starts[row + 1]):
            value, state = values[at], states[columns[at], plan]
            free, fixed = value * (state == FREE), value * (state == AT_UPPER)
            least, most = least + fixed + min(free, 0.0), most + fixed + max(free, 0.0)
            largest = max(largest, abs(free))
    return least, most, largest


@kernel
def _closure(starts: NDArray[np.uint32], wholes: NDArray[np.uint32]) -> Lists:
    """By column, its wholes, theirs and so on, as far as ``_MOST_BROUGHT``."""
    count = len(starts) - 1
    firsts, found = np.zeros(count + 1, np.uint32), np.empty(count * _MOST_BROUGHT, np.uint32)
    seen, filled = np.zeros(count, np.int64), 0
    for column in range(count):
        seen[column], part, done, end = column + 1, column, filled, filled + _MOST_BROUGHT
        while True:
            for at in range(starts[part], starts[part + 1]):
                if seen[wholes[at]] != column + 1 and filled < end:
                    seen[wholes[at]], found[filled] = column + 1, wholes[at]
                    filled += 1
            if done == filled:
                break
            part, done = int(np.int64(found[done])), done + 1
        firsts[column + 1] = filled
    return firsts, found[:filled].copy()
