"""Studies on a real SLURM with one node."""

import ipaddress
import json
import os
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from scripts.local_slurm import local_cluster, obstacle
from tests.external.test_problem_file import own_study
from tests.runs.test_supervision import is_dead, wait_until
from tests.support import command, write
from tests.workflow.processes import started, stored, study_of, wait_for
from tests.workflow.test_studies import records, rows

ON_SLURM = [
    *("--profile", "slurm", "--config", 'title=it\'s "$HOME" `id`', "--"),
    *("--default-resources", "slurm_partition=main", "--resources", "gurobi=1", "--jobs", 5),
    *("--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1),
]
BODY = """
    run.note(threads=os.environ["NUMBA_NUM_THREADS"])
    run.report_solution(DIRECT)
    if run.seed == 1 and not os.path.exists("go"):
        with open("held.tmp", "w") as file:
            file.write(f"{os.environ['SLURM_JOB_ID']} {os.getpid()}")
        os.rename("held.tmp", "held")
        time.sleep(600)
    run.report_solution(BEST)
"""
# Snakemake's SLURM plugin waits 10 s longer after each look that finds no job finished, and no
# option changes that.
SHORT_POLLS = """
    import asyncio
    sleep = asyncio.sleep
    asyncio.sleep = lambda seconds, result=None: sleep(min(seconds, 1), result)
"""


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    if reason := obstacle():
        pytest.skip(reason)
    site = write(tmp_path / "site" / "sitecustomize.py", SHORT_POLLS).parent
    monkeypatch.setenv("PYTHONPATH", str(site), os.pathsep)
    with local_cluster(cores=3) as environment:
        yield environment


def ask(cluster, *words):
    return subprocess.check_output(words, env=cluster, text=True)


def held(study):
    """The job and the worker of the run that does not end."""
    wait_for(Path("held").exists, study)
    job, worker = Path("held").read_text().split()
    Path("held").unlink()
    return job, int(worker)


def listening_hosts():
    here = str(Path.cwd())
    ours = [p for p in psutil.process_iter(["cwd", "name"]) if p.info["cwd"] == here]
    sockets = [s for s in psutil.net_connections() if s.pid in {p.pid for p in ours}]
    return {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN}


def test_a_study_outlasts_a_cancelled_job_a_kill_and_an_interrupt(diamond, cluster):
    study_of(BODY, seeds=2, limits={"time": 1000, "memory": 1000, "threads": 3})
    with started(*ON_SLURM, env=cluster) as study:
        job, worker = held(study)
        asked = ask(cluster, "squeue", "--noheader", f"--job={job}", "--format=%l %m %C")
        assert asked.split() == ["38:00", "2124M", "3"]
        hosts = listening_hosts()
        assert hosts and all(ipaddress.ip_address(host).is_loopback for host in hosts)
        ask(cluster, "scancel", job)
        assert study.wait() == 1 and "CANCELLED" in Path("output.txt").read_text()
    assert is_dead(worker) and list(stored()) == [0]
    assert stored()[0]["statistics"]["threads"] == "3"
    first = records()

    with started(*ON_SLURM, env=cluster) as study:
        orphan, worker = held(study)
        study.kill()
    with started(*ON_SLURM, env=cluster) as study:
        job, next_worker = held(study)
        assert job != orphan and is_dead(worker)
        study.send_signal(signal.SIGTERM)
        assert study.wait() == 130
    wait_until(lambda: not ask(cluster, "squeue", "--noheader"))
    assert is_dead(next_worker) and records() == first

    write("go", "")
    with started(*ON_SLURM, env=cluster) as study:
        wait_for(lambda: "has been submitted" in Path("output.txt").read_text(), study)
        write("study.yaml", "edited: while its jobs are queued")
        assert study.wait() == 0, Path("output.txt").read_text()
    assert first.items() < records().items()
    assert [row["objective"] for row in rows()] == ["11.0", "11.0"]
    assert "$HOME&#34; `id`" in Path("results/study/report.html").read_text()


def test_a_requeued_job_of_a_users_problem_is_not_submitted_twice(cluster):
    own_study(".")
    Path("smallest.py").rename("the smallest.py")
    body = """
        if not os.path.exists("begun"):
            open("begun", "w").close()
            open("held.tmp", "w").write(f"{os.environ['SLURM_JOB_ID']} {os.getpid()}")
            os.rename("held.tmp", "held")
            time.sleep(600)
        run.report_solution({"item": 1})
    """
    keys = {"instances": {"files": "numbers.txt"}, "limits": {"memory": 1000}}
    study_of(body, problem="the smallest.py", **keys)
    with started(*ON_SLURM, env=cluster) as study:
        job, _ = held(study)
        ask(cluster, "scontrol", "requeue", job)
        state = ("squeue", "--noheader", f"--job={job}", "--format=%T")
        wait_for(lambda: ask(cluster, *state).strip() == "PENDING", study)
        ask(cluster, "scontrol", "update", f"JobId={job}", "StartTime=now")
        assert study.wait() == 0, Path("output.txt").read_text()
    assert Path("output.txt").read_text().count("has been submitted") == 3
    assert [(row["status"], row["objective"]) for row in rows()] == [("feasible", "3.0")]


def test_a_method_is_tuned_in_another_environment(cluster, wheels):
    instances = "{generator: random, parameters: {seed: [0, 1, 2]}}"
    write(
        "study.yaml",
        f"""
        problem: mip
        instances: {instances}
        environments: {{old: {{pip: highspy==1.13.1}}}}
        environment: old
        seeds: 0
        limits: {{time: 10, memory: 1000}}
        tune: {{space: {{options: {{highs: {{presolve: "off"}}}}}}, budget: {{runs: 10}}}}
        """,
    )
    ours = {key: os.environ[key] for key in ("OPTBENCH_CACHE", "UV_CONFIG_FILE", "UV_OFFLINE")}
    done = command("tune", "study.yaml", *ON_SLURM, env=cluster | ours)
    assert done.returncode == 0 and "Tuning" in done.stdout, done.stderr
    stored_runs = [json.loads(path.read_text()) for path in Path("results/runs").glob("*.json")]
    assert {(run["status"], run["versions"]["highs"]) for run in stored_runs} == {
        ("optimal", "1.13.1")
    }
