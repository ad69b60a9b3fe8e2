"""What any multipliers of a program prove: a bound, and values that no good point can avoid."""

import math

import numpy as np

from optbench.kernels import borrowing, inner, kernel

from ..model.route_arcs import Floats
from .primal_dual import multiply
from .program import AT_UPPER, AT_ZERO, FREE, Program, States

_SWEEPS = 2


@kernel
def rounding(terms: int) -> float:
    """The most that floats can lose of the summed magnitudes in a bound of so many terms.

    Each addition may lose half an ulp, and the constant covers the work on each term.
    """
    return 1e-13 + terms * 2.0**-53


@borrowing
@kernel
def evaluate(program: Program, duals: Floats, reduced: Floats) -> float:
    """Returns the bound, and leaves the reduced costs that go with it in ``reduced``."""
    rows, bound, magnitude = len(program.sides), 0.0, 0.0
    multiply(program.by_column, duals, reduced, 0, len(reduced))
    for row in range(rows):
        bound += duals[row] * program.sides[row]
        magnitude += abs(duals[row]) * (program.upper + abs(program.sides[row]))
    for block in range(len(program.offsets)):
        share = duals[rows + block]
        bound += share * program.offsets[block]
        magnitude += abs(program.offsets[block])
        for column in range(program.blocks[block], program.blocks[block + 1]):
            reduced[column] = share * program.cost[column] - reduced[column]
    for _ in range(_SWEEPS):
        bound += _gather(program, reduced)
    shortfall = 0.0
    for cost in reduced:
        shortfall -= min(cost, 0.0) * program.upper
    return bound - shortfall - rounding(rows + len(reduced)) * (magnitude + shortfall + abs(bound))


@inner
@kernel
def _gather(program: Program, reduced: Floats) -> float:
    """Where parts add up to a whole, move the least reduced cost of the parts to the whole.

    That changes the multiplier of the equation, and returns what its side adds to the bound.
    """
    starts, columns, values = program.by_row
    gain = 0.0
    for row in range(len(program.sides)):
        if program.ceiling[row] == 0 or program.sides[row] < 0:
            continue
        least, most_units = math.inf, program.sides[row]
        for at in range(starts[row], starts[row + 1]):
            least = min(least, reduced[columns[at]] if values[at] > 0 else math.inf)
            most_units += (values[at] < 0) * program.upper
        if 0 < least < math.inf or (least < 0 and most_units <= program.upper):
            gain += least * program.sides[row]
            for at in range(starts[row], starts[row + 1]):
                reduced[columns[at]] -= least * values[at]
    return gain


@kernel
def fix_beyond(program: Program, reduced: Floats, gap: float, states: States) -> None:
    """Fix each variable whose other values would raise the bound by more than ``gap``.

    A variable in use brings along every whole that it is a part of, so their reduced costs add up.
    """
    starts, wholes = wholes_of(program)
    seen, stack = np.empty(len(reduced), np.int32), np.empty(len(reduced), np.uint32)
    for column in range(len(reduced)):
        seen[column] = -1
    for column in range(len(reduced)):
        total, height = 0.0, 1
        stack[0], seen[column] = column, column
        while height and total <= gap:
            height -= 1
            used = stack[height]
            total += max(reduced[used], 0.0)
            for at in range(starts[used], starts[used + 1]):
                if seen[wholes[at]] != column:
                    seen[wholes[at]], stack[height] = column, wholes[at]
                    height += 1
        states[column] = AT_ZERO if total > gap else AT_UPPER if -reduced[column] > gap else FREE


@kernel
def wholes_of(program: Program) -> tuple[np.ndarray, np.ndarray]:
    """By column, the columns that some row makes positive along with it."""
    starts, columns, values = program.by_row
    whole = np.empty(len(program.sides), np.int32)
    for row in range(len(whole)):
        negatives = 0
        for at in range(starts[row], starts[row + 1]):
            if values[at] < 0:
                negatives, whole[row] = negatives + 1, columns[at]
        if negatives != 1 or program.sides[row] != 0:
            whole[row] = -1
    starts, rows, values = program.by_column
    firsts, wholes = np.empty(len(starts), np.uint32), np.empty(len(rows), np.uint32)
    firsts[0] = filled = 0
    for column in range(len(starts) - 1):
        for at in range(starts[column], starts[column + 1]):
            wholes[filled] = whole[rows[at]]
            filled += values[at] > 0 and whole[rows[at]] >= 0
        firsts[column + 1] = filled
    return firsts, wholes
