import csv

import pytest

from tests.problems.ebus.examples import TOWN
from tests.support import study_here, write


@pytest.mark.slow
def test_the_tables_and_the_budget_chart():
    write("town.yaml", TOWN)
    study = """
        problem: ebus
        instances: {files: [town.yaml], settings: {budget: [1000, 2000000, 5000000]}}
        tables: [methods, budget]
    """
    folder = study_here(write("study.yaml", study)).parent
    methods, budget = (
        list(csv.DictReader((folder / "tables" / f"ebus-{name}.csv").read_text().splitlines()))
        for name in ("methods", "budget")
    )
    assert [(row["Runs"], row["With a plan"], row["Proved"]) for row in methods] == [
        ("3", "2", "2")
    ]
    assert [row["Buses"] for row in budget] == ["3", "7"]
    assert (folder / "figures" / "ebus-budget.svg").exists()
