"""LP files in CPLEX's format and in lp_solve's."""

from math import inf

import pytest

from optbench import InputError
from tests.files.samples import plain
from tests.problems.mip.examples import PLAN_AS_LP, read
from tests.problems.mip.reading.meaning import bounds, rows, variables

KEYWORDS = "st s.t. max min bounds bound free gen general bin binary int semi sos end END e1 inflow"


def model(text, **settings):
    return read(text, "model.lp", **settings).model


def with_lines(*lines):
    """The first of them is line 4."""
    return "\n".join(["Minimize", " x + y", "Subject To", *lines, "End", ""])


@pytest.mark.parametrize(
    ("row", "meaning"),
    [
        ("c:2x-3.5e-1y>=-4", (-4, {"x": 2, "y": -0.35}, inf)),
        ("c : 2 * x + - y =< + 4;", (-inf, {"x": 2, "y": -1}, 4)),
        ("1st-row: x => 1", (1, {"x": 1}, inf)),
        ("x - y < 1", (-inf, {"x": 1, "y": -1}, 1)),
        ("x − 2 y ≤ 1", (-inf, {"x": 1, "y": -2}, 1)),
        ("c:\n+\n2\nx\n==\n3", (3, {"x": 2}, 3)),
        ("x + y + 2 x - y <= 1", (-inf, {"x": 3}, 1)),
        ("x + 1 <= 4 \\ a constant", (-inf, {"x": 1}, 3)),
        ("c: -2 <= x + 1 <= 4", (-3, {"x": 1}, 3)),
        ("c: 4 >= 2 x >= -Infinity", (-inf, {"x": 2}, 4)),
        ("c: >= -1", (-1, {}, inf)),
        ("1e-30 x[a-b,1] + y(-1) <= 1", (-inf, {"x[a-b,1]": 1e-30, "y(-1)": 1}, 1)),
    ],
)
def test_a_row_however_it_is_typed(row, meaning):
    assert rows(model(with_lines(row))) == [meaning]


def test_a_right_side_is_not_the_coefficient_of_the_next_row():
    found = rows(model(with_lines("x >= 2", "y <= 3 d: x <= 4")))
    assert found == [(2, {"x": 1}, inf), (-inf, {"y": 1}, 3), (-inf, {"x": 1}, 4)]


@pytest.mark.parametrize(
    ("lines", "meaning"),
    [
        (["x <= -2"], (0, -2)),
        (["-inf <= x <= 1e21"], (-inf, inf)),
        (["5 >= x"], (0, 5)),
        (["-2 x <= 6"], (-3, inf)),
        (["x = -1"], (-1, -1)),
        (["x <= 2", "x <= 3"], (0, 3)),
        (["x FREE", "x <= 3"], (-inf, 3)),
        (["x <= 3", "x >= -inf"], (-inf, 3)),
        (["x >= 1", "Binaries", "y, x"], (1, 1)),
    ],
)
def test_bounds(lines, meaning):
    assert bounds(model(with_lines("Bounds", *lines)))["x"] == meaning


@pytest.mark.parametrize("name", KEYWORDS.split())
@pytest.mark.parametrize(
    "layout",
    [
        "Maximize\nOBJ: X + 2 y\nSubject To\nX: X + y <= 9\nBounds\n X <= 5\nGenerals\nX\nEnd\n",
        "max\n X + 2 y\nst\n y +\n X <= 9\nbounds\n 0 <= X\n X <= 5\ngen\n X\nend\n",
    ],
)
def test_a_variable_may_be_called_like_a_keyword(layout, name):
    found = model(layout.replace("X", name))
    assert variables(found) == {name: (1, 0, 5, True), "y": (2, 0, inf, False)}
    assert rows(found) == [(-inf, {name: 1, "y": 1}, 9)]


@pytest.mark.parametrize(
    "text",
    [
        "MAXIMISE: 5x[1]+y\ns.t. wood: 4x[1]+y<=17.5\norder:x[1]>=1\nBOUNDS:\nx[1]<=1200\ny<=5\n"
        "INTEGERS x[1]\n",
        "// a plan\nmax: 5x[1] y; /* two\nrows */ wood: 4 x[1] <= 17.5 - y;\n"
        "order: x[1] >= 1; x[1] <= 1200; 2 y <= 10; int x[1];",
    ],
)
def test_a_typed_file_says_what_a_clean_one_does(text):
    assert plain(model(text)) == plain(model(PLAN_AS_LP))


def test_variables_keep_the_order_in_which_they_appear():
    found = model(with_lines("0 z + a >= 1", "Bounds", "u <= 1", "Binary", "b", "General", "g"))
    assert found.variable_names == ["x", "y", "z", "a", "u", "b", "g"]


