"""Our reading of the published files, held against that of each solver."""

from dataclasses import replace
from math import inf
from pathlib import Path

import gurobipy
import highspy
import numpy as np
import pyscipopt
import pytest
from scipy import sparse

from optbench import milp
from optbench.problems.mip import compression, file_format
from tests.support import or_skip

PATTERNS = ("miplib3/*.gz", "netlib/*.gz", "mps-formats/*/*.mps", "mps-formats/*/*.lp")
BEYOND_LINEAR = {
    *("conic", "share2qp", "spec_sections", "qjh", "semi-continuous", "semi-integer", "semicon1"),
    *("findRoot", "mcf128-4-1", "mcf64-4-1", "pcu_0.01", "pcu_0.1", "sparse2", "tpesc"),
}
"""See test_parts.py."""
MISREAD = {
    "highs": {"comment"},  # takes comments for parts of names
    "scip": {"dD2e"},  # knows no exponent with D
    "gurobi": {"dD2e", "forplan"},  # nor does it, and it loses bounds on names with spaces
}


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(path)
    lp = highs.getLp()
    entries = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
    matrix = sparse.csc_array(entries, (lp.num_row_, lp.num_col_))
    integer = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_]
    columns = (lp.col_cost_, lp.col_lower_, lp.col_upper_, integer or [False] * lp.num_col_)
    objective = (lp.offset_, lp.sense_ == highspy.ObjSense.kMaximize)
    return as_model(lp.col_names_, columns, matrix, (lp.row_lower_, lp.row_upper_), objective)


def by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(path)
    found, constraints = scip.getVars(), scip.getConss()
    positions = {variable.name: at for at, variable in enumerate(found)}
    columns = [
        (x.getObj(), x.getLbOriginal(), x.getUbOriginal(), x.vtype() != "CONTINUOUS") for x in found
    ]
    terms = [scip.getValsLinear(row) for row in constraints]
    entries = (
        [value for row in terms for value in row.values()],
        [positions[name] for row in terms for name in row],
        np.cumsum([0, *map(len, terms)]),
    )
    matrix = sparse.csr_array(entries, (len(terms), len(found)))
    sides = [[*map(side, constraints)] for side in (scip.getLhs, scip.getRhs)]
    objective = (scip.getObjoffset(), scip.getObjectiveSense() == "maximize")
    return as_model([*positions], zip(*columns, strict=True), matrix, sides, objective)


def by_gurobi(path):
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(path, env) as model:
        names, *columns, kinds = map(model.getAttr, ("VarName", "Obj", "LB", "UB", "VType"))
        senses, values = (np.array(model.getAttr(name)) for name in ("Sense", "RHS"))
        sides = np.where(senses == "<", -inf, values), np.where(senses == ">", inf, values)
        columns.append(np.array(kinds) != "C")
        objective = (model.ObjCon, model.ModelSense < 0)
        return as_model(names, columns, model.getA(), sides, objective)


def as_model(names, columns, matrix, sides, objective):
    cost, lower, upper, integer = map(np.array, columns)
    limits = [np.array(part, float) for part in (lower, upper, *sides)]
    lower, upper, *sides = (
        np.where(abs(part) < 1e20, part, np.copysign(inf, part)) for part in limits
    )
    return milp.Model(
        cost, lower, upper, integer, sparse.csr_array(matrix), *sides, *objective, names
    )


def in_order_of(ours, theirs):
    """SCIP sorts its variables, and Gurobi adds one for each range, which goes into the sides."""
    positions = {name.replace(" ", "_"): at for at, name in enumerate(theirs.variable_names)}
    order = [positions.pop(name.replace(" ", "_")) for name in ours.variable_names]
    added = [*positions.values()]
    slack = theirs.matrix[:, added]
    ends = slack @ theirs.lower[added], slack @ theirs.upper[added]
    return replace(
        theirs,
        **{part: getattr(theirs, part)[order] for part in ("cost", "lower", "upper", "integer")},
        matrix=theirs.matrix[:, order],
        row_lower=theirs.row_lower - np.maximum(*ends),
        row_upper=theirs.row_upper - np.minimum(*ends),
    )


def assert_same(ours, theirs, name):
    """Solvers take numbers up to 1e-9 for zero."""
    for part in (
        "cost",
        "lower",
        "upper",
        "integer",
        "row_lower",
        "row_upper",
        "offset",
        "maximise",
    ):
        found, wanted = getattr(ours, part), getattr(theirs, part)
        np.testing.assert_allclose(found, wanted, 1e-12, 1e-9, err_msg=f"{name}: {part}")
    assert np.abs((ours.matrix - theirs.matrix).data).max(initial=0) <= 1e-9, name


@pytest.mark.slow
@pytest.mark.parametrize("pattern", PATTERNS)
def test_the_solvers_read_the_same_model(pattern, data):
    or_skip(data / Path(pattern).parts[0])
    paths = sorted(data.glob(pattern))
    assert paths
    for path in paths:
        name = file_format.without_endings(path.name)
        if name in BEYOND_LINEAR:
            continue
        ours, copy = file_format.read(path), Path("copy.lp" if path.suffix == ".lp" else "copy.mps")
        copy.write_bytes(compression.unpacked(path))
        for solver, read in {"highs": by_highs, "scip": by_scip, "gurobi": by_gurobi}.items():
            if name not in MISREAD[solver]:
                theirs = read(str(copy))
                assert_same(ours, in_order_of(ours, theirs), f"{name} by {solver}")
                assert solver != "highs" or theirs.variable_names == ours.variable_names
