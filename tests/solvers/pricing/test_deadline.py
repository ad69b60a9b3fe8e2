"""`milp` returns after its limit even if its solver does not."""

import signal

import pytest

from optbench import registry
from optbench.milp import backends, detached
from optbench.parameters import Parameters
from tests.solvers.rppdp.test_deadline import SetClock


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_solver_that_hangs_on_a_library_file_is_left_behind(data, monkeypatch):
    problem = registry.problem("pricing")
    instance = problem.read(data / "flpr" / "FLPr_100_100_01.txt", problem.settings_type())
    monkeypatch.setattr(detached, "is_safe_to_fork", lambda: True)  # other tests leave threads
    monkeypatch.setattr(backends.load("highs"), "solve", lambda *_: signal.pause())
    run = SetClock(ends_on="variables")
    registry.algorithm("pricing", "milp").solve(instance, Parameters(), run)
    assert run.events[-1]["statistics"] == {"solver_left_behind": True}
