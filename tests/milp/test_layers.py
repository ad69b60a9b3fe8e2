"""Models of Pyomo, PuLP, linopy, CVXPY and CP-SAT, each built with the real library."""

import json
import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import optbench
from optbench import milp
from optbench.cli import main
from optbench.errors import UnavailableError
from optbench.milp import layers
from optbench.problems.mip import file_format
from tests.milp.examples import Recorded
from tests.support import ROOT, study_here, write

WEIGHTS, PROFITS, ROOM = [12, 7, 11, 8, 9, 6], [24, 13, 23, 15, 16, 11], 26
# Beside the knapsack: a free variable between 2 - 5 and 4 that is worth -1, and a constant of 3.
OPTIMUM = (
    3
    + 3
    + max(
        np.dot(taken, PROFITS)
        for taken in product((0, 1), repeat=6)
        if np.dot(taken, WEIGHTS) <= ROOM
    )
)


def in_pyomo(flaw=False):
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x, model.free = pyo.Var(range(6), domain=pyo.Binary), pyo.Var()
    model.fixed, model.idle = pyo.Var(initialize=5), pyo.Var(bounds=(2.5, 9), domain=pyo.Integers)
    model.fixed.fix()
    model.room = pyo.Constraint(expr=pyo.sum_product(WEIGHTS, model.x, index=range(6)) <= ROOM)
    model.band = pyo.Constraint(expr=(2, model.free + model.fixed, 9))
    gain = sum(profit * model.x[at] for at, profit in enumerate(PROFITS))
    model.gain = pyo.Objective(expr=gain - model.free + 3, sense=pyo.maximize)
    if flaw:
        model.curved = pyo.Constraint(expr=model.free**2 <= 4)
    return model, lambda value: ([*value(model.x).values()], value(model.free), value(model.idle))


def in_pulp(flaw=False):
    import pulp

    model = pulp.LpProblem("knapsack", pulp.LpMaximize)
    x = [model.add_variable(f"x{at}", cat="Binary") for at in range(6)]
    free, idle = model.add_variable("x0" if flaw else "free"), model.add_variable("idle", 3)
    model += pulp.lpDot(PROFITS, x) - free + 3
    model += pulp.lpDot(WEIGHTS, x) <= ROOM, "room"
    model += free + 5 >= 2
    return model, lambda value: (value(x), value(free + 1) - 1, value(idle))


def in_linopy(flaw=False):
    import linopy
    import pandas as pd

    model, items = linopy.Model(), pd.RangeIndex(7, name="item")
    x = model.add_variables(coords=[items], binary=True, name="x", mask=pd.Series(items < 6, items))
    free, three = model.add_variables(name="free"), model.add_variables(3, 3, name="three")
    model.add_constraints((pd.Series([*WEIGHTS, 0], items) * x).sum() <= ROOM, name="room")
    model.add_constraints(free >= -3)
    gain = (pd.Series([*PROFITS, 0], items) * x).sum() - free + three
    model.add_objective(gain - free * free if flaw else gain, sense="max")
    return model, lambda value: (value(x).sel(item=range(6)).values, value(free), value(three))


def in_cvxpy(flaw=False):
    import cvxpy

    x, free, three = cvxpy.Variable(6, boolean=True), cvxpy.Variable(), cvxpy.Variable(nonneg=True)
    rows = [np.array(WEIGHTS) @ x <= ROOM, cvxpy.abs(free - 0.5) <= 3.5, three == 3]
    rows += [cvxpy.exp(free) <= 4] if flaw else []
    model = cvxpy.Problem(cvxpy.Maximize(np.array(PROFITS) @ x - free + 3), rows)
    return model, lambda value: (value(x), value(free), value(three))


BUILDERS = {"pyomo": in_pyomo, "pulp": in_pulp, "linopy": in_linopy, "cvxpy": in_cvxpy}


@pytest.mark.parametrize("library", BUILDERS)
def test_a_linear_model_goes_to_the_runs_backend(library, backend):
    (model, read), run = BUILDERS[library](), Recorded(backend)

    def decode(value):
        taken, free, three = read(value)
        assert np.dot(taken, WEIGHTS) <= ROOM and three == pytest.approx(3)
        return {"gain": float(np.dot(taken, PROFITS) - free + 3)}

    result = milp.solve_native(run, model, decode)
    assert (result.objective, run.told("bound")[-1]) == pytest.approx((OPTIMUM, OPTIMUM))
    assert run.told("solution")[-1] == {"gain": pytest.approx(OPTIMUM)}
    assert run.notes["translation_seconds"] > 0 and run.notes["repairs"] == 0


