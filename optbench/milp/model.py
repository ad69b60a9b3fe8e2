"""A model as arrays, and a builder that takes whole blocks at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from optbench.milp.extras import Extras, Products
from optbench.milp.names import BlockNames, Name

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Shape = int | tuple[int, ...]


@dataclass(frozen=True)
class Model:
    """Optimise ``cost @ x + offset`` with ``row_lower <= matrix @ x <= row_upper``."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    offset: float = 0.0
    maximise: bool = False
    variable_names: Sequence[str] | None = field(default=None, repr=False, compare=False)
    row_names: Sequence[str] | None = field(default=None, repr=False, compare=False)
    """Names serve ``export`` alone."""
    extras: Extras = field(default_factory=Extras, repr=False)

    @property
    def variable_count(self) -> int:
        return len(self.cost)

    @property
    def row_count(self) -> int:
        return len(self.row_lower)

    @property
    def is_linear_program(self) -> bool:
        return not (self.integer.any() or self.extras)

    @property
    def is_continuous(self) -> bool:
        return not (self.integer.any() or self.extras.has_choices)

    @property
    def sign(self) -> float:
        """The factor that turns the objective into one to be minimised."""
        return -1.0 if self.maximise else 1.0

    @property
    def whole_rows(self) -> NDArray[np.bool_]:
        """Which rows have only integer variables, with whole coefficients."""
        data = self.matrix.data
        return self.row_maxima(~self.integer[self.matrix.indices] | (data != np.round(data))) == 0

    def row_maxima(self, amounts: np.ndarray) -> Floats:
        """The largest in each row of amounts that go with ``matrix.data``; 0 for an empty row."""
        maxima, filled = np.zeros(self.row_count), np.flatnonzero(np.diff(self.matrix.indptr))
        maxima[filled] = np.maximum.reduceat(amounts, self.matrix.indptr[filled])
        return maxima

    def relaxed(self) -> "Model":
        return replace(
            self, integer=np.zeros_like(self.integer), extras=self.extras.without_choices()
        )

    def without_objective(self) -> "Model":
        extras = replace(self.extras, quadratic_cost=Products())
        return replace(self, cost=np.zeros_like(self.cost), extras=extras)

    def tangent(self, values: Floats) -> "Model":
        """With the linear objective that touches a quadratic one at this point."""
        if not (squares := self.extras.quadratic_cost):
            return self
        slope = self.cost + squares.hessian(self.variable_count) @ values
        return replace(
            self.without_objective(), cost=slope, offset=self.objective(values) - slope @ values
        )

    def permuted(self, rows: Indices, columns: Indices) -> "Model":
        """The same model with its rows and variables in these orders."""
        places = np.zeros(self.variable_count, np.int64)
        places[columns] = np.arange(len(columns))

        def reordered(names: Sequence[str] | None, order: Indices) -> list[str] | None:
            return None if names is None else [names[at] for at in order.tolist()]

        matrix = self.matrix[rows][:, columns]
        matrix.sort_indices()
        return Model(
            cost=self.cost[columns],
            lower=self.lower[columns],
            upper=self.upper[columns],
            integer=self.integer[columns],
            matrix=matrix,
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
            offset=self.offset,
            maximise=self.maximise,
            variable_names=reordered(self.variable_names, columns),
            row_names=reordered(self.row_names, rows),
            extras=self.extras.renumbered(places),
        )

    def objective(self, values: Floats) -> float:
        return float(
            self.cost @ values + self.offset + self.extras.quadratic_cost.terms(values).sum()
        )

    def exact_objective(self, values: Floats) -> float:
        """Slower, but large terms that cancel swallow no small one."""
        used = np.flatnonzero(values)
        terms = np.append(self.cost[used] * values[used], self.extras.quadratic_cost.terms(values))
        return math.fsum([self.offset, *terms.tolist()]) + 0.0


class ModelBuilder:
    """Variables and rows come back as index arrays; ``add_terms`` broadcasts over them.

    For exported files, ``name="x"`` names a block ``x[0,0]``, ``x[0,1]``, ...; a function in its
    place is called with each entry's indices, and only on export.
    """

    def __init__(self) -> None:
        self._variables: list[Floats] = [np.empty((4, 0))]
        self._rows: list[Floats] = [np.empty((2, 0))]
        self._term_rows: list[Indices] = [np.empty(0, np.int64)]
        self._term_variables: list[Indices] = [np.empty(0, np.int64)]
        self._coefficients: list[Floats] = [np.empty(0)]
        self._variable_names: list[tuple[Name, tuple[int, ...]]] = []
        self._row_names: list[tuple[Name, tuple[int, ...]]] = []
        self.variable_count = 0
        self.row_count = 0

    def add_variables(
        self,
        shape: Shape = (),
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        cost: ArrayLike = 0.0,
        integer: ArrayLike = False,
        name: Name = None,
    ) -> Indices:
        self._variables.append(_block(shape, cost, lower, upper, integer))
        first = self.variable_count
        self.variable_count += self._variables[-1].shape[1]
        variables = np.arange(first, self.variable_count).reshape(shape)
        self._variable_names.append((name, variables.shape))
        return variables

    def add_binaries(
        self, shape: Shape = (), *, cost: ArrayLike = 0.0, name: Name = None
    ) -> Indices:
        return self.add_variables(shape, upper=1.0, cost=cost, integer=True, name=name)

    def add_rows(
        self,
        shape: Shape = (),
        *,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        name: Name = None,
    ) -> Indices:
        self._rows.append(_block(shape, lower, upper))
        first = self.row_count
        self.row_count += self._rows[-1].shape[1]
        rows = np.arange(first, self.row_count).reshape(shape)
        self._row_names.append((name, rows.shape))
        return rows

    def add_equations(
        self, shape: Shape = (), value: ArrayLike = 0.0, *, name: Name = None
    ) -> Indices:
        return self.add_rows(shape, lower=value, upper=value, name=name)

    def add_terms(
        self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1.0
    ) -> None:
        """Add ``coefficient * variable`` to each row; repeated pairs add up."""
        parts = np.broadcast_arrays(
            np.asarray(rows, np.int64),
            np.asarray(variables, np.int64),
            np.asarray(coefficients, np.float64),
        )
        self._term_rows.append(parts[0].flatten())
        self._term_variables.append(parts[1].flatten())
        self._coefficients.append(parts[2].flatten())

    def build(self, *, maximise: bool = False, offset: float = 0.0) -> Model:
        cost, lower, upper, integer = np.concatenate(self._variables, axis=1)
        row_lower, row_upper = np.concatenate(self._rows, axis=1)
        positions = np.concatenate(self._term_rows), np.concatenate(self._term_variables)
        matrix = sparse.csr_array(
            (np.concatenate(self._coefficients), positions),
            shape=(self.row_count, self.variable_count),
        )
        matrix.eliminate_zeros()
        if not (np.isfinite(matrix.data).all() and np.isfinite(cost).all()):
            raise ValueError("the model has a coefficient that is not finite")
        return Model(
            cost,
            lower,
            upper,
            integer.astype(bool),
            matrix,
            row_lower,
            row_upper,
            offset,
            maximise,
            BlockNames(self._variable_names),
            BlockNames(self._row_names),
        )


def _block(shape: Shape, *attributes: ArrayLike) -> Floats:
    """One flat row per attribute."""
    return np.array([np.broadcast_to(part, shape).ravel() for part in attributes], np.float64)
