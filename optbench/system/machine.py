"""The software and the machine behind a run."""

import contextlib
import os
import platform
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

MEGABYTE = 1 << 20
_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA")
_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """Those that this process may run on, or fewer where a container has a quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = _group_limits("cpu", ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"])
    return max(1, min([cores or 1, *(quota // period for quota, period in quotas)]))


def free_memory() -> int:
    """The MB that new processes can have, within a container's or a cluster job's limit."""
    limits = _group_limits("memory", ["memory.max"], ["memory.limit_in_bytes"])
    return min([psutil.virtual_memory().available, *(limit for (limit,) in limits)]) // MEGABYTE


@cache
def versions() -> dict[str, str]:
    packages = ("optbench", "numpy", "scipy", "numba")
    return {"python": platform.python_version()} | {name: _version(name) for name in packages}


@cache
def machine() -> dict[str, Any]:
    return {
        "processor": _processor(),
        "cores": usable_cores(),
        "memory": psutil.virtual_memory().total // MEGABYTE,
        "system": f"{platform.system()} {platform.machine()}",
    }


def _group_limits(controller: str, version_2: list[str], version_1: list[str]) -> Iterator[Any]:
    """The numbers in these files of our control group and each above it that sets a limit."""
    for line in _OWN_GROUPS.read_text().splitlines() if _OWN_GROUPS.exists() else []:
        _, controllers, group = line.split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        names = version_1 if controllers else version_2
        own = Path(group.lstrip("/"))
        for level in (own, *own.parents):
            with contextlib.suppress(OSError):
                text = " ".join((_GROUPS / controllers / level / n).read_text() for n in names)
                if all(word.isdigit() for word in text.split()):  # no limit is "max" or -1
                    yield [int(word) for word in text.split()]


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def thread_variables(threads: int) -> dict[str, str]:
    return {f"{name}_NUM_THREADS": str(threads) for name in _THREAD_VARIABLES}
