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


def test_unequal_lengths_share_a_row_of_the_scaling_table(tmp_path):
    study = """problem: tardiness
instances: [{generator: random, parameters: {jobs: 5, processing: 99, shortest: 1, seed: [0, 1]}}]
algorithms: [subset-dp]
tables: [scaling]
"""
    study_here(write("unequal.yaml", study))
    [table] = tmp_path.rglob("*scaling.csv")
    [_, row] = table.read_text().splitlines()
    assert row.startswith("tardiness,5,,subset-dp,2,2,2,")
