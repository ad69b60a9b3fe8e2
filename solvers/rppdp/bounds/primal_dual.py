"""Steps of the primal-dual hybrid gradient method for the relaxation of a program.

The multipliers of the rows are followed by the shares of the costs, which add up to 1.
"""

import math

import numpy as np

from optbench.kernels import kernel

from ..heuristic.compilation import borrowing, inner, vectorised
from ..model.route_arcs import Floats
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
) -> float:
    """Reflected steps, each drawn towards the last restart (Halpern). Returns the last's length."""
    rows, image, length = len(program.sides), dual[IMAGE], 0.0
    for step in range(age, age + steps):
        pull, is_last = 1 / (step + 2), step == age + steps - 1
        if is_last:
            for column in range(len(work)):
                primal[IMAGE, column] = primal[ITERATE, column]
        multiply(program.by_column, dual[ITERATE], work)
        for block in range(len(program.offsets)):
            share = dual[ITERATE, rows + block]
            cost = _move_primal(program, primal, work, block, share, 1 / weight, pull)
            cost += program.offsets[block] - program.offsets[0]
            image[rows + block] = share + weight * dual[STEP, rows + block] * cost
        project(image[rows:])
        multiply(program.by_row, work, image)
        _step_dual(program, dual, image, weight)
        if is_last:
            for column in range(len(work)):
                old = primal[IMAGE, column]
                primal[IMAGE, column] = new = (work[column] + old) / 2
                length += weight * (new - old) ** 2 / primal[STEP, column]
            for row in range(len(image)):
                length += (image[row] - dual[ITERATE, row]) ** 2 / (weight * dual[STEP, row])
        _move_dual(dual, image, pull)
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
def multiply(matrix: Sparse, vector: Floats, product: Floats) -> None:
    starts, indices, values = matrix
    at = np.uint32(0)
    for line in range(len(starts) - 1):
        total, end = 0.0, starts[line + 1]
        while at < end:  # lines are short, and the unrolling of a range would not pay
            total += values[at] * vector[indices[at]]
            at = np.uint32(at + np.uint32(1))
        product[line] = total


@vectorised
@kernel
def _move_primal(
    program: Program,
    primal: Floats,
    work: Floats,
    block: int,
    share: float,
    scale: float,
    pull: float,
) -> float:
    """Turns ``work`` from the columns' prices into the reflected point, and returns its cost."""
    cost, total = program.cost, 0.0
    for at in range(np.uint64(program.blocks[block]), np.uint64(program.blocks[block + 1])):
        old, reduced = primal[ITERATE, at], share * cost[at] - work[at]
        new = min(max(old - scale * primal[STEP, at] * reduced, 0.0), program.upper)
        work[at] = reflected = 2 * new - old
        primal[ITERATE, at] = (1 - pull) * reflected + pull * primal[ANCHOR, at]
        total += cost[at] * reflected
    return total


@vectorised
@kernel
def _step_dual(program: Program, dual: Floats, work: Floats, weight: float) -> None:
    """Turns ``work`` from the rows' activities into the image."""
    sides, ceiling = program.sides, program.ceiling
    for at in range(len(sides)):
        moved = dual[ITERATE, at] + weight * dual[STEP, at] * (sides[at] - work[at])
        work[at] = min(moved, ceiling[at])


@vectorised
@kernel
def _move_dual(dual: Floats, image: Floats, pull: float) -> None:
    for at in range(len(image)):
        reflected = 2 * image[at] - dual[ITERATE, at]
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
