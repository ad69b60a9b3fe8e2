"""Studies whose reader leaves, whose clocks differ, or whose SLURM (a mock) lets them down."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import command, write
from tests.workflow.processes import stored, study_of
from tests.workflow.test_studies import rows

pytestmark = pytest.mark.usefixtures("diamond")
# Each file that is touched seems five minutes older than the one before.
DRIFTING = """
    import os, time
    utime, touched = os.utime, []
    def drifting(path, times=None, **keys):
        touched.append(path)
        utime(path, times or (time.time() - 300 * len(touched),) * 2, **keys)
    os.supports_follow_symlinks.add(drifting)
    os.utime = drifting
"""
# It runs no job but the first. The queue is a folder with a file for each job.
SLURM = {
    "sacct": "exit 1",
    "scontrol": "echo 'MinJobAge = 300 sec'; echo 'MaxArraySize = 1001'",
    "sinfo": "echo 'main*'",
    "sbatch": """
        for job in 1 2 3 4 5 6 7 8 9; do mkdir submitted/$job 2>/dev/null && break; done
        echo "$*" | grep -o 'rule_[a-z_]*_wildcards_[^ ]*' > queue/$job
        if [ $job = 1 ]; then
            start=$(echo .snakemake/optbench/start-*)
            touch $start/prepare_instances/rppdp-0.done; rm queue/1
        fi
        if [ $job = 3 ]; then echo 'Socket timed out on send/recv operation' >&2; exit 1; fi
        echo $job
    """,
    "squeue": """
        for job in $(ls queue); do
            case "$*" in *%k*) echo $job $(cat queue/$job);; *) echo "$job|PREEMPTED";; esac
        done
    """,
    "scancel": 'for job in "$@"; do rm -f "queue/$job"; done',
}


def test_a_study_outlives_its_reader_and_clocks_that_differ():
    study_of("run.report_solution(BEST)", seeds=2, limits={"memory": 500})
    site = write("site/sitecustomize.py", DRIFTING).parent.absolute()
    program = "import optbench; optbench.run('study.yaml', cores=1000)"
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [sys.executable, "-u", "-c", program],
        stdout=writing,
        stderr=writing,
        env=os.environ | {"PYTHONPATH": str(site)},
    )
    os.close(writing)
    logs = "".join(path.read_text() for path in Path(".snakemake/log").rglob("*.log"))
    assert done.returncode == 0 and len(rows()) == 2, logs
    assert not list(Path(".snakemake/optbench").glob("*/"))


def test_lost_and_refused_jobs_end_the_study_and_leave_none_in_the_queue():
    """The first job vanishes after its work, the second is preempted, and sbatch fails for the
    third although SLURM has queued it."""
    study_of("pass", seeds=2)
    for name, script in SLURM.items():
        write(f"bin/{name}", f"#!/bin/sh\n{script}").chmod(0o755)
    Path("queue").mkdir(), Path("submitted").mkdir()
    done = command(
        *("run", "study.yaml", "--profile", "slurm", "--"),
        *("--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1),
        env=os.environ | {"PATH": f"{Path('bin').absolute()}:{os.environ['PATH']}"},
        timeout=300,
    )
    assert done.returncode == 1 and "ended as PREEMPTED" in done.stderr, done.stderr
    assert "Socket timed out" in done.stderr and not stored()
    assert len(list(Path("submitted").iterdir())) == 3 and not list(Path("queue").iterdir())
