"""Steps of the primal-dual hybrid gradient method for a linear program."""

import math

import numpy as np
from numpy.typing import NDArray

from optbench.kernels import kernel

from .route_arcs import Floats

Sparse = tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]


@kernel
def iterate(
    by_row: Sparse,
    by_column: Sparse,
    cost: Floats,
    upper: Floats,
    sides: Floats,
    ceiling: Floats,
    primal: Floats,
    dual: Floats,
    primal_steps: Floats,
    dual_steps: Floats,
    age: int,
    steps: int,
) -> float:
    """Reflected steps, each drawn towards the last restart (Halpern). Returns the last's length."""
    reflected, length = np.empty(len(cost)), 0.0
    for step in range(age, age + steps):
        pull, length, is_last = 1 / (step + 2), 0.0, step == age + steps - 1
        starts, indices, values = by_column
        for column in range(len(cost)):
            reduced, old = cost[column], primal[0, column]
            for at in range(starts[column], starts[column + 1]):
                reduced -= values[at] * dual[0, indices[at]]
            new = min(max(old - primal_steps[column] * reduced, 0.0), upper[column])
            reflected[column] = 2 * new - old
            primal[0, column] = (1 - pull) * (2 * new - old) + pull * primal[2, column]
            if is_last:
                primal[1, column] = new
                length += (new - old) ** 2 / primal_steps[column]
        starts, indices, values = by_row
        for row in range(len(sides)):
            slack, old = sides[row], dual[0, row]
            for at in range(starts[row], starts[row + 1]):
                slack -= values[at] * reflected[indices[at]]
            new = min(old + dual_steps[row] * slack, ceiling[row])
            dual[0, row] = (1 - pull) * (2 * new - old) + pull * dual[2, row]
            if is_last:
                dual[1, row] = new
                length += (new - old) ** 2 / dual_steps[row]
    return math.sqrt(length)
