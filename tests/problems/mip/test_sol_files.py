"""Solution files of other solvers: in ``check``, from executables, and in the export."""

import gzip
import shutil
from pathlib import Path

import pytest

import optbench
from optbench.cli import main
from optbench.errors import InputError, InvalidSolutionError
from tests.problems.mip.examples import OPTIMUM, PLAN, bounds, one_variable
from tests.support import write
from tests.test_docs import blocks

FILES = {
    "miplib": "=obj= 21.5\nx[1] 4\ny 1.5\n",
    "gurobi": "# Solution for model PLAN\r\n# Objective value = 21.5\r\nx[1] 4\r\ny 1.5e0\r\n",
    "scip": "solution status: optimal solution found\nobjective value:   21.5\n"
    "x[1]    4 \t(obj:5)\ny    1.5 \t(obj:1)\n",
    "cbc": "Optimal - objective value -21.50000000\n   0 x[1]   4   5\n**   1 y   1.5   0\n",
    "json": '{"values": {"x[1]": 4, "y": 1.5}}',
}
CBC_WITHOUT_SOLUTION = (
    "Stopped on time (no integer solution - continuous used) - objective value 1\n0 y 9 0\n"
)


@pytest.fixture(autouse=True)
def plan(isolated):
    write("plan.mps", PLAN)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("solver", [name for name in FILES if name != "json"])
def test_check_takes_each_solvers_file(solver, pack):
    Path("a.sol").write_bytes(pack(FILES[solver].encode()))
    assert optbench.check("mip", "plan.mps", "a.sol").objective == OPTIMUM


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("=obj= 30\nx[1] 4\n", InvalidSolutionError, "states 30, but its solution gives 20"),
        ("=infeas=\n", InvalidSolutionError, "holds none"),
        ("x[1] 5\n", InvalidSolutionError, "row: 'wood'"),
        ("x[1] 4\ny 1,5\n", InputError, "line 2: '1,5' is not a finite number"),
        ("x[1] 4\nx[1] 3\n", InputError, "line 2: .* twice"),
        ("x[1] 4\ny\n", InputError, "line 2: expected a variable and its value"),
    ],
)
def test_a_flawed_file_is_refused(text, error, cause):
    with pytest.raises(error, match=cause):
        optbench.check("mip", "plan.mps", write("a.sol", text))


@pytest.mark.slow
def test_the_exported_file_passes_the_check():
    assert main(["solve", "mip", "plan.mps", "--export", "out"]) == 0
    assert Path("out/solution.sol").read_text() == "=obj= 21.5\nx[1] 4.0\ny 1.5\n"
    assert main(["check", "mip", "plan.mps", "out/solution.sol"]) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("answer", "then", "status", "objective"),
    [
        (FILES["miplib"], "", "feasible", OPTIMUM),
        (FILES["json"], "", "feasible", OPTIMUM),
        (FILES["scip"], "", "optimal", OPTIMUM),
        (FILES["scip"], "exec sleep 60", "feasible", OPTIMUM),
        ("=obj= 21.5\nx[1] 4\ny", "exec sleep 60", "no_solution", None),
        ("=obj= 21.5\nx[1] 4\ny", "", "invalid", None),
        ("x[1] 5\n", "", "invalid", None),
        ("=infeas=\n", "", "no_solution", None),
        (CBC_WITHOUT_SOLUTION, "", "no_solution", None),
    ],
)
def test_an_executable_answers_with_one(answer, then, status, objective):
    source = write("answer", answer).absolute()
    write("solver.sh", f'#!/bin/sh\ncp "{source}" "$2"\n{then}\n').chmod(0o755)
    record = optbench.solve(
        "mip", "plan.mps", algorithm="./solver.sh", time_limit=2 if then else 30
    )
    assert (record.status, record.objective) == (status, objective), record.reason


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cbc"), reason="needs CBC: apt install coinor-cbc")
@pytest.mark.parametrize(
    ("model", "status", "objective"),
    [
        (PLAN, "optimal", OPTIMUM),
        (
            PLAN.replace("x[1]", "chairs[oak,2]").replace("wood", "wood_in_stock"),
            "optimal",
            OPTIMUM,
        ),
        (one_variable(x="x 1", rows=["L cap 1"], sides=["7D1"]), "optimal", -70),
        (one_variable(integer=True, tail=bounds(("LO", 8))), "infeasible", None),
    ],
)
def test_cbc_as_the_manual_shows_it(model, status, objective):
    write("cbc.yaml", blocks("docs/problems/mip.md", "yaml")[0])
    record = optbench.solve("mip", write("model.mps", model), algorithm="cbc.yaml")
    assert (record.status, record.objective) == (status, objective), record.reason
