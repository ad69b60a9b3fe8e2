import json
import os
import shlex
import shutil
from pathlib import Path

import pytest

import optbench
from optbench.cli import main
from tests.study.records import planned, store
from tests.support import write
from tests.test_docs import blocks

pytestmark = pytest.mark.usefixtures("diamond")


def test_status_counts_records_and_writes_nothing(capsys):
    plan = planned(seeds=list(range(9)), limits={"time": 3600, "threads": 2})
    assert optbench.status("study.yaml").waiting == 9 and not Path("results").exists()
    store(plan, 0)
    store(plan, 1, status="crashed", reason="it fell over")
    store(plan, 2, status="unavailable", reason="it does not apply")
    store(plan, 3).write_text("{")
    write(f"results/runs/.running-{plan.store().identify(plan.runs[4].request)}", "")

    assert main(["status", "study.yaml", "--cores", "8", "--json"]) == 0
    status = json.loads(capsys.readouterr().out)
    counts = [status[key] for key in ("done", "failed", "unavailable", "running", "waiting")]
    assert counts == [1, 1, 1, 0, 6] and not status["is_running"]
    assert (status["core_hours_left"], status["hours_left"]) == (12, 2.25)
    assert optbench.status("study.yaml", cores=100).hours_left == 1

    main(["status", "study.yaml", "--cores", "8"])
    text = capsys.readouterr().out
    assert "12.00 core hours, 2 h 15 min on 8 cores" in text and "crashed: it fell over" in text


@pytest.mark.slow
def test_the_commands_that_the_manual_shows(capfd):
    lines = "".join(
        blocks("docs/guide/studies.md", "sh") + blocks("docs/guide/clusters.md", "sh")
    ).splitlines()
    shown = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("optbench")]
    store(planned(name="mine"), 0)
    Path("study.yaml").rename("mine.yaml")
    shutil.copytree(optbench.report("mine.yaml").parent, "before/mine")
    harmless = [words for words in shown if words[0] != "run" or "--dry-run" in words]
    assert [main(words) for words in harmless] == [0] * 5
    assert "1 runs in both: 0 changed" in capfd.readouterr().out


def test_only_old_leftovers_are_tidied():
    plan = planned()
    record = store(plan, 0)
    old = [write(record.with_name(name), "") for name in (".partial-a", ".running-b")]
    for path in (record, *old):
        os.utime(path, (0, 0))
    recent = write(record.with_name(".partial-c"), "")
    plan.store().tidy()
    assert set(record.parent.iterdir()) == {record, recent}
