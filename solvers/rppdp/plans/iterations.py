"""The steps of ``primal_dual`` for all lanes at once, in single precision.

No proof rests on them: ``evaluation`` takes whatever multipliers they leave.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import borrowing, inlined, inner, kernel

from ..bounds.crew import LEADER, NO_PART, Board, first_line, first_part, next_part
from ..bounds.primal_dual import IDLE_WEIGHT, ROW_STEP, project
from ..bounds.program import AT_UPPER, AT_ZERO, Sparse, States
from ..model.route_arcs import Floats
from .lanes import WIDTH, Lanes, greater, if_less, lesser, like, load, single, store
from .sheet import Sheet, Singles
from .tables import (
    AGE,
    COST,
    COST_LENGTH,
    RESTARTS,
    SHARE,
    SHARE_ANCHOR,
    SHARE_IMAGE,
    SHARE_STEP,
    WEIGHT,
    Tables,
)

_SHORT = 8
"""Entries that get straight code: a loop takes longer to set up than most lines do."""


@borrowing
@kernel
def prepare(sheet: Sheet, tables: Tables, point: Singles, duals: Singles) -> None:
    """Start every node, whose states are filled in, from this point and these multipliers."""
    program, steps = sheet.program, tables.dual_steps
    starts, columns, values = program.by_row
    _repeat(point, tables.point, tables.nodes)
    _repeat(duals, tables.duals, tables.nodes)
    for first in range(0, tables.figures.shape[1], WIDTH):
        for column in range(len(point)):
            state = load(tables.states, column, first)
            value = if_less(state, AT_ZERO, load(tables.point, column, first), state - AT_ZERO)
            store(tables.implied, column, first, state)
            store(tables.point, column, first, value)
            store(tables.reflected, column, first, value)
            store(tables.point_anchor, column, first, value)
        for row in range(len(duals)):
            weight, most, left = single(0), single(0), single(program.sides[row])
            for at in range(starts[row], starts[row + 1]):
                state = load(tables.states, columns[at], first)
                free = if_less(state, AT_ZERO, values[at], 0)
                weight, most = weight + greater(free, 0 - free), most + greater(free, 0)
                left = left - if_less(state, AT_UPPER, 0, values[at])
            dual = load(tables.duals, row, first)
            if row < sheet.own_rows:
                dual = if_less(left, most, dual, 0)
                weight = if_less(left, most, ROW_STEP / greater(weight, 1), 0)
            store(tables.left, row, first, left)
            store(tables.dual_steps, row, first, weight)
            store(tables.duals, row, first, dual)
            store(tables.dual_anchor, row, first, dual)
            store(tables.dual_image, row, first, dual)
    # Each plan moves a shared multiplier as if the others were like it, and then they average.
    _average(sheet, steps, tables.nodes)
    for first in range(0, tables.figures.shape[1], WIDTH):
        for row in range(sheet.own_rows, len(duals)):
            store(steps, row, first, ROW_STEP / greater(load(steps, row, first), 1 / sheet.plans))


@borrowing
@kernel
def iterate(
    sheet: Sheet, tables: Tables, steps: int, board: Board, costs: Floats, member: int
) -> None:
    """Leaves the images, and the cost of the last step. ``costs`` go by a crew's part and lane."""
    for number in range(1, 2 * steps + 1):
        part, is_last = first_part(board, member, number), number > 2 * steps - 2
        while part != NO_PART:
            matrix = sheet.program.by_column if number % 2 else sheet.program.by_row
            lines = first_line(matrix, part, len(board)), first_line(matrix, part + 1, len(board))
            for first in range(0, costs.shape[1], WIDTH):
                if number % 2:
                    store(costs, part, first, _move_primal(sheet, tables, first, lines, is_last))
                else:
                    _move_dual(sheet, tables, first, lines, is_last)
            part = next_part(board, member, number, part)
        if member == LEADER and not number % 2:
            _average(sheet, tables.duals, tables.nodes)
            _move_shares(sheet, tables, costs)
    if member == LEADER:
        _average(sheet, tables.dual_image, tables.nodes)


