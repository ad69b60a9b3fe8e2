"""The files of a GTFS feed, zipped or not."""

from pathlib import Path, PurePosixPath

from optbench.errors import InputError
from optbench.files.archive import Archive
from optbench.files.text import read_bytes


class FeedFiles:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._archive = None
        if path.is_dir():
            names = [file.name for file in path.iterdir() if file.is_file()]
        else:
            content = read_bytes(path)
            if b"PK\x03\x04" not in content:
                raise InputError("a GTFS feed is a zip file or a folder", path)
            self._archive = Archive(content, path)
            self._archive.verify()
            names = self._archive.names
        # Some feeds are zipped with their folder; the shallowest file of a name wins.
        deepest_first = sorted(names, key=lambda name: -name.count("/"))
        self._members = {PurePosixPath(name).name.lower(): name for name in deepest_first}

    def content(self, table: str) -> bytes:
        """Empty if the feed lacks the table."""
        member = self._members.get(f"{table}.txt")
        if member is None:
            return b""
        return self._archive.read(member) if self._archive else read_bytes(self.path / member)
