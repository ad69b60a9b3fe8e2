"""A MILP in the form that the kernels take, and the state of one node."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from optbench.milp.model import Floats, Indices, Model


class Program(NamedTuple):
    """Maximises. A constraint is a row or a variable's range; the first rows are those ranges."""

    starts: Indices
    variables: Indices
    factors: Floats
    cost: Floats
    integer: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats


class Node(NamedTuple):
    """A vertex, given by as many tight constraints as there are free variables."""

    lower: Floats
    upper: Floats
    values: Floats
    free: Indices
    """The variables that the tableau covers. All others are fixed."""
    rows: Indices
    """The constraints that can still be violated."""
    tight: Indices
    sides: Floats
    """1 for a tight constraint at its lower side, -1 at its upper."""
    duals: Floats
    edges: Floats
    """The tableau: how the free variables move as each tight constraint's value rises by 1."""


def scaled_program(model: Model) -> tuple[Program, Floats]:
    """Also returns each variable's unit. All of them must have finite bounds."""
    units = np.where(model.integer, 1.0, _power_of_two(model.upper))
    matrix = sparse.csr_array(model.matrix.multiply(units[None]))
    sizes = _power_of_two(abs(matrix).max(axis=1).toarray().ravel())
    matrix = sparse.csr_array(matrix.multiply(1 / sizes[:, None]))
    matrix = sparse.vstack([sparse.csr_array(sparse.identity(len(units))), matrix], format="csr")
    program = Program(
        matrix.indptr.astype(np.int64),
        matrix.indices.astype(np.int64),
        matrix.data,
        model.cost * units,
        model.integer,
        np.concatenate([model.lower / units, model.row_lower / sizes]),
        np.concatenate([model.upper / units, model.row_upper / sizes]),
    )
    return program, units


def first_node(program: Program, lower: Floats, upper: Floats) -> Node:
    """Each variable at the end of its range that its cost favours."""
    free = np.flatnonzero(lower < upper)
    # Slightly different prices keep the simplex method from stalling. No bound rests on them.
    blur = np.random.default_rng(0).uniform(1e-8, 1e-7, len(upper)) / np.maximum(upper, 1)
    duals = program.cost - blur
    return Node(
        lower.copy(),
        upper.copy(),
        np.where(duals > 0, upper, lower),
        free,
        np.arange(len(program.row_lower)),
        free.copy(),
        np.where(duals[free] > 0, -1.0, 1.0),
        duals[free],
        np.identity(len(free)),
    )


def _power_of_two(sizes: Floats) -> Floats:
    """Scaling by these rounds nothing."""
    return np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1.0))))