@pytest.mark.parametrize("library", BUILDERS)
def test_its_export_has_the_same_optimum(library):
    model = BUILDERS[library]()[0]
    milp.export(layers.translator_of(model)(model).model, "m.lp")
    assert library == "cvxpy" or "room" in Path("m.lp").read_text()
    instance = file_format.read(Path("m.lp"))
    assert milp.solve(instance, "highs").objective == pytest.approx(OPTIMUM)


@pytest.mark.parametrize(
    ("library", "named"),
    [("pyomo", "curved"), ("pulp", "x0"), ("linopy", "quadratic objective"), ("cvxpy", "exp")],
)
def test_what_cannot_be_passed_on_is_refused_by_name(library, named):
    with pytest.raises(UnavailableError, match=named):
        milp.solve_native(Recorded("highs"), BUILDERS[library](flaw=True)[0], dict)


def test_pyomos_ordered_sets_and_impossible_rows_are_not_lost():
    import pyomo.environ as pyo

    model, run = in_pyomo()[0], Recorded("highs")
    model.one = pyo.SOSConstraint(var=model.x, sos=1)
    with pytest.raises(UnavailableError, match="SOSConstraint"):
        milp.solve_native(run, model, dict)
    model.one.deactivate()
    model.never = pyo.Constraint(expr=model.fixed <= 1)
    assert milp.solve_native(run, model, dict).outcome is milp.Outcome.INFEASIBLE


@pytest.mark.parametrize("scale", [1, 0.5])
def test_cpsat_runs_natively_with_integers_that_would_strain_another_solver(scale):
    from ortools.sat.python import cp_model

    model, run = cp_model.CpModel(), Recorded("cpsat", threads=2, seed=3)
    starts = [model.new_int_var(0, 10**9, "") for _ in WEIGHTS]
    flag = model.new_bool_var("flag")
    model.add(flag == 1)
    spans = zip(starts, WEIGHTS, strict=True)
    model.add_no_overlap([model.new_fixed_size_interval_var(*span, "") for span in spans])
    model.maximize(-scale * sum(starts) + 1)
    least = sum(np.cumsum(sorted(WEIGHTS))[:-1])
    result = milp.solve_native(
        run, model, lambda value: {"v": value([sum(starts), ~flag]).tolist()}
    )
    assert result.outcome is milp.Outcome.OPTIMAL and run.told("solution")[-1] == {"v": [least, 0]}
    assert run.told("bound")[-1] == 1 - scale * least
    model.add(starts[0] < 0)
    assert milp.solve_native(run, model, dict).outcome is milp.Outcome.INFEASIBLE
    with pytest.raises(UnavailableError, match="written for cpsat"):
        milp.solve_native(Recorded("highs"), model, dict)


@pytest.mark.slow
@pytest.mark.parametrize("library", ["pulp", "pyomo", "cpsat"])
def test_a_starter_runs(library):
    assert main(["init", "--problem", "--with", library]) == 0
    runs = optbench.load(study_here("study.yaml").parent)
    assert runs.proved.all() and (runs.groupby("case").objective.nunique() == 1).all()
    export = ["export", "knapsack.py", "items5.txt", "--algorithm", "packed_items.py", "-o", "k.lp"]
    assert main(export) == (2 if library == "cpsat" else 0)


@pytest.mark.slow
def test_the_job_shop_of_the_manual():
    page = (ROOT / "docs/guide/job-shop.md").read_text()
    for name, text in re.findall(r"`([\w.]+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL):
        write(name, text)
    assert main(re.search(r"```sh\noptbench (.*)", page)[1].split()) == 0
    runs = optbench.load("results/shop")
    assert runs.proved[runs.kind == "exact"].all() and runs.solved.all() and len(runs) == 24
    assert set(runs.time_limit) == {13, 23}
    assert (
        "Makespans of random job shops" in Path("results/shop/tables/shop-results.tex").read_text()
    )
    record = json.loads(Path(f"results/runs/{runs.id[1]}.json").read_text())
    assert {"gurobi", "cplex", "xpress", "copt"}.isdisjoint(record["versions"])
