"""Steps of the primal-dual hybrid gradient method for the relaxation of a program.

The multipliers of the rows are followed by the shares of the costs, which add up to 1.
"""

import math

import numpy as np

from optbench.kernels import borrowing, inner, kernel, vectorised

from ..model.route_arcs import Floats
from .crew import LEADER, NO_PART, Board, first_line, first_part, next_part
from .program import Program, Sparse

ITERATE, IMAGE, ANCHOR, STEP = range(4)
"""Rows of a state: the iterate, its image under one step, the last restart, the step sizes."""
ROW_STEP, SHARE_STEP = 0.97, 0.3
IDLE_WEIGHT = 0.05
"""What a variable at zero counts for in the length of its cost vector."""


@borrowing
@kernel
def iterate(
    program: Program,
    primal: Floats,
    dual: Floats,
    work: Floats,
    weight: float,
    age: int,
    steps: int,
    board: Board,
    sums: Floats,
    member: int,
) -> float:
    """Reflected steps, each drawn towards the last restart (Halpern). Returns the last's length.

    Each part of a crew sums up the costs, and then its squared length.
    """
    for step in range(steps):
        pull, is_last = 1 / (age + step + 2), step == steps - 1
        for number in range(2 * step + 1, 2 * step + 3):
            part = first_part(board, member, number)
            while part != NO_PART:
                if number % 2:
                    _pass_columns(program, primal, dual, work, weight, pull, is_last, sums, part)
                else:
                    _pass_rows(program, dual, work, weight, pull, is_last, sums, part)
                part = next_part(board, member, number, part)
        if member == LEADER:
            _move_shares(program, dual, weight, pull, is_last, sums)
    length = 0.0
    for part in range(len(sums)):
        length += sums[part, -1]
    return math.sqrt(length)


@borrowing
@kernel
def set_steps(matrix: Sparse, steps: Floats) -> None:
    starts, _, values = matrix
    for line in range(len(starts) - 1):
        total = 0.0
        for at in range(starts[line], starts[line + 1]):
            total += abs(values[at])
        steps[line] = ROW_STEP / max(total, 1.0)


@borrowing
@kernel
def restart(program: Program, primal: Floats, dual: Floats) -> float:
    """Anchor at the image. Returns the ratio of the dual and primal distances covered, or 0."""
    primal_distance, dual_distance, longest = _anchor(primal), _anchor(dual), 1e-3
    for block in range(len(program.offsets)):
        length = 0.0
        for column in range(program.blocks[block], program.blocks[block + 1]):
            weight = 1.0 if primal[IMAGE, column] > 0 else IDLE_WEIGHT
            length += weight * primal[STEP, column] * program.cost[column] ** 2
        longest = max(longest, length)
    for at in range(len(program.sides), dual.shape[1]):
        dual[STEP, at] = SHARE_STEP / longest
    return dual_distance / primal_distance if min(primal_distance, dual_distance) > 1e-7 else 0.0


@inner
@kernel
def multiply(matrix: Sparse, vector: Floats, product: Floats, first: int, last: int) -> None:
    """For the lines from ``first`` up to ``last``."""
    starts, indices, values = matrix
    at = starts[first]
    for line in range(np.uint64(first), np.uint64(last)):
        total, end = 0.0, starts[line + np.uint64(1)]
        while at < end:  # lines are short, and the unrolling of a range would not pay
            total += values[at] * vector[indices[at]]
            at = np.uint32(at + np.uint32(1))
        product[line] = total


@inner
@kernel
def _pass_columns(
    program: Program,
    primal: Floats,
    dual: Floats,
    work: Floats,
    weight: float,
    pull: float,
    is_last: bool,
    sums: Floats,
    part: int,
) -> None:
    matrix, length = program.by_column, 0.0
    first, end = first_line(matrix, part, len(sums)), first_line(matrix, part + 1, len(sums))
    for column in range(first, end * is_last):
        primal[IMAGE, column] = primal[ITERATE, column]
    multiply(matrix, dual[ITERATE], work, first, end)
    for block in range(len(program.offsets)):
        share = dual[ITERATE, len(program.sides) + block]
        span = max(first, program.blocks[block]), min(end, program.blocks[block + 1])
        sums[part, block] = _move_primal(program, primal, work, span, share, 1 / weight, pull)
    for column in range(first, end * is_last):
        old = primal[IMAGE, column]
        primal[IMAGE, column] = new = (work[column] + old) / 2
        length += weight * (new - old) ** 2 / primal[STEP, column]
    sums[part, -1] = length


