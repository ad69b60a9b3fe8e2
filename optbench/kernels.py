"""Compiles hot loops with numba, and caches them where that is possible."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import UserProvidedCacheLocator

from optbench.files.checksum import digest
from optbench.fingerprints.reachable import Reach
from optbench.fingerprints.scope import PROBLEMS, SOLVERS, Scope
from optbench.fingerprints.syntax import Source, parse_once
from optbench.system import compilation
from optbench.system.caches import private_folder

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

compilation.listen()


def kernel(function: FunctionT) -> FunctionT:
    """``numba.njit`` without the GIL, cached under its file and all the code that this imports.

    numba's own key covers one file only, and would miss a change to an imported kernel or constant.
    """
    file, package = Path(function.__code__.co_filename), function.__globals__.get("__package__")
    folder = None
    if file.is_file():
        folder = _cache_folder(file, function.__module__, package, parse_once(file))
    if folder is None:
        return cast(FunctionT, numba.njit(function, nogil=True))
    previous = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_DIR = str(folder)
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_FolderAlone.__name__}"
    try:
        return cast(FunctionT, numba.njit(function, nogil=True, cache=True))
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = previous


def borrowing(compiled: FunctionT) -> FunctionT:
    """Count no references: with a tuple of arrays, that would cost more than a move does."""
    cast(Any, compiled).targetoptions.update(_nrt=False, no_cfunc_wrapper=True)
    return compiled


def inner(compiled: FunctionT) -> FunctionT:
    """For a kernel that only kernels call, which saves compiling an entry from Python."""
    cast(Any, compiled).targetoptions.update(no_cpython_wrapper=True)
    return borrowing(compiled)


def inlined(compiled: FunctionT) -> FunctionT:
    """For a kernel that returns a view, which it could not do without counting references."""
    cast(Any, compiled).targetoptions.update(inline="always")
    return compiled


def vectorised(compiled: FunctionT) -> FunctionT:
    """For an inner kernel that may reorder its sums, on which no proof rests."""
    cast(Any, compiled).targetoptions.update(fastmath={"reassoc", "contract", "nsz", "nnan"})
    return inner(compiled)


class _FolderAlone(UserProvidedCacheLocator):
    """The folder's name covers the code, so every install of that code shares the kernels."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return ""

    def get_source_stamp(self) -> None:
        return None


@cache
def _cache_folder(file: Path, module: str, package: str | None, source: Source) -> Path | None:
    parents = tuple(package.split(".")) if package else ()
    own = [parents[:1]] if parents and parents[0] != "optbench" else []
    reach = Reach(Scope([SOLVERS, PROBLEMS, *own], uninstalled=True))
    key = digest([numba.__version__, module, reach.of_file(file, source, package=parents).digest])
    return private_folder(f"kernels/{key}")
