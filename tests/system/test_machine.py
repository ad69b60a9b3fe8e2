from pathlib import Path

import pytest

from optbench.system import machine
from optbench.system.machine import MEGABYTE
from tests.support import write

CACHED = f"anon 1\n{{0}}active_file {5 * MEGABYTE}\n{{0}}inactive_file {15 * MEGABYTE}"


@pytest.mark.parametrize(
    ("groups", "files", "free"),
    [
        ("0::/job", {"job/memory.max": 200, "job/memory.high": 100}, 100),
        ("0::/job", {"job/memory.high": 100, "job/memory.current": 130}, 1),
        (
            "0::/job/step",
            {
                "job/memory.max": "max",
                "job/memory.high": 100,
                "job/memory.current": 60,
                "job/memory.stat": CACHED.format(""),
                "job/step/memory.max": 80,
                "job/step/memory.current": 10,
            },
            60,
        ),
        (
            "4:memory:/",
            {
                "memory/memory.limit_in_bytes": 100,
                "memory/memory.usage_in_bytes": 50,
                "memory/memory.stat": CACHED.format("total_"),
            },
            70,
        ),
    ],
)
def test_free_memory_is_what_the_tightest_group_has_left(monkeypatch, groups, files, free):
    monkeypatch.setattr(machine, "_OWN_GROUPS", write("own", groups))
    monkeypatch.setattr(machine, "_GROUPS", Path("groups"))
    for name, content in files.items():
        write(f"groups/{name}", f"{content * MEGABYTE if isinstance(content, int) else content}\n")
    assert machine.free_memory() == free