@inner
@kernel
def _pass_rows(
    program: Program,
    dual: Floats,
    work: Floats,
    weight: float,
    pull: float,
    is_last: bool,
    sums: Floats,
    part: int,
) -> None:
    matrix = program.by_row
    first, end = first_line(matrix, part, len(sums)), first_line(matrix, part + 1, len(sums))
    multiply(matrix, work, dual[IMAGE], first, end)
    _step_dual(program, dual, weight, first, end)
    if is_last:
        sums[part, -1] += _squared_length(dual, weight, first, end)
    _move_dual(dual, pull, first, end)


@inner
@kernel
def _move_shares(
    program: Program, dual: Floats, weight: float, pull: float, is_last: bool, sums: Floats
) -> None:
    rows, end = len(program.sides), dual.shape[1]
    for block in range(len(program.offsets)):
        cost, at = program.offsets[block] - program.offsets[0], rows + block
        for part in range(len(sums)):
            cost += sums[part, block]
        dual[IMAGE, at] = dual[ITERATE, at] + weight * dual[STEP, at] * cost
    project(dual[IMAGE, rows:])
    if is_last:
        sums[LEADER, -1] += _squared_length(dual, weight, rows, end)
    _move_dual(dual, pull, rows, end)


@vectorised
@kernel
def _move_primal(
    program: Program,
    primal: Floats,
    work: Floats,
    span: tuple[int, int],
    share: float,
    scale: float,
    pull: float,
) -> float:
    """Turns ``work`` from the columns' prices into the reflected point, and returns its cost."""
    cost, total = program.cost, 0.0
    for at in range(np.uint64(span[0]), np.uint64(max(span))):
        old, reduced = primal[ITERATE, at], share * cost[at] - work[at]
        new = min(max(old - scale * primal[STEP, at] * reduced, 0.0), program.upper)
        work[at] = reflected = 2 * new - old
        primal[ITERATE, at] = (1 - pull) * reflected + pull * primal[ANCHOR, at]
        total += cost[at] * reflected
    return total


@vectorised
@kernel
def _step_dual(program: Program, dual: Floats, weight: float, first: int, end: int) -> None:
    """Turns the rows' activities, which stand in its place, into the image."""
    sides, ceiling, work = program.sides, program.ceiling, dual[IMAGE]
    for at in range(np.uint64(first), np.uint64(end)):
        moved = dual[ITERATE, at] + weight * dual[STEP, at] * (sides[at] - work[at])
        work[at] = min(moved, ceiling[at])


@inner
@kernel
def _squared_length(dual: Floats, weight: float, first: int, end: int) -> float:
    length = 0.0
    for at in range(first, end):
        length += (dual[IMAGE, at] - dual[ITERATE, at]) ** 2 / (weight * dual[STEP, at])
    return length


@vectorised
@kernel
def _move_dual(dual: Floats, pull: float, first: int, end: int) -> None:
    for at in range(np.uint64(first), np.uint64(end)):
        reflected = 2 * dual[IMAGE, at] - dual[ITERATE, at]
        dual[ITERATE, at] = (1 - pull) * reflected + pull * dual[ANCHOR, at]


@vectorised
@kernel
def _anchor(state: Floats) -> float:
    distance = 0.0
    for at in range(state.shape[1]):
        distance += (state[IMAGE, at] - state[ANCHOR, at]) ** 2 / state[STEP, at]
        state[ITERATE, at] = state[ANCHOR, at] = state[IMAGE, at]
    return math.sqrt(distance)


@inner
@kernel
def project(shares: Floats) -> None:
    """Onto the nearest shares that add up to 1."""
    largest, level = -math.inf, -1.0
    for share in shares:
        largest = max(largest, share)
    for at in range(len(shares)):
        shares[at] -= largest  # keeps the sum exact, however long the step was
    for _ in range(len(shares)):
        total, count = -1.0, 0
        for share in shares:
            if share > level:
                total, count = total + share, count + 1
        level = total / count
    for at in range(len(shares)):
        shares[at] = max(shares[at] - level, 0.0)
