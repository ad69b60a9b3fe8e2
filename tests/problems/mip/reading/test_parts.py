"""Files with parts beside the matrix: published ones, and the ways in which people write them."""

import pytest

from optbench.errors import InputError, InvalidSolutionError
from optbench.problems.mip import PROBLEM
from optbench.problems.mip.types import Settings
from optbench.study.best_known import read_best_known
from tests.support import or_skip, solve_here, write

LISTED = "findRoot.lp mcf64-4-1.lp mcf128-4-1.lp pcu_0.01.lp pcu_0.1.lp sparse2.lp tpesc.lp"
STATED = {
    "highs/qjh.lp": -5.25,  # in the file's comment
    "highs/qjh.mps": -5.25,
    # These four as Gurobi, CPLEX and Xpress solve them.
    "highs/semi-continuous.lp": 8.2233333,
    "highs/semi-continuous.mps": 8.1333333,
    "highs/semi-integer.lp": 8.1333333,
    "highs/semi-integer.mps": 8.1333333,
    "coin/share2qp.mps": -400.923577,
}
HEAD = "NAME\nROWS\n N obj\n L cap\nCOLUMNS\n x obj -3 cap 1\n y obj -2 cap 1\n z obj -1 cap 1\n"
BODY = HEAD + "RHS\n r cap 10\nBOUNDS\n UP b x 4\n UP b y 4\n UP b z 4\n"
ROWS = "\nst\n cap: x + y + z <= 10\n"
BOUNDS = "bounds\n x <= 4\n y <= 4\n z <= 4\n"
GAIN = "max\n 3 x + 2 y + z"
TYPED = {
    BODY + "SOS\n S1 SOS s 1\n s x 1\n s y 2\n s z 3\nENDATA": -12,
    BODY + "SETS\n S2 s\n x:1\n z:2\n y:3\nENDATA": -16,
    BODY + "SOS\n S2\n x\n y\n z\nENDATA": -20,
    BODY + "QUADOBJ\n x x 2\n x y 1\n y y 2\nENDATA": -4 - 7 / 3,
    BODY + "QMATRIX\n x x 2\n x y 1\n y x 1\n y y 2\nENDATA": -4 - 7 / 3,
    BODY + "QCMATRIX cap\n x x 1\nENDATA": -3 - 8 - 4,
    BODY + "QSECTION cap\n x x 2\nENDATA": -3 - 8 - 4,
    HEAD + "RHS\n r cap 10\nBOUNDS\n LO b x 11\n SC b x 0\nENDATA": -20,
    GAIN + " - [ 2 x^2 + 2 x * y\n + 2y ^ 2 ]/2" + ROWS + BOUNDS + "end": 4 + 7 / 3,
    GAIN + "\nst\n x + y + z - [ - x^2 ] <= 10\n" + BOUNDS + "end": 15,
    GAIN + " + 4 b" + ROWS + " b = 1 -> - x >= -1\n i: b=0->y = 0\n" + BOUNDS + "bin\n b\nend": 19,
    GAIN + ROWS + BOUNDS + "sos\n S1 :: x : 1 y : 2\n t: S1::\n y:1\n z:2\nend": 16,
    "max: 3x + 2y; c: x + y <= 10; x >= 11; x <= 20; sec x;": 20,
}


def read(path):
    return PROBLEM.read(path, Settings())


@pytest.mark.slow
@pytest.mark.parametrize("name", [*LISTED.split(), "semicon1.mps"])
def test_a_published_file_gives_its_listed_value(data, name):
    folder = or_skip(data / "mps-formats/scip")
    listed = read_best_known(folder / "short.solu")[name.rpartition(".")[0]].objective.value
    result = solve_here("mip", read(folder / name), backend="scip")
    assert (result.status, result.objective) == ("optimal", pytest.approx(listed))


@pytest.mark.parametrize("name", STATED)
def test_a_published_file_gives_one_value_on_every_backend(data, backend, name):
    result = solve_here("mip", read(or_skip(data / "mps-formats" / name)), backend=backend)
    assert (result.status, result.objective) == ("optimal", pytest.approx(STATED[name]))


@pytest.mark.parametrize("name", ["conic.mps", "spec_sections.mps"])
def test_cones_are_refused_by_name(data, name):
    with pytest.raises(InputError, match="it has cones"):
        read(or_skip(data / "mps-formats/coin" / name))


@pytest.mark.parametrize("text", TYPED)
def test_a_typed_file_gives_the_value_worked_out_by_hand(text):
    instance = read(write("model.txt", text))
    assert set(instance.names) <= set("xyzb")
    for permuted in (instance, instance.permuted(1)):
        assert solve_here("mip", permuted, backend="scip").objective == pytest.approx(TYPED[text])


def test_half_a_matrix_under_a_heading_for_whole_ones_is_refused():
    with pytest.raises(InputError, match=r"line 17: QMATRIX .* both orders"):
        read(write("m.mps", BODY + "QMATRIX\n x x 2\n x y 1\n y y 2\nENDATA"))


@pytest.mark.parametrize(
    ("tail", "good", "bad", "rule"),
    [
        ("sos\n S1:: x:1 y:2", {"x": 1, "y": 1e-7}, {"x": 1, "y": 0.01}, "sos"),
        ("sos\n S2:: x:1 y:2 z:3", {"y": 1, "z": 1}, {"x": 1, "z": 1}, "sos"),
        ("bounds\n 2 <= x <= 5\nsemis\n x", {"x": 0}, {"x": 1.5}, "semi"),
        (" b = 1 -> x <= 1\nbin\n b", {"x": 2}, {"x": 2, "b": 0.99999}, "indicator"),
        (" [x * y] <= 1", {"x": 1, "y": 1}, {"x": 1.01, "y": 1}, "quadratic"),
        (" z - 1e7 y <= 0\nsos\n S1:: x:1 y:2", {"x": 1}, {"x": 1, "y": 1e-6, "z": 5}, "row"),
    ],
)
def test_the_checker_holds_a_solution_to_each_part(tail, good, bad, rule):
    instance = read(write("m.lp", GAIN + ROWS + tail + "\nend\n"))
    assert PROBLEM.evaluate(instance, {"values": good}).objective >= 0
    with pytest.raises(InvalidSolutionError, match=f"^{rule}: "):
        PROBLEM.evaluate(instance, {"values": bad})
