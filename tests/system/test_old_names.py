"""What was written or stored with the release of format 1 (f740eaa) keeps working."""

import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import optbench
from optbench.study.plan import plan_study
from optbench.system.old_names import MODULES

HERE = Path(__file__).parent
RELEASED = [line.split() for line in (HERE / "format1_names.txt").read_text().splitlines()]
"""Each module of that release, with the names that it defined."""


def test_every_released_name_can_be_imported():
    lost = [
        f"{module}.{name}"
        for module, *names in RELEASED
        for name in names
        if not hasattr(importlib.import_module(f"optbench.{module}"), name)
    ]
    assert not lost


def test_an_old_name_gives_the_same_module():
    for first, present in MODULES.items():
        if first.endswith("my_program"):  # the starter's script, which runs when it is imported
            continue
        old, new = (importlib.import_module(f"optbench.{name}") for name in (first, present))
        assert old is new and new.__name__ == f"optbench.{present}"


@pytest.mark.slow
def test_the_verb_report_stays_callable_beside_its_old_modules():
    program = """
from optbench.report.exhibits import Table
import optbench.report.formats, optbench.runs.record, optbench.problem
assert callable(optbench.report) and Table is optbench.problem.Table
assert optbench.runs.record.Record is optbench.Record
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.fixture
def stored_study():
    shutil.copytree(HERE / "format1", ".", dirs_exist_ok=True)
    shutil.move("runs", "results/runs")
    return Path("study.yaml")


def test_all_runs_of_a_stored_study_count_as_done(stored_study):
    progress, plan = optbench.status(stored_study), plan_study(stored_study, {})
    assert (progress.done, progress.total) == (4, 4)
    assert [plan.store().find(run.request).objective for run in plan.runs] == [52, 52, 87, 63]


@pytest.mark.slow
def test_its_report_is_written_and_its_own_algorithms_still_run(stored_study):
    assert "unfinished" not in optbench.report(stored_study).read_text()
    for algorithm, objective in {"by_due_date.py": 87, "row_order.yaml": 63}.items():
        assert optbench.solve("tardiness", "jobs.csv", algorithm=algorithm).objective == objective
