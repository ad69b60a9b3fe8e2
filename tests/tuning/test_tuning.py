"""`optbench tune`, on a planted problem and on solvers."""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

import optbench
from optbench.errors import InputError, StudyError
from optbench.milp import backends, native
from optbench.study.loading import find_study, load_study
from optbench.study.plan import plan_loaded
from optbench.tuning.study import checked
from tests.support import ROOT, write
from tests.test_docs import blocks

slow = pytest.mark.slow
PLANTED = find_study("tune-planted")
TIMED = """
    import time
    from typing import Literal
    from optbench.algorithm import Algorithm
    from optbench.parameters import Parameters

    class Choices(Parameters):
        way: Literal["usual", "quick", "endless", "crash", "wrong", "lie", "give up"] = "usual"

    def solve(instance, parameters, run):
        time.sleep({"usual": 0.1, "quick": 0.03, "endless": run.remaining}.get(parameters.way, 0))
        assert parameters.way != "crash"
        if parameters.way == "lie":
            run.report_solution({"values": {}})
            run.report_bound(0)
        elif parameters.way != "give up":
            run.report_solution({"values": {"x": 2 if parameters.way == "wrong" else 1}})
            run.report_bound(1)

    ALGORITHM = Algorithm(solve, "for a test", "exact", Choices)
"""


def planted(**tune):
    study = yaml.safe_load(PLANTED.read_text())
    shutil.copy(PLANTED.with_name("planted") / "planted.py", ".")
    study["tune"] |= {"budget": {"runs": 120}} | tune
    return write("p.yaml", json.dumps(study | {"problem": "planted.py"}, indent=1))


def timed(ways):
    write("timed.py", TIMED)
    for case in range(4):
        write(f"{case}.lp", f"max\n x\nst\n c{case}: x <= 1\nend\n")
    tune = {"space": {"parameters": {"way": ways}}, "budget": {"runs": 60}, "test": ["0"]}
    study = {"problem": "mip", "instances": {"files": "*.lp"}, "algorithms": "timed.py"}
    return write("t.yaml", json.dumps(study | {"limits": {"time": 30}, "tune": tune}))


def records():
    return [json.loads(path.read_text()) for path in Path("results/runs").glob("*.json")]


def table(path):
    with Path(path).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@slow
def test_a_search_is_stored_tested_apart_and_not_repeated(capfd):
    folder = optbench.tune(study := planted()).parent
    tuned, test = yaml.safe_load((folder / "tuned.yaml").read_text()), optbench.load(folder)
    assert "Tuning helped: on 10 test cases" in (folder / "report.html").read_text()
    assert list(tuned) == ["name", "parameters", "options"] and set(test.method) == {
        "Default",
        "Tuned",
    }
    searched = [record for record in records() if record["id"] not in set(test.id)]
    assert 80 < len(searched) <= 120
    assert {r["instance"] for r in searched}.isdisjoint(test.instance)
    assert {r["seed"] for r in searched}.isdisjoint(test.seed)
    trials = table(folder / "tables/planted-trials.csv")
    assert trials[0]["trial"] == "Default" and min(int(trial["runs"]) for trial in trials) == 2
    assert len(table(folder / "tables/planted-ablation.csv")) >= 4
    assert (folder / "figures/planted-search.svg").exists() and "leads" in capfd.readouterr().err

    before = len(records())
    assert optbench.tune(study, cores=1) == optbench.report(study) and len(records()) == before
    assert optbench.status(study).done == before
    found = optbench.recheck(optbench.archive(study), run_code=True)
    assert sum(part.valid for part in found if part.problem != "files") == before
    keys = json.loads(study.read_text()) | {"tune": None, "algorithms": [tuned], "name": "again"}
    assert optbench.status(write("q.yaml", json.dumps(keys | {"seeds": 1}))).done == 10
    with pytest.raises(InputError, match="optbench tune"):
        optbench.run(study)


@slow
def test_a_killed_search_resumes_with_nothing_repeated():
    study = planted()
    with subprocess.Popen([sys.executable, "-m", "optbench", "tune", study]) as first:
        while len(list(Path("results/runs").glob("*.json"))) < 50 and first.poll() is None:
            time.sleep(0.01)
        os.kill(first.pid, signal.SIGKILL)
    with pytest.raises(StudyError, match="has not ended"):
        optbench.report(study)
    assert optbench.status(study).done >= 30
    resumed = optbench.tune(study).with_name("tuned.yaml").read_text()
    count = len(records())
    whole = optbench.tune(study, config={"results": "other"}).with_name("tuned.yaml").read_text()
    assert resumed == whole and count == len(list(Path("other/runs").glob("*.json")))