def test_lp_solves_dialect():
    found = model(
        "min: 2 + x - -3 y + 4; c: 3 x >= 2; c: <= 6; 2 x + 1 >= y - 4; 1 >= x + y;"
        "x <= 4; x <= 5; -z <= 3; u <= -1; v >= -1e30; int x,y; bin b; free f; int z;"
    )
    assert found.offset == 6
    assert rows(found) == [
        (2, {"x": 3}, 6),
        (-5, {"x": 2, "y": -1}, inf),
        (-inf, {"x": 1, "y": 1}, 1),
    ]
    assert variables(found) == {
        "x": (1, 0, 4, True),
        "y": (3, 0, inf, True),
        "z": (0, -3, inf, True),
        "u": (0, 0, -1, False),
        "v": (0, -inf, inf, False),
        "b": (0, 0, 1, True),
        "f": (0, -inf, inf, False),
    }


def test_lp_solves_objective_needs_a_sense_from_the_file_or_the_setting():
    with pytest.raises(InputError, match="its objective has no sense"):
        model("x + y; c: x + y <= 1;")
    assert model("x + y; c: x + y <= 1;", sense="max").maximise


REFUSALS = [
    ("Minimize\n x + [ x ^ 3 ] / 2\nEnd", "2: 'x' cannot stand here"),
    ("Minimize multi-objectives\n a: Priority=1\nEnd", "1: it has several objectives"),
    ("Minimize\n x\n c: x >= 1\nEnd", "3: the objective holds a row"),
    ("Minimize\n x + 1,5 y\nEnd", "2: ',' cannot stand here"),
    ("A plan\nMinimize\n x\nEnd", "1: 'A' is no section"),
    ("Minimize\n x\nSubject To\n x >= 1", "4: it ends without 'End'"),
    (with_lines("q: [x^2 + y] <= 4"), "4: '\\+' cannot stand here"),
    (with_lines("q: x * y <= 4"), "4: it has quadratic terms"),
    (with_lines("q: x = 1 -> y <= 4"), "4: the indicator 'x' is not binary"),
    (with_lines("s: S1:: x:1 y:2"), "4: it has special ordered sets"),
    (with_lines("q: x = 1 <-> y <= 4"), "4: it has an indicator that holds both ways"),
    (with_lines("SOS", "s: S2:: x:1 y:1 z:2"), "5: two members of this SOS2"),
    (with_lines("SOS", "s: S2:: x:1 y"), "5: 'y' cannot stand here"),
    (with_lines("General Constraints", "g: x = MAX ( y , 1 )"), "4: it has general constraints"),
    (with_lines("User Cuts", "x <= 1"), "4: it has user cuts"),
    (with_lines("c: x <=", "d: y <= 1"), "4: a row or bound lacks its end"),
    (with_lines("c: x <= y", "d: y <= 1"), "4: a row or bound lacks its end"),
    (with_lines("x >= 2 - y", "- x + y <= 3"), "4: a row has too many relations"),
    (with_lines("1 <= x >= 0"), "4: two relations must enclose"),
    (with_lines("x y <= 1"), "4: '\\+' or '-' is missing"),
    (with_lines("x <= 1 200"), "4: '\\+' or '-' is missing"),
    (with_lines("x + <= 1"), "4: a sign has no term"),
    (with_lines("x * 2 <= 1"), "4: '\\*' must stand between"),
    (with_lines("2 (x + y) <= 1"), "4: '\\(' cannot stand here"),
    (with_lines("x <> 1"), "4: '<>' cannot stand here"),
    (with_lines("x + inf <= 1"), "4: an infinite number must stand alone"),
    (with_lines("1e15 x <= 1"), "4: a coefficient is 1e15"),
    (with_lines("x >= 1e30"), "4: no value can meet"),
    (with_lines("Bounds", "x + y <= 1"), "5: a bound needs exactly one variable"),
    (with_lines("Bounds", "x <= 1", "x free"), "6: 'x' is free, but has an upper bound"),
    (with_lines("Bounds", "x <= 1", "Generls", "x"), "6: a row or bound lacks its end"),
    (with_lines("Generals", "x <= 1"), "5: a list of variables holds more"),
    (with_lines("End", "x <= 1"), "4: text follows 'End'"),
    ("max: x;\nc: x + y <= 1; d: x", "2: its last statement has no ';'"),
    ("max: x;\n/* c: x <= 1;", "2: a comment is never closed"),
    ("max: x;\nx + y <= 1;\nR1: >= 0;", "3: no row above is called 'R1'"),
    ("max: x;\nc: x + y <= 1;\nc: <= 2;", "3: the row 'c' has that side already"),
    ("max: x;\nx >= 1;\nfree x;", "2: 'x' has a lower bound, but is declared free"),
    ("max: x;\nint x;\n\nint y,\n 2;", "5: a list of variables holds more"),
    ("max: x;\nsos2\ns: x:1,y:2;", "2: it has special ordered sets"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_a_refusal_names_line_and_cause(text, cause):
    with pytest.raises(InputError, match=f"^model.lp, line {cause}"):
        model(text)
