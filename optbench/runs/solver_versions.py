"""The versions of all solvers that a run used, not only of its backend."""

import os
from collections.abc import Iterable
from functools import cache

from optbench.algorithm import Event
from optbench.milp import backends


def solver_versions(events: Iterable[Event]) -> dict[str, str]:
    versions: dict[str, str] = {}
    for event in events:
        versions |= event.get("versions", {})
        for name in event.get("solvers", ()):
            if name not in versions and (version := _version(name)):
                versions[name] = version
    return versions


@cache
def _version(backend: str) -> str:
    """Asked in a child, since a solver that is loaded here would weigh on the runs that follow."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            os.write(writing, backends.load(backend).version().encode())
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as answer:
        version = answer.read()
    os.waitpid(child, 0)
    return version
