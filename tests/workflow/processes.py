"""Starts studies as a shell would, and watches what they leave."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import psutil

from tests.runs.test_supervision import is_dead, wait_until
from tests.support import algorithm_file, write

PATIENCE_SECONDS = 300


def study_of(body, seeds=1, **keys):
    """A study of one algorithm with that body, on the diamond instance."""
    algorithm_file("mine", body)
    study = {"problem": "rppdp", "instances": {"files": "*.rppdp"}, "algorithms": "mine.py"}
    write("study.yaml", json.dumps(study | {"seeds": list(range(seeds))} | keys))


@contextlib.contextmanager
def started(*arguments, **options):
    """``optbench run`` in a process group of its own; its messages go to output.txt."""
    words = [sys.executable, "-m", "optbench", "run", "study.yaml", *map(str, arguments)]
    with (
        Path("output.txt").open("w") as output,
        subprocess.Popen(
            words, stdout=output, stderr=output, start_new_session=True, **options
        ) as study,
    ):
        try:
            yield study
        finally:
            study.kill()


def wait_for(condition, study):
    """Fails with the study's messages if it ends first."""
    for _ in range(PATIENCE_SECONDS * 20):
        if condition():
            return
        with contextlib.suppress(subprocess.TimeoutExpired):
            study.wait(0.05)
            break
    assert condition(), Path("output.txt").read_text()


def survivors():
    """Other processes that work in the test's folder."""
    here = str(Path.cwd())
    found = (p for p in psutil.process_iter(["cwd"]) if p.info["cwd"] == here)
    return [p for p in found if p.pid != os.getpid() and not is_dead(p.pid)]


def wait_for_no_survivors():
    wait_until(lambda: not survivors())


def stored():
    """Seed to record."""
    records = [json.loads(path.read_text()) for path in Path("results/runs").glob("*.json")]
    return {record["seed"]: record for record in records}
