import sys
from pathlib import Path

import pytest

import optbench
from optbench import registry
from optbench.study.plan import plan_study
from tests.support import write

MINE = """
    import helpers
    from optbench.algorithm import Algorithm

    def solve(instance, parameters, run):
        from parts.late import LATE
        run.report_bound(helpers.BOUND + LATE)

    ALGORITHM = Algorithm(solve, "for a test", "relaxation")
"""


def method(folder, bound):
    write(f"{folder}/helpers.py", f"BOUND = {bound}")
    write(f"{folder}/parts/late.py", f"LATE = {bound} / 10")
    return str(write(f"{folder}/mine.py", MINE))


@pytest.mark.slow
def test_each_file_gets_the_modules_beside_it_and_an_edit_repeats_its_runs_only(diamond):
    algorithms = [method("мой метод", 1), method("other", 2)]
    write("helpers.py", "BOUND = 9")
    write("other/highspy.py", "raise SystemExit")
    study = f"problem: rppdp\ninstances: {{files: '*.rppdp'}}\nalgorithms: {algorithms}"

    optbench.run(write("study.yaml", study), cores=1)

    def bounds():
        plan = plan_study(Path("study.yaml"), {})
        return [getattr(plan.store().find(run.request), "bound", None) for run in plan.runs]

    assert bounds() == [1.1, 2.2]
    write("мой метод/helpers.py", "BOUND = 1  # a remark")
    write("other/helpers.py", "BOUND = 3")
    assert bounds() == [1.1, None]
    assert optbench.solve("rppdp", diamond, algorithm=algorithms[1]).bound == 3.2
    assert "helpers" not in sys.modules and not list(Path().rglob("__pycache__"))


@pytest.mark.slow
def test_a_neighbour_does_not_hide_an_installed_package(diamond):
    write("a/highspy.py", "raise SystemExit")
    write("a/mine.py", "import highspy\nfrom optbench.solvers.rppdp.lp import ALGORITHM")
    assert optbench.solve("rppdp", diamond, algorithm="a/mine.py").bound is not None


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("helpers.py", "\n\nBOUND = (", r"helpers\.py, line 1: .*SyntaxError"),
        ("helpers.py", "import json\njson.loads('')", r"helpers\.py, line 2: .*JSONDecodeError"),
        ("mine.py", "import sys\nsys.exit(0)", r"mine\.py, line 2: .*SystemExit"),
        ("mine.py", "import absent", r"mine\.py, line 1: .*No module named 'absent'"),
        ("mine.py", MINE.replace('"relaxation"', '"relaxation", {}'), "subclass of Parameters"),
        ("mine.py", "ALGORITHM = print", "must define ALGORITHM"),
        ("mine.py", MINE.replace('"relaxation"', '"relaxation", files=["*.npz"]'), "no file match"),
    ],
)
def test_a_faulty_file_is_named_with_its_line(file, text, message):
    path = method("a", 1)
    write(f"a/{file}", text)
    with pytest.raises(optbench.InputError, match=message):
        registry.algorithm("rppdp", path)
