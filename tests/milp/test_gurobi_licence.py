"""Gurobi under a floating licence of one token, which a stand-in for its environment plays."""

import gc
from pathlib import Path
from types import SimpleNamespace

import gurobipy
import pytest

from optbench import milp
from optbench.errors import UnavailableError
from optbench.milp import Outcome, backends, native
from optbench.milp.backends import gurobi_env_file, gurobi_licence
from optbench.milp.incremental import incremental_lp
from tests.milp.examples import sequencing


@pytest.fixture
def server(monkeypatch):
    """``failures`` are raised one a request; pauses take no time."""
    state = SimpleNamespace(failures=[], requests=0, holder=None, now=0.0)

    class Token:
        def __del__(self):
            state.holder = None

    class Env(gurobipy.Env):
        def __init__(self, *arguments, empty=False, **keywords):
            if not empty:
                state.requests += 1
                if state.failures:
                    raise gurobipy.GurobiError(*state.failures.pop(0))
                if state.holder:
                    raise gurobipy.GurobiError(10009, "use limit (1) exceeded")
                state.holder, self._token = True, Token()
            super().__init__(*arguments, empty=empty, **keywords)

        def dispose(self):
            self._token = None
            super().dispose()

        close = dispose

        def __exit__(self, *_):
            self.dispose()

    def sleep(seconds):
        state.now += seconds

    gc.collect()
    gurobipy.disposeDefaultEnv()
    monkeypatch.setattr(gurobipy, "Env", Env)
    monkeypatch.setattr(
        gurobi_licence, "time", SimpleNamespace(monotonic=lambda: state.now, sleep=sleep)
    )
    backends._probed.cache_clear()
    yield state
    backends.licence_failures.clear()
    backends._probed.cache_clear()


def solve():
    return milp.solve(sequencing(0)[0], "gurobi").outcome


def test_no_token_is_held_between_solves(server):
    assert backends.is_usable(backends.state("gurobi")) and not server.holder
    assert solve() is Outcome.OPTIMAL and not server.holder
    lp = incremental_lp("gurobi")
    assert server.holder
    del lp
    assert not server.holder


def test_loading_and_checking_options_ask_for_none(server):
    backends.load("gurobi").version()
    native.checked("gurobi", {"MIPFocus": 1})
    assert server.requests == 0


def test_a_run_asks_once_and_before_its_clock(server):
    with backends.prepared("gurobi"):
        assert server.requests == 1
        solve()
        with gurobipy.Model() as own:
            own.optimize()
        solve()
    assert server.requests == 1 and not server.holder


def test_models_of_gurobipy_itself_start_no_environment_in_a_run(capfd):
    gurobipy.disposeDefaultEnv()
    with backends.prepared("gurobi"):
        gurobipy.setParam("Seed", 7)
        models = [gurobipy.Model() for _ in range(2)]
        assert [model.Params.Seed for model in models] == [7, 7]
    assert "licen" not in capfd.readouterr().out.lower()


def test_a_run_that_opens_its_own_environment_gets_the_only_token(server):
    with backends.prepared("gurobi"), gurobipy.Env():
        assert server.requests == 2
    assert not server.holder


@pytest.mark.parametrize(
    "failure",
    [
        (10022, "Timeout"),
        (10009, "Failed to connect to token server"),
        (10030, "Too many sessions"),
    ],
)
def test_a_passing_failure_is_retried_with_pauses_and_at_the_next_start(server, failure):
    server.failures = [failure] * 3
    assert solve() is Outcome.OPTIMAL and server.now > 0
    server.failures, server.now = [failure] * 99, 0
    with pytest.raises(UnavailableError, match="tried again"), backends.prepared("gurobi"):
        pass
    assert server.now == pytest.approx(15)
    server.failures = []
    assert backends.deserves_retry("gurobi", backends.state("gurobi"))


@pytest.mark.parametrize("failure", [(10032, "Authentication failed"), (10009, "License expired")])
def test_a_lasting_failure_is_retried_only_once_the_licence_works(server, failure):
    server.failures = [failure]
    with pytest.raises(UnavailableError, match="no working licence"):
        solve()
    assert server.requests == 1
    then = backends.state("gurobi")
    assert not backends.deserves_retry("gurobi", then)
    backends.licence_failures.clear()
    assert backends.deserves_retry("gurobi", then)


@pytest.fixture
def env_file():
    gc.collect()
    gurobipy.disposeDefaultEnv()
    Path("gurobi.env").write_text("# ours\nsolution_limit 1\nMemLimit 9\nServerTimeout 7\nNope 1\n")
    yield
    gurobipy.disposeDefaultEnv()


def test_a_gurobi_env_does_not_tune_a_solve(env_file):
    assert solve() is Outcome.OPTIMAL
    assert set(gurobi_env_file.overrides()) == {"solution_limit", "MemLimit"}


@pytest.mark.parametrize("backend", [None, "gurobi"])
def test_nor_code_that_uses_gurobipy_itself_while_its_licence_keys_apply(env_file, backend):
    def started_late():
        env = gurobipy.Env(empty=True)
        env.start()
        return env

    with backends.prepared(backend):
        for make in (lambda: None, gurobipy.Env, started_late):
            with gurobipy.Model(env=make()) as model:
                assert model.Params.SolutionLimit > 1 and model.Params.ServerTimeout == 7
        with gurobipy.Env(params={"SolutionLimit": 3}) as env:
            assert env.getParam("SolutionLimit") == 3
