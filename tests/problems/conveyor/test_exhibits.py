import csv

import pytest

from tests.support import study_here, write

STUDY = """
problem: conveyor
instances: [{generator: example, parameters: {number: 3}}]
tables: [examples, scaling]
"""


@pytest.mark.slow
def test_the_tables_set_our_figures_beside_the_printed():
    tables = study_here(write("study.yaml", STUDY)).parent / "tables"

    def rows(name):
        [path] = tables.glob(f"*{name}.csv")
        return list(csv.reader(path.read_text().splitlines()))[1:]

    assert [(row[1], row[2], float(row[3])) for row in rows("examples")] == [
        ("exact", "5 4 3", 36),
        ("printed", "3 4 6", 12),
    ]
    [row] = rows("scaling")
    assert float(row[4]) == 3 and float(row[5]) < 0.5
