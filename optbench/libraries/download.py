"""Downloads a library's archive and moves its verified files into the cache."""

import errno
import gzip
import http.client
import os
import shutil
import ssl
import sys
import tarfile
import tempfile
import time
import urllib.error
import urllib.request
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from optbench.errors import FetchError
from optbench.files.checksum import checksum
from optbench.libraries.library import Library

TIMEOUT_SECONDS = 60
PAUSES_SECONDS = (1.0, 4.0, 15.0)
"""Before each further attempt at a download that broke."""
BLOCK_BYTES = 1 << 20
LARGEST_FILE_BYTES = 1 << 30
_WRITE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES, errno.ENOTDIR)
_FAILURES = (OSError, EOFError, zlib.error, tarfile.TarError, http.client.HTTPException)
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)


def archive_url(library: Library) -> str:
    host = os.environ.get("OPTBENCH_MIRROR") or "https://github.com"
    return f"{host.rstrip('/')}/{library.repository}/archive/{library.commit}.tar.gz"


def download(library: Library) -> Path:
    """Fill the library's cache folder, unless it is complete and intact already."""
    folder = library.cache_folder
    if all(_is_intact(library, folder / name) for name in library.files):
        return folder
    url = archive_url(library)
    print(f"Downloading {library.name} from {url}", file=sys.stderr)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder.parent) as staging:
            _fetch_with_retries(library, url, Path(staging))
            for name in library.files:
                (Path(staging) / name).replace(folder / name)
    except _FAILURES as error:
        if isinstance(error, OSError) and error.errno in _WRITE_ERRORS:
            raise FetchError(
                f"cannot write {library.name} to {folder}: {error.strerror}. Set OPTBENCH_CACHE "
                "to a writable folder with room."
            ) from None
        raise FetchError(
            f"cannot fetch {library.name} from {url}: {error}. Try again, or put its files "
            f"into a folder '{library.name}' under OPTBENCH_DATA."
        ) from None
    return folder


def _fetch_with_retries(library: Library, url: str, staging: Path) -> None:
    for pause in (*PAUSES_SECONDS, None):
        try:
            with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response:
                _unpack(library, response, staging)
            return
        except _FAILURES as error:
            if pause is None or not _may_pass(error):
                raise
            print(f"The download broke ({error}); trying again in {pause:g} s", file=sys.stderr)
        for file in staging.iterdir():  # without a checksum, half a file would pass for whole
            file.unlink()
        time.sleep(pause)


def _may_pass(error: Exception) -> bool:
    """Not a missing file, a full disk, or a machine without a network or the right certificate."""
    if isinstance(error, urllib.error.HTTPError):
        return error.code in _PASSING_STATUSES
    if isinstance(error, urllib.error.URLError):
        return isinstance(error.reason, TimeoutError | ConnectionResetError | ssl.SSLEOFError)
    return not (isinstance(error, OSError) and error.errno in _WRITE_ERRORS)


def _unpack(library: Library, response: IO[bytes], staging: Path) -> None:
    """Take files by base name alone: upstream folders are unreliable, and no path can escape."""
    with gzip.GzipFile(fileobj=response) as stream, tarfile.open(fileobj=stream, mode="r|") as tar:
        for member in tar:
            target = staging / PurePosixPath(member.name).name
            wanted = member.isfile() and target.name in library.files
            if wanted and not _is_intact(library, target):
                if member.size > LARGEST_FILE_BYTES:
                    raise FetchError(f"{target.name} in the archive of {library.name} is too large")
                content = tar.extractfile(member)
                assert content is not None
                with target.open("wb") as file:
                    shutil.copyfileobj(content, file, BLOCK_BYTES)
        while stream.read(BLOCK_BYTES):  # gzip checks its CRC only at the very end
            pass
        commit = tar.pax_headers.get("comment", library.commit)
    if commit != library.commit:
        raise FetchError(f"the archive of {library.name} is of commit {commit}, not the pinned one")
    for name in library.files:
        if not (staging / name).exists():
            raise FetchError(f"the archive of {library.name} lacks {name}")
        if not _is_intact(library, staging / name):
            raise FetchError(f"{name} in the archive of {library.name} has a wrong checksum")


def _is_intact(library: Library, path: Path) -> bool:
    expected = library.files[path.name]
    return path.is_file() and (expected is None or checksum(path) == expected)
