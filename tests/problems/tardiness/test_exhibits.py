import csv

import pytest

from tests.support import study_here, write

STUDY = """
problem: tardiness
instances: [{generator: printed, parameters: {case: 21}}]
algorithms: [algorithm1, {name: branch-and-bound, parameters: {property1: [false, true]}}]
tables: [paper-table, scaling]
"""


@pytest.mark.slow
def test_the_tables_set_our_figures_beside_the_printed():
    tables = study_here(write("study.yaml", STUDY)).parent / "tables"

    def rows(name):
        [path] = tables.glob(f"*{name}.csv")
        return list(csv.reader(path.read_text().splitlines()))[1:]

    [row] = rows("paper-table")
    optimum, nodes, pruned, _, *printed, _ = map(float, row[6:])
    assert optimum == 8275 and pruned < nodes and printed == [8275, 46808, 29428]
    assert [row[4:7] for row in rows("scaling")] == [["1", "1", "1"]] * 2
