import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from optbench.milp.backends import PACKAGES
from tests.problems.rppdp.examples import DIAMOND

PUBLISHED = os.environ.get("OPTBENCH_DATA") and Path(os.environ["OPTBENCH_DATA"]).absolute()

# A shell's background job ignores Ctrl-C, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# The same examples on every run, however busy the machine is.
settings.register_profile(
    "repeatable",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Each test has its own folder, and a stray download goes to a mirror that does not exist."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPTBENCH_MIRROR", (tmp_path / "no-mirror").as_uri())
    monkeypatch.delenv("OPTBENCH_DATA", raising=False)


@pytest.fixture
def data(monkeypatch):
    """The folder of published libraries."""
    if not PUBLISHED or not PUBLISHED.is_dir():
        pytest.skip("needs the published libraries: set OPTBENCH_DATA")
    monkeypatch.setenv("OPTBENCH_DATA", str(PUBLISHED))
    return PUBLISHED


@pytest.fixture(params=PACKAGES)
def backend(request):
    return request.param


@pytest.fixture
def diamond(tmp_path):
    path = tmp_path / "diamond.rppdp"
    path.write_text(DIAMOND)
    return path
