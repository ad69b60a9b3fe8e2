"""Small files for the tests of this problem."""

from pathlib import Path

from optbench import registry
from optbench.parameters import resolve

PLAN = """\
NAME          PLAN
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 G  order
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x[1]      profit               5   wood                 4
    x[1]      order                1
    MARKER    'MARKER'                 'INTEND'
    y         profit               1   wood                 1
RHS
    R         wood              17.5   order                1
BOUNDS
 UP B         x[1]              1200
 UP B         y                    5
ENDATA
"""
PLAN_AS_LP = """\
\\ As Gurobi writes it
Maximize
  profit: 5 x[1] + y
Subject To
 wood: 4 x[1] + y <= 17.5
 order: x[1] >= 1
Bounds
 x[1] <= 1200
 y <= 5
Generals
 x[1]
End
"""
BEST = {"values": {"x[1]": 4, "y": 1.5}}
OPTIMUM = 21.5


def card(*fields, kind=""):
    """A line of fixed MPS."""
    name, row, value, second_row, second_value = [*fields, *[""] * 5][:5]
    return f" {kind:2} {name:8}  {row:8}  {value:>12}   {second_row:8}  {second_value:>12}".rstrip()


def one_variable(*, head=(), rows=("L cap",), cost=-1, entries=(), sides=(7,), tail=(), **names):
    """Minimise ``cost * x`` with ``x <= 7``, but for what the arguments change."""
    x, row = names.get("x", "x"), rows[-1][2:]
    column = [card(x, "cost", cost, row, 1), *entries]
    if names.get("integer"):
        marks = (card("MARKER", "'MARKER'", "", f"'INT{end}'") for end in ("ORG", "END"))
        column = [next(marks), *column, next(marks)]
    rows = [card(row[2:], kind=row[0]) for row in ("N cost", *rows)]
    sides = [side if str(side).startswith(" ") else card("R", row, side) for side in sides]
    lines = ["NAME          CASE", *head, "ROWS", *rows, "COLUMNS", *column, "RHS", *sides, *tail]
    return "\n".join([*lines, "ENDATA", ""])


def bounds(*entries):
    """Each is a type, then perhaps a value and the name of its set."""
    filled = [[*entry, *("", "B")[len(entry) - 1 :]] for entry in entries]
    return ["BOUNDS", *(card(name, "x", value, kind=kind) for kind, value, name in filled)]


def read(content, name="model.mps", **settings):
    path, problem = Path(name), registry.problem("mip")
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return problem.read(path, resolve(problem.settings_type, settings))
