"""Downloads a library's archive and moves its verified files into the cache."""

import gzip
import os
import shutil
import tarfile
import tempfile
import zlib
from collections.abc import Collection
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

import pooch

from optbench.errors import FetchError
from optbench.files.atomic import PARTIAL
from optbench.files.checksum import checksum
from optbench.libraries.library import Library

RETRIES = 3
TIMEOUT_SECONDS = 60
LARGEST_FILE_BYTES = 1 << 30


def archive_url(library: Library) -> str:
    host = os.environ.get("OPTBENCH_MIRROR") or "https://github.com"
    return f"{host.rstrip('/')}/{library.repository}/archive/{library.commit}.tar.gz"


def file_url(library: Library, name: str) -> str:
    mirror = os.environ.get("OPTBENCH_MIRROR", "").rstrip("/")
    return f"{mirror + urlsplit(library.site).path if mirror else library.site}/{name}"


def download(library: Library, wanted: Collection[str] = ()) -> Path:
    """Fill the library's cache folder with what it lacks. Of a site, ``wanted`` files will do."""
    _download_files(library, wanted)
    for names in library.parts.values():
        for name in names:
            library.locate(name)
    return library.cache_folder


def _download_files(library: Library, wanted: Collection[str]) -> None:
    folder, url = library.cache_folder, archive_url(library)
    names = (wanted if library.site else ()) or library.files
    if not (missing := [name for name in names if not _is_intact(library, folder / name)]):
        return
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=PARTIAL, dir=folder.parent) as staging:
            if not library.site:
                _unpack(library, _fetched(url, f"{library.name}.tar.gz", staging), Path(staging))
            for name in missing:
                if library.site:
                    url = file_url(library, name)
                    _copy_whole_gzip(_fetched(url, f"{name}.part", staging), Path(staging, name))
                (Path(staging) / name).replace(folder / name)
    except (OSError, EOFError, zlib.error, tarfile.TarError) as error:
        raise FetchError(
            f"cannot fetch {library.name} from {url} into {folder}: {error}. Try again, choose "
            f"another OPTBENCH_CACHE, or put its files into '{library.name}' under OPTBENCH_DATA."
        ) from None


def _fetched(url: str, name: str, folder: str) -> str:
    """The file's path. It has no checksum: GitHub does not keep an archive's bytes stable."""
    if url.startswith("file:"):
        return unquote(urlsplit(url).path)
    source = pooch.Pooch(folder, "", {name: None}, {name: url}, retry_if_failed=RETRIES)
    return source.fetch(name, downloader=pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS))


def _copy_whole_gzip(source: str, target: Path) -> None:
    with gzip.open(source) as stream:
        stream.seek(0, os.SEEK_END)  # gzip checks its CRC only at the very end
    shutil.copyfile(source, target)


def _unpack(library: Library, archive: str, staging: Path) -> None:
    """Take files by base name alone: upstream folders are unreliable, and no path can escape."""
    with gzip.open(archive) as stream, tarfile.open(fileobj=stream, mode="r|") as tar:
        for member in tar:
            target = staging / PurePosixPath(member.name).name
            is_wanted = member.isfile() and target.name in library.files
            packed = tar.extractfile(member) if is_wanted else None
            if packed and not _is_intact(library, target):
                if member.size > LARGEST_FILE_BYTES:
                    raise FetchError(f"{target.name} in the archive of {library.name} is too large")
                with target.open("wb") as file:
                    shutil.copyfileobj(packed, file)
        stream.seek(0, os.SEEK_END)  # gzip checks its CRC only at the very end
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