@borrowing
@kernel
def restart(sheet: Sheet, tables: Tables) -> None:
    """Restart the lanes that are to, and keep the most that each cost's squared length has been."""
    figures = tables.figures
    for first in range(0, figures.shape[1], WIDTH):
        where, length = single(load(figures, RESTARTS, first)), single(0)
        for column in range(len(sheet.columns)):
            cost, step = sheet.cost_and_step[column, 0], sheet.cost_and_step[column, 1]
            point, old = load(tables.point, column, first), load(tables.point_anchor, column, first)
            point = if_less(where, 0, old, point)
            store(tables.point, column, first, point)
            store(tables.point_anchor, column, first, if_less(0, where, point, old))
            counts = if_less(0, point, 1, IDLE_WEIGHT) * (step * cost * cost)
            length += if_less(load(tables.states, column, first), AT_ZERO, counts, 0)
        old = single(load(figures, COST_LENGTH, first))
        store(figures, COST_LENGTH, first, if_less(0, where, length, greater(length, old)))
        for row in range(len(sheet.program.sides)):
            dual, old = load(tables.dual_image, row, first), load(tables.dual_anchor, row, first)
            dual = if_less(where, 0, old, dual)
            store(tables.dual_image, row, first, dual)
            store(tables.dual_anchor, row, first, if_less(0, where, dual, old))
            old = load(tables.duals, row, first)
            store(tables.duals, row, first, if_less(0, where * where, dual, old))
    for lane in range(figures.shape[1]):
        if figures[RESTARTS, lane]:
            share = figures[SHARE_IMAGE if figures[RESTARTS, lane] > 0 else SHARE_ANCHOR, lane]
            figures[SHARE, lane] = figures[SHARE_ANCHOR, lane] = figures[SHARE_IMAGE, lane] = share
            figures[AGE, lane] = figures[RESTARTS, lane] = 0


@borrowing
@kernel
def put_lanes(stack: NDArray[Any], first: int, table: NDArray[Any]) -> None:
    """For tables of any kind; numpy is slow on rows this short."""
    for plan in range(table.shape[1]):
        group, lane = place_of(first + plan)
        for line in range(len(table)):
            stack[group, line, lane] = table[line, plan]


@borrowing
@kernel
def take_lanes(stack: States, first: int, table: States) -> None:
    for plan in range(table.shape[1]):
        group, lane = place_of(first + plan)
        for line in range(len(table)):
            table[line, plan] = stack[group, line, lane]


@inner
@kernel
def place_of(lane: int) -> tuple[np.uint64, np.uint64]:
    """The table of a stack, and the lane within it."""
    return np.uint64(lane) // np.uint64(WIDTH), np.uint64(lane) % np.uint64(WIDTH)


@inlined
@kernel
def less_product(total: Lanes, matrix: Sparse, line: int, stack: Singles, first: int) -> Lanes:
    """``total`` less the product of a line of the matrix with these lanes, in its precision."""
    starts, indices, values = matrix
    at, end = np.uint64(starts[line]), np.uint64(starts[np.uint64(line) + np.uint64(1)])
    for _ in range(_SHORT):
        if at == end:
            break
        total, at = (
            total - like(total, values[at]) * load(stack, indices[at], first),
            at + np.uint64(1),
        )
    if at != end:
        for rest in range(at, end):
            total = total - like(total, values[rest]) * load(stack, indices[rest], first)
    return total


@inner
@kernel
def _repeat(table: Singles, stack: Singles, times: int) -> None:
    for line in range(len(table)):
        store(stack, line, (len(stack) - 1) * WIDTH, single(0))
    for node in range(times):
        put_lanes(stack, node * table.shape[1], table)


