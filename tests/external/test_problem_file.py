"""A problem in one Python file."""

import json
import shutil
from pathlib import Path

import pytest

import optbench
from optbench import InputError, InvalidSolutionError
from optbench.cli import main
from optbench.study.plan import plan_study
from tests.support import store_runs_here, study_here, write

PROBLEM = """
    from optbench import Evaluation, InvalidSolutionError
    from optbench.problem import Problem, SolutionModel

    class Choice(SolutionModel):
        item: int

    class Smallest(Problem):
        solution_type = Choice

        def read(self, path, settings):
            return [int(word) for word in path.read_text().split()]

        def check(self, instance, solution):
            from fees import FEE
            if not 0 <= solution.item < len(instance):
                raise InvalidSolutionError("item", "there is none")
            return Evaluation(instance[solution.item] + FEE)

    PROBLEM = Smallest()
"""
FIRST = """
    from optbench.algorithm import Algorithm
    def solve(instance, parameters, run):
        run.report_solution({"item": 0})
    ALGORITHM = Algorithm(solve, "the first", "heuristic")
"""
GENERATOR = """
    from optbench.generator import Generator, SeededParameters
    Smallest.write = lambda self, instance, path: path.write_text(" ".join(map(str, instance)))
    GENERATOR = Generator(lambda p: [p.seed + 20, 1], "two numbers", SeededParameters)
"""
STUDY = "problem: smallest.py\ninstances: {files: '*.txt'}\nalgorithms: first.py\n"


def own_study(folder="mine"):
    for name, text in {"smallest.py": PROBLEM, "first.py": FIRST, "fees.py": "FEE = 0"}.items():
        write(f"{folder}/{name}", text)
    write(f"{folder}/numbers.txt", "7 3 5")
    return write(f"{folder}/study.yaml", STUDY)


def edit(path, old, new):
    Path(path).write_text(Path(path).read_text().replace(old, new))


def objectives(study):
    plan = plan_study(Path(study), {})
    return [getattr(plan.store().find(run.request), "objective", None) for run in plan.runs]


@pytest.mark.slow
def test_a_reader_and_a_checker_are_enough_for_solve_check_and_list(capsys):
    own_study()
    words = ["mine/smallest.py", "mine/numbers.txt"]
    assert main(["solve", *words, "--algorithm", "mine/first.py", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["problem"], record["objective"]) == ("smallest.py", 7)
    assert optbench.check(*words, record).objective == 7
    with pytest.raises(InvalidSolutionError, match="there is none"):
        optbench.check(*words, {"item": 3})
    assert main(["solve", *words, "--algorithm", "mine/first.py"]) == 0
    assert main(["list", words[0]]) == 0 and "algorithms: none" in capsys.readouterr().out
    assert main(["solve", *words]) == 2 and "or define ALGORITHM" in capsys.readouterr().err
    assert main(["solve", *words, "--plot", "a.png"]) == 2


@pytest.mark.slow
def test_an_edit_of_reader_or_checker_leaves_no_stale_verdict_and_a_move_keeps_the_runs():
    study = own_study()
    assert study_here(study).exists() and objectives(study) == [7]
    edit("mine/smallest.py", "PROBLEM = ", "# a remark\nPROBLEM = ")
    shutil.move("mine", "moved")
    assert objectives("moved/study.yaml") == [7]
    edit("moved/fees.py", "0", "1")
    assert objectives("moved/study.yaml") == [None]
    study_here("moved/study.yaml")
    assert objectives("moved/study.yaml") == [8]
    edit("moved/smallest.py", "int(word)", "-int(word)")
    assert objectives("moved/study.yaml") == [None]


@pytest.mark.slow
def test_the_file_may_bring_a_generator_and_an_algorithm():
    study = own_study()
    write("mine/smallest.py", PROBLEM + FIRST + GENERATOR)
    write(study, "problem: smallest.py\ninstances: {generator: random, parameters: {seed: [0, 1]}}")
    study_here(study)
    assert objectives(study) == [20, 21]
    edit("mine/smallest.py", "+ 20", "+ 30")
    study_here(study)
    assert objectives(study) == [30, 31]


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (
            "numbers.txt",
            "3",
            "x",
            r"numbers.txt: the reader failed \(smallest.py, line 11\): Value",
        ),
        ("smallest.py", "PROBLEM =", "problem =", "smallest.py: the file must define PROBLEM"),
        ("smallest.py", "solution_type", "kind", "needs 'solution_type'"),
        ("smallest.py", "def check", "def chek", "smallest.py, line 19: .*abstract method.*check"),
    ],
)
def test_a_mistake_is_named(file, old, new, cause):
    own_study()
    edit(f"mine/{file}", old, new)
    with pytest.raises(InputError, match=cause):
        optbench.check("mine/smallest.py", "mine/numbers.txt", {"item": 0})


