import subprocess
import sys

import pytest

from tests.support import write

INNER = """
    from optbench.kernels import kernel
    from constants import FACTOR
    @kernel
    def inner():
        return {} * FACTOR
"""
OUTER = """
    from inner import inner, kernel
    @kernel
    def outer():
        return inner()
    print(outer(), sum(outer.stats.cache_hits.values()))
"""


def value_and_cache_hits():
    return subprocess.check_output([sys.executable, "-B", "outer.py"], text=True).split()


@pytest.mark.slow
def test_the_cache_covers_called_kernels_and_constants_and_falls_back(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTBENCH_CACHE", str(write("a-file", "") / "cannot-exist"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    write("outer.py", OUTER)
    write("constants.py", "FACTOR = 1")
    write("inner.py", INNER.format(1))
    assert value_and_cache_hits() == ["1", "0"]
    assert value_and_cache_hits() == ["1", "1"]
    write("inner.py", INNER.format(2))
    assert value_and_cache_hits() == ["2", "0"]
    write("constants.py", "FACTOR = 3")
    assert value_and_cache_hits() == ["6", "0"]


@pytest.mark.slow
def test_a_copy_of_the_code_in_another_folder_is_not_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTBENCH_CACHE", str(tmp_path / "cache"))
    seen = []
    for folder in ("first", "second"):
        write(f"{folder}/outer.py", OUTER)
        write(f"{folder}/constants.py", "FACTOR = 1")
        write(f"{folder}/inner.py", INNER.format(1))
        with monkeypatch.context() as inside:
            inside.chdir(folder)
            seen.append(value_and_cache_hits())
    assert seen == [["1", "0"], ["1", "1"]]
