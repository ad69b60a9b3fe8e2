"""An integer program that minimises the largest of several costs, and shrinks as it is fixed."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from optbench.kernels import kernel

from ..model.route_arcs import Floats, Indices

FREE, AT_ZERO, AT_UPPER = 0, 1, 2
States = NDArray[np.int8]
Flags = NDArray[np.bool_]
Sparse = tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.float32]]
_LONG = 64
"""Lines of this length or more are not told apart in sorting."""


class Program(NamedTuple):
    """Whole variables from 0 to ``upper``, and rows of small whole numbers."""

    by_row: Sparse
    by_column: Sparse
    sides: Floats
    ceiling: Floats
    """Of a row's multiplier: 0 for an upper limit, infinite for an equation."""
    upper: float
    cost: Floats
    blocks: Indices
    """Where the columns of each cost begin, and where the last end."""
    offsets: Floats
    """The constant of each cost."""


def program_of(
    matrix: sparse.csr_array,
    sides: Floats,
    is_equation: Flags,
    upper: float,
    costs: list[Floats],
    offset: float = 0.0,
) -> Program:
    """Each of ``costs`` covers the next columns of the matrix."""
    by_row, by_column = (
        (part.indptr.astype(np.uint32), part.indices.astype(np.uint32), part.data.astype("f4"))
        for part in (matrix, matrix.tocsc())
    )
    ceiling, blocks = np.where(is_equation, np.inf, 0.0), np.cumsum([0, *map(len, costs)])
    cost, offsets = np.concatenate(costs), np.full(len(costs), offset)
    return Program(by_row, by_column, sides, ceiling, float(upper), cost, blocks, offsets)


def matrix_of(program: Program) -> sparse.csr_array:
    starts, columns, values = program.by_row
    parts = values.astype(float), columns.astype(int), starts.astype(int)
    return sparse.csr_array(parts, shape=(len(program.sides), len(program.cost)))


def restrict(program: Program, states: States) -> tuple[Program, Indices, Indices] | None:
    """What is left, with the columns and rows that it keeps; None if nothing is feasible.

    ``states`` receives the fixings that follow from it.
    """
    sides, binds = np.empty(len(program.sides)), np.empty(len(program.sides), bool)
    if not _propagate(program, states, sides, binds):
        return None
    full = np.flatnonzero(states == AT_UPPER)
    block_of = np.searchsorted(program.blocks, full, side="right") - 1
    paid = program.upper * np.bincount(block_of, program.cost[full], len(program.offsets))
    moved = program._replace(sides=sides, offsets=program.offsets + paid)
    return select(moved, states == FREE, binds, np.array([0, len(binds)]))


def select(
    program: Program, is_kept: Flags, binds: Flags, row_blocks: Indices
) -> tuple[Program, Indices, Indices]:
    """The kept columns and the binding rows, each within its block, and the numbers they had."""
    columns, blocks = _by_length(program.by_column, is_kept, binds, program.blocks)
    rows, _ = _by_length(program.by_row, binds, is_kept, row_blocks)
    left = program._replace(
        by_row=_part(program.by_row, rows, columns, len(is_kept)),
        by_column=_part(program.by_column, columns, rows, len(binds)),
        sides=program.sides[rows],
        ceiling=program.ceiling[rows],
        cost=program.cost[columns],
        blocks=blocks,
    )
    return left, columns, rows


@kernel
def _propagate(program: Program, states: States, sides: Floats, binds: Flags) -> bool:
    """Fix what the rows imply, and give their new sides. False if a row cannot hold."""
    starts, columns, values = program.by_row
    column_starts, rows, column_values = program.by_column
    count = len(sides)
    # How far each row's side lies above its least activity, and below its greatest.
    above, below = np.empty(count), np.empty(count)
    stack, waits, height = np.empty(count, np.int64), np.empty(count, np.bool_), count
    for row in range(count):
        least = most = fixed = 0.0
        for at in range(starts[row], starts[row + 1]):
            term, state = values[at] * program.upper, states[columns[at]]
            least += (state == FREE) * min(term, 0.0)
            most += (state == FREE) * max(term, 0.0)
            fixed += (state == AT_UPPER) * term
        sides[row] = program.sides[row] - fixed
        above[row], below[row] = sides[row] - least, most - sides[row]
        stack[row], waits[row] = row, True
    while height:
        height -= 1
        row = stack[height]
        waits[row], binds[row] = False, below[row] > 0
        is_equation = program.ceiling[row] > 0
        if above[row] < 0 or (is_equation and below[row] < 0):
            return False
        for at in range(starts[row], starts[row + 1]):
            column, value = columns[at], values[at]
            if states[column] != FREE:
                continue
            if abs(value) > above[row]:
                is_zero = value > 0
            elif is_equation and abs(value) > below[row]:
                is_zero = value < 0
            else:
                continue
            states[column] = AT_ZERO if is_zero else AT_UPPER
            for entry in range(column_starts[column], column_starts[column + 1]):
                other, term = rows[entry], column_values[entry] * program.upper
                sides[other] -= 0.0 if is_zero else term
                if is_zero == (term > 0):
                    below[other] -= abs(term)
                else:
                    above[other] -= abs(term)
                if not waits[other]:
                    waits[other], stack[height] = True, other
                    height += 1
    return True


def _by_length(
    matrix: Sparse, kept: Flags, across: Flags, blocks: Indices
) -> tuple[Indices, Indices]:
    """The kept lines, sorted within each block so that loops over them are predictable."""
    lines = np.flatnonzero(kept)
    blocks = np.searchsorted(lines, blocks)
    lengths = _lengths(matrix, lines, across)
    for first, end in pairwise(blocks):
        lines[first:end] = lines[first:end][np.argsort(lengths[first:end], kind="stable")]
    return lines, blocks


@kernel
def _lengths(matrix: Sparse, lines: Indices, across: Flags) -> NDArray[np.uint8]:
    starts, indices, _ = matrix
    lengths = np.empty(len(lines), np.uint8)
    for number, line in enumerate(lines):
        length = 0
        for at in range(starts[line], starts[line + 1]):
            length += across[indices[at]]
        lengths[number] = min(length, _LONG)
    return lengths


def _part(matrix: Sparse, lines: Indices, across: Indices, width: int) -> Sparse:
    numbers = np.full(width, -1, np.int32)
    numbers[across] = np.arange(len(across))
    room = len(matrix[1]) + 1
    part = np.zeros(len(lines) + 1, np.uint32), np.empty(room, np.uint32), np.empty(room, "f4")
    filled = _copy(matrix, lines, numbers, part)
    return part[0], part[1][:filled].copy(), part[2][:filled].copy()


@kernel
def _copy(matrix: Sparse, lines: Indices, numbers: NDArray[np.int32], part: Sparse) -> int:
    starts, indices, values = matrix
    filled = 0
    for number, line in enumerate(lines):
        for at in range(starts[line], starts[line + 1]):
            part[1][filled], part[2][filled] = numbers[indices[at]], values[at]
            filled += numbers[indices[at]] >= 0
        part[0][number + 1] = filled
    return filled
