"""What is particular to the backends that optbench is installed without, and to plugins."""

import json
import os

import numpy as np
import pytest

from optbench import milp
from optbench.errors import InputError, UnavailableError
from optbench.milp import ModelBuilder, Outcome, backends, native
from tests.milp.examples import Recorded
from tests.support import command, installed, write

PLUGIN = """
    from optbench.milp.backends import Backend, Solver

    def load():
        from optbench.milp import backends
        highs = backends.load("highs")
        return Solver(lambda: "7.1", highs.solve, highs.catalogue)

    BACKEND = Backend(
        title="Mine", package="mine", load=load, infinity=1e20, limit_options={},
        relative_gap="mip_rel_gap", absolute_gap="mip_abs_gap",
    )
"""


@pytest.mark.parametrize(("name", "size"), [("cplex", 1001), ("xpress", 5001), ("copt", 2001)])
def test_a_model_beyond_a_free_licence_is_unavailable(name, size):
    if backends.licences(installed(name)) == {name: "full"}:
        pytest.skip("this machine has a full licence")
    builder = ModelBuilder()
    builder.add_terms(builder.add_rows(upper=7), builder.add_binaries(size, cost=-1))
    with pytest.raises(UnavailableError, match="licence"):
        milp.solve(builder.build(), name)


@pytest.mark.parametrize(
    ("name", "written", "checked", "refused"),
    [
        ("cplex", {"parameters.emphasis.MIP": "2"}, {"emphasis.mip": 2}, {"emphasis.mip": 99}),
        ("xpress", {"HEUREMPHASIS": "1"}, {"heuremphasis": 1}, {"MIPThreads": 4}),
        ("copt", {"heurlevel": "1"}, {"HeurLevel": 1}, {"HeurLevel": 99}),
        ("cpsat", {"search_branching": "FIXED_SEARCH"}, None, {"search_branching": "SIDEWAYS"}),
    ],
)
def test_options_are_checked_and_reach_the_solver(name, written, checked, refused):
    options = native.checked(installed(name), written)
    assert options == (checked or written)
    with pytest.raises(InputError):
        native.checked(name, refused)
    result = milp.solve_and_report(Recorded(name, options), one_row([2, 3], 7), lambda _: {})
    assert (result.outcome, result.objective) == (Outcome.OPTIMAL, -3)


def one_row(coefficients, side, **variables):
    builder = ModelBuilder()
    x = builder.add_variables(len(coefficients), **{"integer": True, "cost": -1} | variables)
    builder.add_terms(builder.add_rows(upper=side), x, coefficients)
    return builder.build()


@pytest.mark.parametrize(
    ("coefficients", "side", "optimum"),
    [([0.1], 0.3, -3), ([0.1], 0.7 - 0.4, -3), ([1 / 3, 0.5], 2, -6), ([2e-7], 1.1e-6, -5)],
)
def test_cpsat_takes_fractions_as_they_are_meant(coefficients, side, optimum):
    result = milp.solve(one_row(coefficients, side), installed("cpsat"))
    assert (result.outcome, result.objective) == (Outcome.OPTIMAL, optimum)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (one_row([1], 2.5, integer=False), "continuous"),
        (one_row([1, -1], 2), "no bound"),
        (one_row([np.pi, np.e], 1e5, upper=1e5), "64 bits"),
    ],
)
def test_a_model_that_cpsat_cannot_take_exactly_is_unavailable(model, cause):
    with pytest.raises(UnavailableError, match=cause):
        milp.solve(model, installed("cpsat"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cplex", "xpress", "copt", "cpsat"])
def test_the_command_prints_a_record_and_nothing_else(name):
    command("generate", "mip", "--set", "integer_share=1", "--output", "m.mps")
    done = command("solve", "mip", "m.mps", "--backend", installed(name), "--json")
    record = json.loads(done.stdout)
    assert (record["status"], done.stderr) == ("optimal", "")
    assert record["versions"][name] == backends.load(name).version()
    assert "ortools" not in record["versions"] and len(record["trace"]) > 1


@pytest.mark.slow
def test_a_plugin_adds_a_backend_and_a_broken_one_stops_nothing(tmp_path):
    write("site/mine.py", PLUGIN)
    write("site/mine-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
    points = (
        "[optbench.backends]\nmine = mine:BACKEND\nbroken = absent:BACKEND\nscip = mine:BACKEND"
    )
    write("site/mine-1.dist-info/entry_points.txt", points)
    command("generate", "mip", "--output", "m.mps")
    variables = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = command("solve", "mip", "m.mps", "--backend", "mine", "--json", env=variables)
    record = json.loads(done.stdout)
    assert (record["status"], record["versions"]["mine"]) == ("optimal", "7.1")
    assert "'broken' is ignored" in done.stderr and "'scip' is ignored" in done.stderr
