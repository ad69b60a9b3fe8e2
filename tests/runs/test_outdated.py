"""A record that a corrected fault may have touched stays on disk, and its run is repeated."""

import json
from pathlib import Path

import pytest

import optbench
from optbench.runs.outdated import is_outdated
from optbench.study.plan import plan_study
from tests.support import store_runs_here, write


def stored_by_an_earlier_release(study, **changes):
    plan = plan_study(write("study.yaml", study), {})
    store_runs_here(plan)
    (path,) = Path("results/runs").glob("*.json")
    record = json.loads(path.read_text()) | changes
    del record["rules"]
    path.write_text(json.dumps(record))
    return plan, path


@pytest.mark.parametrize(
    ("backend", "changes", "is_repeated"),
    [
        ("scip", {}, True),
        ("scip", {"status": "feasible", "bound": None}, False),
        ("highs", {}, False),
        ("highs", {"objective": 3e-7, "bound": 3e-7}, True),
    ],
)
def test_only_what_may_be_false_is_run_again_beside_its_old_record(
    diamond, backend, changes, is_repeated
):
    study = f"problem: rppdp\ninstances: {{files: '*.rppdp'}}\nalgorithms: a1\nbackends: {backend}"
    plan, path = stored_by_an_earlier_release(study, **changes)
    before = path.read_bytes()
    assert optbench.status("study.yaml").waiting == is_repeated
    store_runs_here(plan)
    found = plan.store().find(plan.runs[0].request)
    assert path.read_bytes() == before and optbench.status("study.yaml").done == 1
    assert (found.id != path.stem) == is_repeated and not is_outdated(found)
    assert len(list(path.parent.glob("*.json"))) == 1 + is_repeated
    assert optbench.Record.model_validate_json(before).rules == 1


@pytest.mark.parametrize(("heading", "is_repeated"), [("ball_id", True), ("z", False)])
def test_a_run_on_a_table_that_was_misread_is_repeated(heading, is_repeated):
    write("balls.csv", f"{heading},x,y,radius\n1,0,0,5\n2,1,0,5\n3,0,1,5\n")
    stored_by_an_earlier_release("problem: balls\ninstances: {files: balls.csv}")
    assert optbench.status("study.yaml").waiting == is_repeated
