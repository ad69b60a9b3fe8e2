"""Unpacks a model file by what it holds, whatever its name."""

import bz2
import gzip
import io
import lzma
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from optbench.errors import InputError
from optbench.files.archive import Archive
from optbench.files.limits import size_text
from optbench.files.text import read_bytes

ENDINGS = (".gz", ".bz2", ".xz", ".zip")
LARGEST_MODEL_BYTES = 2 << 30
_BLOCK_BYTES = 16 << 20
_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_OTHER_PACKERS = {b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7-Zip", b"\x1f\x9d": "compress"}


def unpacked(path: Path) -> bytes:
    raw = read_bytes(path, LARGEST_MODEL_BYTES)
    for start, packer in _OTHER_PACKERS.items():
        if raw.startswith(start):
            raise InputError(f"it is packed by {packer}; use gzip, bzip2, xz or zip", path)
    if raw.startswith(b"PK\x03\x04"):
        return _only_member(Archive(raw, path), path)
    for start, opener in _OPENERS.items():
        if raw.startswith(start):
            return _drain(opener(io.BytesIO(raw)), path)
    return raw


def _only_member(archive: Archive, path: Path) -> bytes:
    names = [name for name in archive.names if not (name.endswith("/") or "__MACOSX/" in name)]
    if len(names) != 1:
        raise InputError(f"it holds {len(names)} files, and not one model; unpack it", path)
    _require_within_limit(archive.unpacked_bytes, path)
    return archive.read(names[0])


def _drain(stream: io.BufferedIOBase, path: Path) -> bytes:
    content = io.BytesIO()
    try:
        while block := stream.read(_BLOCK_BYTES):
            _require_within_limit(content.tell() + len(block), path)
            content.write(block)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"it cannot be unpacked: {error}", path) from None
    return content.getvalue()


def _require_within_limit(size: int, path: Path) -> None:
    if size > LARGEST_MODEL_BYTES:
        limit = size_text(LARGEST_MODEL_BYTES)
        raise InputError(f"it unpacks to more than the limit of {limit}", path)
