"""Compiles hot loops with numba, and caches them where that is possible."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from optbench.files.checksum import digest
from optbench.fingerprints.reachable import Reach
from optbench.fingerprints.scope import PROBLEMS, SOLVERS, Scope
from optbench.fingerprints.syntax import Source, parse_once
from optbench.system.caches import private_folder

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def kernel(function: FunctionT) -> FunctionT:
    """``numba.njit`` without the GIL, cached under its file and all the code that this imports.

    numba's own key covers one file only, and would miss a change to an imported kernel or constant.
    """
    file, package = Path(function.__code__.co_filename), function.__globals__.get("__package__")
    folder = _cache_folder(file, package, parse_once(file)) if file.is_file() else None
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or previous)
    try:
        return cast(FunctionT, numba.njit(function, nogil=True, cache=folder is not None))
    finally:
        numba.config.CACHE_DIR = previous


@cache
def _cache_folder(file: Path, package: str | None, source: Source) -> Path | None:
    parents = tuple(package.split(".")) if package else ()
    own = [parents[:1]] if parents and parents[0] != "optbench" else []
    reach = Reach(Scope([SOLVERS, PROBLEMS, *own], uninstalled=True))
    key = digest([numba.__version__, reach.of_file(file, source, package=parents).digest])
    return private_folder(f"kernels/{key}")