@inner
@kernel
def _move_primal(
    sheet: Sheet, tables: Tables, first: int, lines: tuple[int, int], is_last: bool
) -> Lanes:
    """Returns the cost. The iterate is not kept: it lies between the reflection and the anchor."""
    matrix, figures = sheet.program.by_column, tables.figures
    pull = single(1 / (load(figures, AGE, first) + 1))
    scale, share = single(1 / load(figures, WEIGHT, first)), single(load(figures, SHARE, first))
    total = single(0)
    for column in range(np.uint64(lines[0]), np.uint64(lines[1])):
        cost, step = sheet.cost_and_step[column, 0], sheet.cost_and_step[column, 1]
        slope = less_product(share * cost, matrix, column, tables.duals, first)
        old = load(tables.reflected, column, first)
        old += pull * (load(tables.point_anchor, column, first) - old)
        stride = if_less(load(tables.states, column, first), AT_ZERO, scale * step, 0)
        new = lesser(greater(old - stride * slope, 0), 1)
        store(tables.reflected, column, first, 2 * new - old)
        total += cost * (2 * new - old)
        if is_last:
            store(tables.point, column, first, new)
    return total


@inner
@kernel
def _move_dual(
    sheet: Sheet, tables: Tables, first: int, lines: tuple[int, int], is_last: bool
) -> None:
    matrix, figures = sheet.program.by_row, tables.figures
    pull, weight = single(1 / (load(figures, AGE, first) + 2)), single(load(figures, WEIGHT, first))
    for row in range(np.uint64(lines[0]), np.uint64(lines[1])):
        side = single(sheet.side_and_ceiling[row, 0])
        slack = less_product(side, matrix, row, tables.reflected, first)
        old, step = load(tables.duals, row, first), weight * load(tables.dual_steps, row, first)
        new = lesser(old + step * slack, sheet.side_and_ceiling[row, 1])
        reflected = 2 * new - old
        drawn = reflected + pull * (load(tables.dual_anchor, row, first) - reflected)
        store(tables.duals, row, first, drawn)
        if is_last:
            store(tables.dual_image, row, first, new)


@inner
@kernel
def _move_shares(sheet: Sheet, tables: Tables, costs: Floats) -> None:
    figures = tables.figures
    for first in range(0, figures.shape[1], WIDTH):
        total = load(costs, 0, first)
        for part in range(1, len(costs)):
            total += load(costs, part, first)
        store(figures, COST, first, total)
    for first in range(0, tables.nodes * sheet.plans, sheet.plans):
        for lane in range(first, first + sheet.plans):
            rise = figures[SHARE_STEP, lane] * (figures[COST, lane] - figures[COST, first])
            figures[SHARE_IMAGE, lane] = figures[SHARE, lane] + figures[WEIGHT, lane] * rise
        project(figures[SHARE_IMAGE, first : first + sheet.plans])
        for lane in range(first, first + sheet.plans):
            moved = figures[SHARE_IMAGE, lane] - figures[SHARE, lane]
            reflected, pull = figures[SHARE_IMAGE, lane] + moved, 1 / (figures[AGE, lane] + 2)
            figures[SHARE, lane] = reflected + pull * (figures[SHARE_ANCHOR, lane] - reflected)
            figures[AGE, lane] += 1


@inner
@kernel
def _average(sheet: Sheet, stack: Singles, nodes: int) -> None:
    """Give the plans of each node their mean, in the shared rows."""
    plans, own_rows = sheet.plans, np.uint64(sheet.own_rows)
    for first in range(0, nodes * plans, plans):
        lead_group, lead = place_of(first)
        for other in range(first + 1, first + plans):
            group, lane = place_of(other)
            for row in range(own_rows, np.uint64(stack.shape[1])):
                stack[lead_group, row, lead] += stack[group, row, lane]
        for other in range(first + plans - 1, first - 1, -1):
            group, lane = place_of(other)
            for row in range(own_rows, np.uint64(stack.shape[1])):
                stack[group, row, lane] = stack[lead_group, row, lead] * np.float32(1 / plans)
