"""No solver swallows SIGINT, and none stores it as a result."""

import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import optbench
from tests.runs.test_supervision import wait_until
from tests.support import ROOT, algorithm_file

SEARCH = """
from optbench import milp
from tests.milp.test_contract import market_split
model = market_split()[0]
milp.solve(model, "{backend}", milp.Options(time_limit=0.01))
"""


@pytest.mark.slow
@pytest.mark.parametrize("watching", ["None", "lambda _: None"])
def test_a_direct_solve_raises_keyboard_interrupt(backend, watching, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    script = f"""{SEARCH.format(backend=backend)}
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
open("searching", "w")
milp.solve(model, "{backend}", milp.Options(on_bound={watching}))
"""
    with subprocess.Popen([sys.executable, "-c", script]) as child:
        try:
            wait_until(Path("searching").exists)
            process = psutil.Process(child.pid)
            started = process.cpu_times().user
            wait_until(lambda: process.cpu_times().user > started + 0.2)
            child.send_signal(signal.SIGINT)
            assert child.wait(30) == -signal.SIGINT  # how Python ends on a KeyboardInterrupt
        finally:
            child.kill()


@pytest.mark.slow
def test_a_signal_to_the_worker_alone_does_not_cut_a_search_short(diamond, backend, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    body = f"""{SEARCH.format(backend=backend)}
options = milp.Options(time_limit=0.3, on_bound=lambda _: os.kill(os.getpid(), signal.SIGINT))
result = milp.solve(model, "{backend}", options)
run.note(outcome=result.outcome.value)
"""
    record = optbench.solve("rppdp", diamond, algorithm=algorithm_file("mine", body))
    assert (record.status, record.statistics) == ("no_solution", {"outcome": "limit"})
