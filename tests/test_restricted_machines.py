"""A read-only install and home, and an expired licence."""

import ctypes
import json
import os
import sys
from pathlib import Path

import pytest

from tests.installation import install, python_with
from tests.support import command, write

PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1


def obey_permissions():
    """Root writes anywhere, unless it gives up that capability."""
    if os.geteuid() == 0 and ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0):
        raise OSError("the capability cannot be dropped")


@pytest.fixture
def read_only(tmp_path, monkeypatch):
    """Runs Python with an install and a home that it cannot write to."""
    if os.geteuid() == 0 and sys.platform != "linux":
        pytest.skip("root can write anywhere")
    package, home = install(tmp_path / "locked"), tmp_path / "locked" / "home"
    home.mkdir()
    (tmp_path / "tmp").mkdir()
    for name in list(os.environ):
        if name.startswith(("XDG_", "MPL", "NUMBA_CACHE", "OPTBENCH_CACHE")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    paths = [package.parent, *package.parent.rglob("*")]
    for path in paths:
        path.chmod(0o555)

    def python(*arguments):
        return python_with(package, *arguments, preexec_fn=obey_permissions)

    for folder in (home, package):
        assert "PermissionError" in python("-c", f"open('{folder}/probe', 'w')").stderr
    yield python
    for path in paths:
        path.chmod(0o755)


@pytest.mark.slow
def test_a_study_with_kernels_runs_from_a_read_only_install_and_home(read_only):
    study = "problem: balls\ninstances: {generator: random}\nalgorithms: [balls1]"
    done = read_only("-m", "optbench", "run", write("study.yaml", study))
    assert done.returncode == 0, done.stderr
    assert ",feasible," in Path("results/study/runs.csv").read_text()
    assert list(Path("tmp").glob("optbench-*/kernels/**/*.nbi"))

    done = read_only("-m", "optbench", "fetch", "rppdp")
    assert done.returncode == 1 and "OPTBENCH_CACHE" in done.stderr.splitlines()[-1]
    assert read_only("-m", "optbench", "init", "mine").returncode == 0
    assert Path("mine/study.yaml").stat().st_mode & 0o200


@pytest.mark.slow
def test_an_expired_gurobi_licence_is_named_and_spares_the_other_backends(diamond, monkeypatch):
    licence = write("gurobi.lic", "TYPE=NODE\nVERSION=99\nEXPIRATION=2020-01-01\nKEY=AAAAAAAA\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(licence.absolute()))
    words = ["solve", "rppdp", diamond, "--algorithm", "a1", "--json"]
    done = command(*words, "--backend", "gurobi")
    record = json.loads(done.stdout)
    assert (done.returncode, record["status"]) == (1, "unavailable")
    assert "expired 2020-01-01" in record["reason"] and "GRB_LICENSE_FILE" in record["reason"]
    assert record["backend_state"].startswith("unusable")
    assert json.loads(command(*words).stdout)["status"] == "optimal"