@slow
def test_no_failure_wins_and_a_hopeless_run_is_cut_short():
    folder = optbench.tune(timed(["quick", "endless", "crash", "wrong", "lie", "give up"])).parent
    fates = {trial["way"]: trial["fate"] for trial in table(folder / "tables/mip-trials.csv")}
    assert (fates["quick"], fates["wrong"], fates["lie"]) == ("won", "invalid", "invalid")
    assert all(r["time_limit"] < 5 for r in records() if r["parameters"]["way"] == "endless")
    assert "so few cases" in (folder / "tuned.yaml").read_text()


@slow
def test_it_says_so_when_the_default_stays():
    folder = optbench.tune(timed(["usual", "crash", "give up"])).parent
    assert "Tuning brought nothing" in (folder / "report.html").read_text()
    assert yaml.safe_load((folder / "tuned.yaml").read_text())["parameters"] == {"way": "usual"}
    assert set(optbench.load(folder).method) == {"Default", "Tuned"}


def test_a_default_space_is_the_solvers_own_and_weakens_no_proof(backend):
    facts = backends.BACKENDS[backend]
    assert len(facts.tuning_space) >= 10 and facts.tuning_space.keys().isdisjoint(
        facts.proof_options
    )
    for name, values in facts.tuning_space.items():
        assert [native.checked(backend, {name: value})[name] for value in values] == list(values)


def test_a_default_space_starts_with_the_solvers_defaults():
    import gurobipy
    import highspy
    import pyscipopt

    defaults = {
        "highs": lambda name: highspy.Highs().getOptionValue(name)[1],
        "scip": pyscipopt.Model().getParam,
        "gurobi": gurobipy.Env(empty=True).getParam,
    }
    for backend, default in defaults.items():
        space = backends.BACKENDS[backend].tuning_space
        assert {name: values[0] for name, values in space.items()} == {n: default(n) for n in space}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"tune": {"space": {"options": {"highs": {"mip_rel_gap": [0, 0.1]}}}}}, "weaker proof"),
        ({"tune": {"space": {"options": {"scip": {"conflict/enable": True}}}}}, "runs on highs"),
        ({"tune": {"space": {"options": {"highs": {"presolve": ["no"]}}}}}, "cannot be 'no'"),
        ({"tune": {"space": {"parameters": {"cooling": [1]}}}}, "unknown parameter"),
        ({"tune": {"space": {"parameters": {"x": {"low": 2, "high": 1}}}}}, "below 'high'"),
        ({"tune": {"test": ["absent*"]}}, "matches no instance"),
        ({"tune": {"test": ["*"]}}, "no case is left"),
        ({"tune": {"test": 1.5}}, "less than 1"),
        ({"tune": {"budget": {"runs": 50, "seconds": 5}}}, "either"),
        ({"tune": {}, "backends": ["highs", "scip"]}, "one method"),
        ({"tune": {}, "backends": ["cpsat"]}, "no default space"),
    ],
)
def test_refusals(keys, cause):
    instances = {"generator": "random", "parameters": {"seed": [0, 1]}}
    path = write("s.yaml", json.dumps({"problem": "mip", "instances": instances} | keys, indent=1))
    with pytest.raises(InputError, match=rf"s.yaml, line \d+.*{cause}"):
        checked(loaded := load_study(path, {}), plan_loaded(loaded))


def test_a_copy_of_a_test_instance_stays_out_of_the_search():
    path = timed(["quick"])
    shutil.copy("0.lp", "copy.lp")
    cases = checked(loaded := load_study(path, {}), plan_loaded(loaded))[1]
    assert {run.case for run in cases.steps} == {"1", "2", "3"}


@slow
def test_the_page_of_the_manual():
    page = "docs/guide/tuning.md"
    write("tune.yaml", blocks(page, "yaml")[0])
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", "".join(blocks(page, "sh"))],
        env=os.environ | {"PATH": path},
        capture_output=True,
    )
    assert done.returncode == 0 and b"Tuning" in done.stdout, done.stderr
    for name in re.findall(r"\| `([\w./-]+)` \|", (ROOT / page).read_text()):
        assert Path("results/tune", name).exists() or "ablation" in name
