import json
import subprocess
import sys
from pathlib import Path

import pytest

from optbench.cli import main
from tests.problems.rppdp.examples import BEST, FIRST, family
from tests.support import command, write


@pytest.mark.slow
def test_json_is_one_record_that_check_accepts(diamond, backend):
    done = command("solve", "rppdp", diamond, "--json", "--backend", backend)
    record = json.loads(done.stdout)
    assert done.returncode == 0
    assert (record["format"], record["status"], record["objective"]) == (1, "optimal", 11)
    assert backend in record["versions"]
    assert main(["check", "rppdp", str(diamond), str(write("record.json", done.stdout))]) == 0


@pytest.mark.slow
def test_the_summary_and_the_plot(diamond, capsys):
    assert main(["solve", "rppdp", str(diamond), "--plot", "plan.svg", "--export", "out"]) == 0
    assert "cost 11, hubs 7" in capsys.readouterr().out
    assert ",2,7,4\n" in Path("out/routes.csv").read_text()
    assert "<svg" in Path("plan.svg").read_text()


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (family(FIRST, FIRST), "disjoint plans (10)"),
        ({"solution": BEST, "objective": 10}, "claims 10"),
        ({"solution": None, "status": "no_solution"}, "holds none"),
    ],
)
def test_check_names_what_is_wrong(diamond, capsys, answer, message):
    assert main(["check", "rppdp", str(diamond), str(write("a.json", json.dumps(answer)))]) == 1
    assert message in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve rppdp missing.rppdp", "missing.rppdp: cannot be read"),
        ("solve rpdp diamond.rppdp", "did you mean 'rppdp'"),
        ("solve rppdp diamond.rppdp --backend mosek", "unknown backend"),
        ("solve rppdp diamond.rppdp --algorithm a1 --set gpa=1", "did you mean 'gap'"),
        ("solve rppdp diamond.rppdp --time-limit 0", "greater than 0"),
        ("solve rppdp diamond.rppdp --plot plan.doc", "must end in"),
        ("check rppdp diamond.rppdp diamond.rppdp", "line 1: not valid JSON"),
        ("generate rppdp pcgtsp", "needs a --source"),
        ("fetch rpdp", "did you mean 'rppdp'"),
        ("run rppdp-smal", "did you mean 'rppdp-small'"),
    ],
)
def test_bad_input_exits_with_2(diamond, capsys, words, message):
    assert main(words.split()) == 2
    output = capsys.readouterr()
    assert message in output.err and not output.out


def test_list_shows_what_there_is(capsys):
    assert main(["list"]) == 0
    output = capsys.readouterr().out
    assert all(word in output for word in ("rppdp", "gurobi", "pcgtsplib", "quick"))
    assert len(output.splitlines()) <= 24
    assert main(["list", "rppdp"]) == 0
    detail = capsys.readouterr().out
    assert "a1" in detail and "gap=0.0" in detail and "tardiness" not in detail


def test_help_loads_no_solver_and_no_problem():
    script = "import sys, optbench.cli; optbench.cli.build_parser(); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert not loaded & {"gurobipy", "highspy", "pyscipopt", "numba", "numpy", "optbench.problems"}
