"""Compiles hot loops with numba, and caches them where that is possible."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from optbench.files.checksum import checksum, digest
from optbench.library import cache_root

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def kernel(function: FunctionT) -> FunctionT:
    """``numba.njit`` without the GIL, cached under the sources of all kernels in its folder.

    numba's own key covers one file only, and would miss a change to a kernel called from it.
    """
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or previous)
    try:
        return cast(FunctionT, numba.njit(function, nogil=True, cache=folder is not None))
    finally:
        numba.config.CACHE_DIR = previous


@cache
def _cache_folder(sources: Path) -> Path | None:
    """None if neither the user's cache nor the temporary folder can be written."""
    files = [path for path in sorted(sources.glob("*.py")) if b"@kernel" in path.read_bytes()]
    key = digest([numba.__version__, *map(checksum, files)])
    for root in (cache_root(), Path(tempfile.gettempdir()) / f"optbench-{os.getuid()}"):
        folder = root / "kernels" / key
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root.stat().st_uid != os.getuid():  # cached code gets executed
                continue
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None
