"""A network small enough to check by hand."""

from pathlib import Path

from optbench.parameters import resolve
from optbench.problems.freight import PROBLEM
from tests.support import write

TABLES = {
    "cargo.csv": """\
id,origin,destination,ready,max_wait,max_transit,weight,min_dwell,max_dwell
coal,Aden,Cork,0,30,200,2,5,40
salt,Aden,Cork,100,150,200,1,0,100
""",
    "transports.csv": """\
id,origin,destination,departs,arrives,capacity,unit_cost
ab,Aden,Bern,10,40,2,3
bc,Bern,Cork,50,90,2,4
bc-soon,Bern,Cork,42,90,2,4
bc-late,Bern,Cork,190,230,5,1
ab-late,Aden,Bern,120,150,1.5,2
ba,Bern,Aden,50,60,5,1
ab-again,Aden,Bern,70,80,5,1
bd,Bern,Doha,50,60,5,1
db,Doha,Bern,70,170,5,1
cd,Cork,Doha,100,170,5,1
bc-after,Bern,Cork,200,210,5,1
""",
    "expected.csv": "origin,destination,travel,wait\nAden,Cork,80,10\nBern,Cork,45,0\n",
    "settings.yaml": "horizon: 200\nmax_legs: 3\nweights: 1,2,3,4,5,6\n",
}


def folder(*edits, tables=TABLES, **extra):
    """Each edit is a text and its replacement, in whichever table has it."""
    files = tables | {f"{name}.csv": text for name, text in extra.items()}
    for old, new in edits:
        assert any(old in text for text in files.values())
        files = {name: text.replace(old, new) for name, text in files.items()}
    for name, text in files.items():
        write(f"case/{name}", text)
    return Path("case")


def read(path, **settings):
    return PROBLEM.read(path, resolve(PROBLEM.settings_type, settings))
