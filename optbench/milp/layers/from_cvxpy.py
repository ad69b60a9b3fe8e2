"""CVXPY's problems, through the matrices that it makes for SciPy."""

from functools import partial
from typing import Any

import cvxpy
import numpy as np
from cvxpy.reductions.solution import Solution
from scipy import sparse

from optbench.milp.layers.translation import Reader, Translation, refusal
from optbench.milp.model import Floats, Model


def translate(problem: cvxpy.Problem) -> Translation:
    try:
        data, chain, inverses = problem.get_problem_data(cvxpy.SCIPY)
    except (cvxpy.SolverError, cvxpy.DCPError, cvxpy.error.ParameterError) as error:
        raise refusal("CVXPY", _first_nonlinear(problem) or error) from None
    count, sign = len(data["c"]), -1 if isinstance(problem.objective, cvxpy.Maximize) else 1
    places = np.arange(count)
    is_binary, is_integer = (np.isin(places, data[f"{k}_vars_idx"]) for k in ("bool", "int"))

    def given(key: str, otherwise: Any) -> Any:
        return otherwise if data.get(key) is None else data[key]

    lower, upper = given("lower_bounds", -np.inf), given("upper_bounds", np.inf)
    no_rows, no_sides = sparse.csr_array((0, count)), np.empty(0)
    equal, at_most = given("b", no_sides), given("h", no_sides)
    model = Model(
        sign * np.array(data["c"], np.float64),
        np.where(is_binary, np.maximum(lower, 0.0), lower),
        np.where(is_binary, np.minimum(upper, 1.0), upper),
        is_binary | is_integer,
        sparse.csr_array(sparse.vstack([given("A", no_rows), given("G", no_rows)])),
        np.append(equal, np.full(len(at_most), -np.inf)),
        np.append(equal, at_most),
        sign * float(inverses[-1][cvxpy.settings.OFFSET]),
        sign < 0,
    )
    return Translation(model, partial(_reader, problem, chain, inverses))


def _first_nonlinear(problem: cvxpy.Problem) -> str | None:
    for part in (problem.objective, *problem.constraints):
        if not (part.is_dcp() and all(side.is_pwl() for side in part.args)):
            return f"'{part}' is not linear"
    return None


def _reader(problem: cvxpy.Problem, chain: Any, inverses: list[Any], values: Floats) -> Reader:
    """Give the problem's variables these values, by undoing its reductions."""
    stacked = {inverses[-1][chain.solver.VAR_ID]: values}
    solution = Solution(cvxpy.OPTIMAL, 0.0, stacked, {}, {})
    for reduction, inverse in zip(chain.reductions[-2::-1], inverses[-2::-1], strict=True):
        solution = reduction.invert(solution, inverse)
    problem.unpack(solution)
    return _value


def _value(thing: Any) -> Any:
    if not isinstance(thing, cvxpy.Expression):
        return None
    if thing.value is None:
        raise TypeError(f"'{thing}' has a variable that is no part of the problem")
    return np.array(thing.value) if thing.ndim else float(thing.value)
