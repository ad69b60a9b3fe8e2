"""Files on which solvers' readers differ, or might: each has one meaning on every backend."""

import pytest

from tests.problems.mip.examples import bounds, card, one_variable, read
from tests.support import solve_here

AT_LEAST = {"rows": ["G need"], "cost": 1}
CASES = {
    "d-exponent": ({"sides": ["7D1"]}, -70, None),
    "negative-upper": (
        AT_LEAST | {"sides": [-9], "tail": bounds(("UP", -2))},
        "infeasible",
        "some readers drop the lower bound",
    ),
    "repeated-bound": ({"tail": bounds(("UP", 5), ("UP", 2))}, -5, "duplicate upper bound"),
    "repeated-entry": ({"entries": [card("x", "cap", 1)], "sides": [8]}, -8, "duplicate nonzero"),
    "integer-no-bounds": ({"integer": True, "sides": [7.5]}, -1, "GLPK and Xpress"),
    "sense-in-comment": ({"head": ["*SENSE:Maximize"], "cost": 1}, 0, "line 2: a comment asks"),
    "unknown-row": ({"entries": [card("x", "cpa", 1)]}, -7, '"cpa"'),
    "two-right-sides": ({"sides": [7, card("R2", "cap", 3)]}, -7, "only the first, 'R'"),
    "two-bound-sets": ({"tail": bounds(("UP", 5), ("UP", 2, "B2"))}, -5, "only the first, 'B'"),
    "two-objectives": (
        {"rows": ["N other", "L cap"], "entries": [card("x", "other", 3)]},
        -7,
        None,
    ),
    "huge-bound": (
        {"rows": ["G need"], "sides": [1], "tail": bounds(("UP", "1e30"))},
        "unbounded",
        None,
    ),
    "constant": (AT_LEAST | {"sides": [card("R", "need", 2, "cost", 10)]}, -8, None),
    "range-on-equality": (
        {"rows": ["E need"], "cost": 1, "sides": [6], "tail": ["RANGES", card("R", "need", -4)]},
        2,
        None,
    ),
    "sense-one-line": ({"head": ["OBJSENSE MAX"], "cost": 1}, 7, None),
    "sense-long-word": ({"head": ["OBJSENSE", "    MAXIMIZE"], "cost": 1}, 7, None),
    "integer-lower-only": ({"integer": True, "sides": [7.5], "tail": bounds(("LO", 0))}, -7, None),
    "minus-infinity": ({"tail": bounds(("MI",))}, -7, None),
    "spaces-in-names": ({"x": "x 1", "rows": ["L cap 1"]}, -7, None),
    # HiGHS by itself gets the rest wrong, or refuses them.
    "long-word-on-one-line": ({"head": ["OBJSENSE MAXIMIZE"], "cost": 1}, 7, None),
    "sense-in-fixed-format": (
        {"head": ["OBJSENSE", "MAX"], "cost": 1, "x": "x 1", "rows": ["L cap 1"]},
        7,
        None,
    ),
    "named-objective": (
        {"head": ["OBJNAME", "    B"], "rows": ["N B", "L cap"], "entries": [card("x", "B", -3)]},
        -21,
        None,
    ),
    "second-set-on-another-bound": (
        {"cost": 1, "tail": bounds(("UP", 5), ("LO", 2, "B2"))},
        0,
        "only the first, 'B'",
    ),
    "misspelt-bound": ({"tail": ["BOUNDS", card("B", "X", 5, kind="UP")]}, -7, "'X' has a bound"),
    "trailing-comment": ({"sides": [card("R", "cap", 7) + " $ the most"]}, -7, None),
    "empty-section": ({"tail": ["QUADOBJ", "SOS"]}, -7, None),
}


@pytest.mark.parametrize("name", CASES)
def test_it_has_one_meaning(name, backend, caplog):
    changes, right, warning = CASES[name]
    result = solve_here("mip", read(one_variable(**changes)), backend=backend)
    if isinstance(right, str):
        assert result.status == right
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(right))
    assert warning in caplog.text if warning else not caplog.text
