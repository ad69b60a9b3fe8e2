"""A linear program that grows and changes between solves, each of which starts from the last."""

import importlib
import math
import re
from collections.abc import Mapping
from typing import Any, Protocol

from scipy import sparse

from optbench.milp import backends
from optbench.milp.incremental_scaling import ScaledLp
from optbench.milp.model import Floats, Indices
from optbench.milp.options import Result

_STEERING = {
    "gurobi": "Presolve|ScaleFlag|SimplexPricing|NormAdjust|NumericFocus|Quad|Sifting|LPWarmStart",
    "highs": r"presolve|simplex_(scale|crash|price|(primal|dual)_edge_weight)_strategy",
    "scip": "lp/(scaling|presolving)",
}
"""The native options that change the way to an optimum, but not what counts as one."""


class IncrementalLp(Protocol):
    """Minimises. Columns and rows are numbered in the order in which they were added."""

    def add_columns(self, cost: Floats, entries: sparse.csc_array) -> None:
        """Variables from 0 upwards; ``entries`` has a row for each row so far."""

    def add_rows(self, lower: Floats, upper: Floats, entries: sparse.csr_array) -> None:
        """Each row is an equation or has one finite side; ``entries`` spans all columns."""

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None: ...

    def set_cost(self, column: int, cost: float) -> None: ...

    def solve(self, time_limit: float = math.inf, *, primal: bool = False) -> Result:
        """Values, objective and duals if optimal. The program must not be unbounded.

        The primal simplex method suits new columns, the dual one new rows and bounds.
        """


def incremental_lp(
    backend: str, seed: int = 0, threads: int = 1, options: Mapping[str, Any] | None = None
) -> IncrementalLp:
    """An empty program, scaled to its data. Raises UnavailableError as ``solve`` does.

    Of a run's native ``options`` it takes those that steer the simplex method.
    """
    backends.load(backend)
    module = importlib.import_module(f"{backends.__name__}.incremental_{backend}")
    lp = module.Lp(seed, threads)
    for name, value in (options or {}).items():
        if re.fullmatch(_STEERING[backend], name):
            lp.set_option(name, value)
    return ScaledLp(lp)
