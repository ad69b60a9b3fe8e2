"""Zip archives, which are never unpacked beyond what they declare or the limits allow."""

import bz2
import copy
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from optbench.errors import InputError
from optbench.files.limits import (
    HARMLESS_UNPACKED_BYTES,
    LARGEST_FILE_BYTES,
    MOST_ZIP_GROWTH,
    size_text,
)

_CHUNK_BYTES = 1 << 20
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    RuntimeError,
    EOFError,
    ValueError,
    OSError,
)


class Archive:
    def __init__(self, content: bytes, path: Path) -> None:
        self._path = path
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE as error:
            raise InputError(f"not a readable zip archive: {error}", path) from None
        self.names = self._zip.namelist()
        self.unpacked_bytes = sum(member.file_size for member in self._zip.infolist())
        if self.unpacked_bytes > max(HARMLESS_UNPACKED_BYTES, MOST_ZIP_GROWTH * len(content)):
            growth = f"{self.unpacked_bytes // len(content):,} times its size"
            raise InputError(f"it unpacks to {growth}; the limit is {MOST_ZIP_GROWTH}", path)

    def read(self, name: str) -> bytes:
        content = io.BytesIO()
        try:
            content.writelines(self._chunks(name))
        except MemoryError:
            raise InputError(f"{name} does not fit into memory when unpacked", self._path) from None
        return content.getvalue()

    def verify(self, limit: int = LARGEST_FILE_BYTES) -> None:
        """Afterwards even a library that trusts the declared sizes may unpack it."""
        if self.unpacked_bytes > limit:
            raise InputError(f"it unpacks to more than the limit of {size_text(limit)}", self._path)
        for name in self.names:
            for _ in self._chunks(name):
                pass

    def _chunks(self, name: str) -> Iterator[bytes]:
        member = self._zip.getinfo(name)
        size = checksum = 0
        try:
            with self._open(member) as file:
                while size <= member.file_size and (chunk := file.read(_CHUNK_BYTES)):
                    size, checksum = size + len(chunk), zlib.crc32(chunk, checksum)
                    yield chunk
            if (size, checksum) != (member.file_size, member.CRC):
                raise ValueError("its size or checksum is not as declared")
        except _DAMAGE as error:
            raise InputError(f"{name} cannot be unpacked: {error}", self._path) from None

    def _open(self, declared: zipfile.ZipInfo) -> IO[bytes] | io.BufferedIOBase:
        member = copy.copy(declared)
        if member.compress_type not in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
            member.file_size += 1  # so that a member longer than declared fails its checksum
            return self._zip.open(member)
        # zipfile puts no bound on what one step of these methods yields; their own modules do.
        member.compress_type, member.file_size = zipfile.ZIP_STORED, member.compress_size
        del member.CRC
        packed = self._zip.read(member)
        if declared.compress_type == zipfile.ZIP_BZIP2:
            return bz2.BZ2File(io.BytesIO(packed))
        has_end_mark = declared.flag_bits & 2
        length = b"\xff" * 8 if has_end_mark else declared.file_size.to_bytes(8, "little")
        stream = io.BytesIO(packed[4:9] + length + packed[9:])
        return lzma.LZMAFile(stream, format=lzma.FORMAT_ALONE)
