"""Real processes that misbehave."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import optbench
from tests.problems.rppdp.examples import BEST
from tests.support import algorithm_file, generated, solve_here


def run(diamond, body, **limits):
    return optbench.solve("rppdp", diamond, algorithm=algorithm_file("mine", body), **limits)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_dead(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_an_overrun_is_killed_and_earns_nothing_after_the_deadline(diamond):
    body = """
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        run.note(helper=subprocess.Popen(["sleep", "600"]).pid)
        run.report_solution(DIRECT)
        run.report_bound(5)
        time.sleep(1.2)
        run.report_solution(BEST)
        run.report_bound(11)
        time.sleep(600)
    """
    record = run(diamond, body, time_limit=1)
    assert (record.status, record.objective, record.bound) == ("feasible", 22, 5)
    assert "killed" in record.reason
    wait_until(lambda: is_dead(record.statistics["helper"]))


@pytest.mark.slow
def test_the_memory_limit_is_enforced_and_the_incumbent_kept(diamond):
    body = """
        run.report_solution(DIRECT)
        hoard = [b"x" * 10_000_000 for _ in range(60)]
        time.sleep(600)
    """
    record = run(diamond, body, memory_limit=300)
    assert (record.status, record.objective) == ("out_of_memory", 22)
    assert record.peak_memory > 300


@pytest.mark.slow
@pytest.mark.parametrize(
    ("failure", "reason"),
    [
        ("os.kill(os.getpid(), signal.SIGSEGV)", "signal 11"),
        ("1 / 0", "ZeroDivisionError"),
        ("os._exit(0)", "before finishing"),
    ],
)
def test_a_crash_is_a_record_with_its_log(diamond, failure, reason):
    record = run(diamond, f"run.report_solution(DIRECT)\nprint('last words')\n{failure}")
    assert (record.status, record.objective) == ("crashed", 22)
    assert reason in record.reason and "last words" in record.log


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("run.report_solution({'plans': [BEST['plans'][0]] * 2})", "disjoint plans"),
        ("run.report_solution(BEST); run.report_bound(12)", "beats its bound"),
        ("run.report_solution(BEST); run.report_infeasible()", "claimed infeasibility"),
    ],
)
def test_a_false_claim_is_invalid_and_stores_no_result(diamond, body, reason):
    record = run(diamond, body)
    assert record.status == "invalid" and reason in record.reason
    assert (record.objective, record.bound, record.solution) == (None, None, None)


@pytest.mark.slow
@pytest.mark.parametrize(("bound", "status"), [(10.9995, "feasible"), (11 - 1e-9, "optimal")])
def test_optimal_needs_a_closed_gap(diamond, bound, status):
    body = f"[run.report_solution(s) for s in (DIRECT, BEST, DIRECT)]; run.report_bound({bound})"
    record = run(diamond, body)
    assert (record.status, record.solution) == (status, BEST)
    assert [point.objective for point in record.trace] == [22, 11, 11]


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_the_command(diamond, ending):
    body = (
        "open('pid.tmp', 'w').write(str(os.getpid())); os.rename('pid.tmp', 'pid'); time.sleep(600)"
    )
    words = ["solve", "rppdp", diamond, "--json", "--algorithm", algorithm_file("slow", body)]
    with subprocess.Popen(
        [sys.executable, "-m", "optbench", *words], stdout=subprocess.PIPE
    ) as cli:
        wait_until(Path("pid").exists)
        cli.send_signal(ending)
        assert cli.communicate()[0] == b""
    wait_until(lambda: is_dead(json.loads(Path("pid").read_text())))


def test_a_checker_that_fails_gives_an_invalid_record(monkeypatch):
    monkeypatch.setattr("optbench.problems.rppdp.checker.check", lambda *_: 1 / 0)
    result = solve_here("rppdp", generated("rppdp", clusters=1))
    assert (result.status, result.solution) == ("invalid", None)
    assert "ZeroDivisionError" in result.reason