def test_two_problems_of_one_study_need_two_names():
    parts = {}
    for folder in ("a", "b"):
        own_study(folder)
        parts[folder] = {"problem": f"{folder}/smallest.py", "algorithms": "a/first.py"}
        parts[folder]["instances"] = {"files": "a/*.txt"}
    with pytest.raises(InputError, match=r"is called smallest\.py too"):
        plan_study(write("study.yaml", json.dumps({"experiments": parts})), {})


SIDES = """
    from enum import Enum
    from kinds import Kind

    class Side(Enum):
        LEFT = 1

    Smallest.read = lambda self, path, settings: [7, 3, Side.LEFT, Kind.HEAVY]
"""
BY_CLASS = """
    from optbench.algorithm import Algorithm
    def solve(instance, parameters, run):
        run.report_solution(Choice(item=int(instance[2:] == [Side.LEFT, Kind.HEAVY])))
    ALGORITHM = Algorithm(solve, "the second, if it knows the classes", "heuristic")
"""


@pytest.mark.parametrize("is_in_the_file", [True, False])
def test_an_algorithm_sees_the_classes_that_the_reader_used(is_in_the_file):
    study = own_study()
    write("mine/kinds.py", "import enum\nKind = enum.Enum('Kind', 'HEAVY')")
    write("mine/smallest.py", PROBLEM + SIDES + BY_CLASS * is_in_the_file)
    imports = "    from kinds import Kind\n    from smallest import Choice, Side"
    write("mine/first.py", imports + BY_CLASS)
    if is_in_the_file:
        edit(study, "first.py", "exact")
    store_runs_here(plan_study(study, {}))
    assert objectives(study) == [3]
    edit("mine/kinds.py", "'HEAVY'", "'LIGHT HEAVY'")
    assert objectives(study) == [None]
    store_runs_here(plan_study(study, {}))
    assert objectives(study) == [3]


def test_figures_from_numpy_are_stored():
    study = own_study()
    lines = """
    import numpy as np
    Smallest.features = lambda self, instance: {"total": np.sum(instance)}
    Smallest.check = lambda *_: Evaluation(np.int64(7), details={"sizes": np.arange(2)})
    """
    write("mine/smallest.py", PROBLEM + lines)
    store_runs_here(plan := plan_study(study, {}))
    record = plan.store().find(plan.runs[0].request)
    assert (record.features, record.details) == ({"total": 15}, {"sizes": [0, 1]})


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Smallest.sense = lambda *_: 'minimize'", "'min' or 'max', not 'minimize'"),
        ("Smallest.features = lambda *_: {'size': 1 / 0}", "line 20.*ZeroDivisionError"),
    ],
)
def test_a_slip_in_an_optional_method_is_named_before_the_run(line, cause):
    own_study()
    write("mine/smallest.py", f"{PROBLEM}    {line}")
    with pytest.raises(InputError, match=cause):
        optbench.check("mine/smallest.py", "mine/numbers.txt", {"item": 0})
