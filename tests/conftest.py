import os
import signal
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from optbench.milp.backends import BACKENDS
from optbench.system.caches import private_folder
from optbench.system.measuring.waiting import SHARE_VARIABLE
from tests.problems.rppdp.examples import DIAMOND
from tests.support import ROOT, installed

PUBLISHED = os.environ.get("OPTBENCH_DATA") and Path(os.environ["OPTBENCH_DATA"]).absolute()

# A shell's background job ignores Ctrl-C, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Containers often turn bytecode off, and each process that a test starts would compile anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

# The workers keep the machine busy, which only the tests of disturbed runs are to notice.
os.environ[SHARE_VARIABLE] = "1e9"

# linopy brings numexpr, whose threads would keep every test's process from forking.
os.environ["NUMEXPR_NUM_THREADS"] = "1"

# The same examples on every run, however busy the machine is.
settings.register_profile(
    "repeatable",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("repeatable")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The workflow's tests are slow, and go first so that no worker ends on them alone."""

    def is_of_workflow(item):
        return item.path.is_relative_to(Path(__file__).with_name("workflow"))

    for item in filter(is_of_workflow, items):
        item.add_marker(pytest.mark.slow)
    items.sort(key=is_of_workflow, reverse=True)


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


@pytest.fixture
def wheels(monkeypatch, empty_cache):
    """Lets uv find the wheels that `make wheels` has fetched, and nothing else."""
    folder = ROOT / "build/wheels"
    if not any(folder.glob("*.whl")):
        pytest.skip("needs earlier solvers: run `make wheels`")
    (config := empty_cache / "uv.toml").write_text(f"no-index = true\nfind-links = ['{folder}']\n")
    monkeypatch.setenv("UV_CONFIG_FILE", str(config))
    monkeypatch.setenv("UV_OFFLINE", "1")
    return folder


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    """A cache without libraries. It shares the user's kernels, which take minutes to compile."""
    folder = tmp_path / "cache"
    folder.mkdir()
    if kernels := private_folder("kernels"):
        (folder / "kernels").symlink_to(kernels)
    monkeypatch.setenv("OPTBENCH_CACHE", str(folder))
    return folder


@pytest.fixture(params=[name for name, facts in BACKENDS.items() if not facts.is_optional])
def backend(request):
    """The backends that are always there, and can do everything."""
    return request.param


@pytest.fixture(params=BACKENDS)
def any_backend(request):
    """Also the optional ones, and those of installed plugins."""
    return installed(request.param)


@pytest.fixture
def diamond(tmp_path):
    path = tmp_path / "diamond.rppdp"
    path.write_text(DIAMOND)
    return path
