import json
from pathlib import Path

import pytest

from tests.problems.rppdp.examples import BEST
from tests.support import command, write

GOOD = """
    from optbench.algorithm import Algorithm
    from good_core import ANSWER
    print('a banner')
    GOOD = Algorithm(lambda _, __, run: run.report_solution(ANSWER), "a good one", "heuristic")
    OTHER = Algorithm(print, "another", "heuristic")
"""


def install(name, entry_points, **modules):
    info = Path(f"site-packages/{name}-1.0.dist-info")
    write(info / "METADATA", f"Name: {name}\nVersion: 1.0")
    write(info / "entry_points.txt", entry_points)
    write(info / "RECORD", "\n".join(f"{module}.py,," for module in modules))
    for module, text in modules.items():
        write(f"site-packages/{module}.py", text)


@pytest.fixture(autouse=True)
def plugins(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site-packages"))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    points = "[optbench.algorithms]\nrppdp.good = good:GOOD\nrppdp.twin = good:OTHER"
    install("good", points, good=GOOD, good_core=f"ANSWER = {BEST}")
    points = """
        [optbench.algorithms]
        rppdp.raising = raising:ALGORITHM
        rppdp.twin = os:sep
        rppdp.lp = os:sep
        nameless = os:sep
        [optbench.generators]
        rppdp.mistyped = os:sep
        [optbench.problems]
        leaving = leaving:PROBLEM
    """
    install("bad", points, raising="open('imported', 'w'); 1 / 0", leaving="raise SystemExit(0)")


@pytest.mark.slow
def test_broken_plugins_are_named_and_the_rest_is_listed():
    done = command("list", "--json")
    problems = json.loads(done.stdout)["problems"]
    algorithms = problems["rppdp"]["algorithms"]
    assert {"good", "lp"} <= algorithms.keys() and not {"twin", "raising"} & algorithms.keys()
    assert "leaving" not in problems and done.returncode == 0
    causes = ["ZeroDivisionError", "bad and good is ambiguous", "has one of that name"]
    causes += ["<problem>.<algorithm>", "no instance of Generator", "SystemExit"]
    assert [done.stderr.count(cause) for cause in causes] == [1] * len(causes)


@pytest.mark.slow
def test_only_what_asks_for_a_broken_plugin_fails(diamond):
    done = command("solve", "rppdp", diamond, "--algorithm", "good", "--json")
    assert json.loads(done.stdout)["objective"] == 11 and not Path("imported").exists()
    done = command("solve", "rppdp", diamond, "--algorithm", "raising")
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "'rppdp.raising' of the plugin bad cannot be loaded: ZeroDivisionError" in done.stderr


@pytest.mark.slow
def test_an_upgrade_repeats_only_the_algorithms_that_it_changes():
    def revision():
        return command("revision", "rppdp", "good", check=True).stdout.split()[0]

    first = revision()
    write("site-packages/good-1.0.dist-info/METADATA", "Name: good\nVersion: 2.0")
    write("site-packages/good.py", GOOD.replace("(print", "(repr"))
    assert revision() == first
    write("site-packages/good_core.py", "ANSWER = {}")
    assert revision() != first
