"""Indicators, ordered sets, semi-continuous variables and quadratic terms, on every backend."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import gurobipy
import numpy as np
import pyscipopt
import pytest

from optbench import milp
from optbench.errors import UnavailableError
from optbench.milp import ModelBuilder, Options, Outcome
from optbench.milp.backends import BACKENDS
from optbench.milp.extras import Extras, OrderedSet, Products, SideRow
from optbench.milp.numerics.convexity import is_convex, parts_of
from optbench.problems.mip import file_format

SIZE, TOP = 6, 3
POINTS = np.array(list(product(range(2), *[range(TOP + 1)] * (SIZE - 1))), float)
KINDS = ["indicator", "sos1", "sos2", "semi", "convex", "concave", "ball", "hyperbola"]


def drawn(kind, seed):
    """A small integer model with one kind of part, and its optimum by trying every point."""
    rng, every = np.random.default_rng(seed), np.arange(SIZE)
    builder, weights = ModelBuilder(), rng.integers(1, 6, SIZE)
    sign, cost = (-1) ** seed, -rng.integers(1, 20, SIZE).astype(float)
    upper = [1] + [TOP] * (SIZE - 1)
    x = builder.add_variables(SIZE, upper=upper, cost=sign * cost, integer=True)
    builder.add_terms(builder.add_rows(upper=23), x, weights)
    holds, values = POINTS @ weights <= 23, POINTS @ cost
    root = rng.integers(-1, 2, (SIZE, SIZE))
    square = root @ root.T + np.eye(SIZE)
    products = Products.of((i, j, square[i, j]) for i in every for j in every)
    squares = np.einsum("pi,ij,pj->p", POINTS, square, POINTS)
    if kind == "indicator":
        rows = [
            SideRow("on", every[1:4], np.ones(3), "L", 2, switch=0),
            SideRow("off", every[3:], np.ones(3), "E", 4, switch=0, holds_at=0),
        ]
        extras = Extras(rows=tuple(rows))
        holds &= np.where(POINTS[:, 0], POINTS[:, 1:4].sum(1) <= 2, POINTS[:, 3:].sum(1) == 4)
    elif kind.startswith("sos"):
        width, members = int(kind[-1]), rng.permutation(SIZE)[:5]
        extras = Extras(ordered_sets=(OrderedSet(width, members),))
        used = [np.flatnonzero(point[members]) for point in POINTS]
        holds &= [not len(places) or np.ptp(places) < width for places in used]
    elif kind == "semi":
        extras = Extras(thresholds=dict.fromkeys(range(1, SIZE), 3.0))
        holds &= (POINTS[:, 1:] % 3 == 0).all(axis=1)
    elif kind in ("convex", "concave"):
        factor = 0.5 if kind == "convex" else -0.5
        extras, values = Extras(products.times(sign * factor)), values + factor * squares
    elif kind == "ball":
        extras = Extras(rows=(SideRow("q", every[:1], np.ones(1), "L", 30.5, products),))
        holds &= squares + POINTS[:, 0] <= 30.5
    else:
        pair = Products.of([(1, 2, 1.0), (3, 4, 2.0)])
        extras = Extras(rows=(SideRow("q", every[:0], np.ones(0), "E", 5, pair),))
        holds &= POINTS[:, 1] * POINTS[:, 2] + 2 * POINTS[:, 3] * POINTS[:, 4] == 5
    model = replace(builder.build(maximise=sign < 0, offset=2), extras=extras)
    return model, sign * values[holds].min() + 2


@pytest.mark.parametrize("kind", KINDS)
def test_a_backend_gives_the_optimum_or_is_unavailable(any_backend, kind):
    for seed in range(4):
        model, optimum = drawn(kind, seed)
        if not parts_of(model) <= BACKENDS[any_backend].takes:
            with pytest.raises(UnavailableError, match=r"does not take.*scip"):
                milp.solve(model, any_backend)
            continue
        result = milp.solve(model, any_backend, Options(on_solution=lambda _: None))
        assert (result.outcome, result.objective) == (Outcome.OPTIMAL, pytest.approx(optimum))


@pytest.mark.parametrize("cost", [1.0, 1e-9])
def test_the_nearest_point_of_a_disc_is_found_in_any_units(any_backend, cost):
    builder = ModelBuilder()
    builder.add_variables(2, lower=-9, upper=9, cost=[-6 * cost, -8 * cost])
    norm = Products.of([(0, 0, 1.0), (1, 1, 1.0)])
    disc = SideRow("disc", np.empty(0, int), np.empty(0), "L", 4, norm)
    for rows, optimum in (((), -25), ((disc,), -16)):
        model = replace(builder.build(), extras=Extras(norm.times(cost), rows))
        if parts_of(model) <= BACKENDS[any_backend].takes:
            result = milp.solve(model, any_backend)
            assert (result.objective, result.bound) == pytest.approx((cost * optimum,) * 2, 2e-6, 0)
        else:
            with pytest.raises(UnavailableError):
                milp.solve(model, any_backend)


def test_a_saddle_with_a_positive_diagonal_is_not_given_to_a_solver_of_convex_models():
    builder = ModelBuilder()
    builder.add_variables(2, lower=-1, upper=1)
    saddle = Products.of([(0, 0, 1.0), (1, 1, 1.0), (0, 1, 4.0)])
    model = replace(builder.build(), extras=Extras(saddle))
    with pytest.raises(UnavailableError, match="non-convex"):
        milp.solve(model, "highs")
    assert milp.solve(model, "scip").objective == pytest.approx(-2)


def test_convexity_agrees_with_the_eigenvalues():
    rng = np.random.default_rng(0)
    for _ in range(100):
        root = rng.normal(size=(5, rng.integers(1, 6)))
        matrix = root @ root.T - rng.choice([0, 0.01]) * np.eye(5)
        products = Products.of((i, j, matrix[i, j]) for i in range(5) for j in range(5))
        assert is_convex(products) == (np.linalg.eigvalsh(matrix)[0] > -1e-12)


def test_highs_is_unavailable_where_it_would_lower_a_semi_continuous_bound():
    builder = ModelBuilder()
    builder.add_variables(upper=1e6, cost=-1)
    with pytest.raises(UnavailableError, match="100,000"):
        milp.solve(replace(builder.build(), extras=Extras(thresholds={0: 5.0})), "highs")


def test_a_big_m_beside_such_parts_leaves_no_proof():
    model, optimum = drawn("indicator", 0)
    row = SideRow("big", np.array([0, 1]), np.array([1e8, 1.0]), "L", 2e8, switch=0)
    strained = replace(model, extras=Extras(rows=(*model.extras.rows, row)))
    result = milp.solve(strained, "scip")
    assert (result.outcome, result.objective, result.bound) == (Outcome.LIMIT, optimum, None)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("kind", KINDS)
def test_an_exported_model_means_the_same_to_us_and_to_other_readers(kind, suffix):
    for seed in (0, 1):
        model, optimum = drawn(kind, seed)
        milp.export(model, path := Path(f"{seed}{suffix}"))
        assert milp.solve(file_format.read(path), "scip").objective == pytest.approx(optimum)
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(str(path))
        scip.optimize()
        assert scip.getObjVal() == pytest.approx(optimum)
        with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(path), env) as theirs:
            theirs.optimize()
            assert theirs.ObjVal == pytest.approx(optimum)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("writer", ["gurobi", "cplex", "xpress", "copt"])
def test_the_file_that_a_solver_writes_is_read_as_it_is_meant(writer, kind, suffix):
    pytest.importorskip(BACKENDS[writer].package)
    model, optimum = drawn(kind, 0)
    if not parts_of(model) <= BACKENDS[writer].takes:
        pytest.skip("it does not take the model")
    held, name = milp.backends.load(writer).hold(model), str(Path(f"m{suffix}").absolute())
    theirs = next(vars(held)[key] for key in ("_gurobi", "_problem", "_copt") if key in vars(held))
    if writer == "xpress":
        theirs.writeProb(name, "l" * (suffix == ".lp"))
    else:
        theirs.write(name)
    held.discard()
    assert milp.solve(file_format.read(Path(name)), "scip").objective == pytest.approx(optimum)
