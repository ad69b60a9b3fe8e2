"""Public instance libraries, and where their files are looked up."""

import contextlib
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from optbench.files.atomic import write_atomically
from optbench.files.checksum import content_checksum
from optbench.system.caches import cache_root


@dataclass(frozen=True)
class Library:
    """Files of a GitHub repository or of a site, kept flat in a folder of the library's name."""

    name: str
    summary: str
    repository: str
    commit: str
    files: Mapping[str, str | None]
    """File name to SHA-256; None where it is not pinned."""
    suffix: str
    """Ending of the files that are instances."""
    best_known: Path | None = None
    """A ``.solu`` file with values for its instances, under their problem's default settings."""
    site: str = ""
    """In place of a repository: the address of a folder whose gzip files are fetched singly."""
    parts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each of ``files`` that holds several instances, the files that these are written to."""
    split: Callable[[str], Sequence[str]] | None = None
    """From the text of such a file, the texts of its parts."""

    def instance_files(self) -> dict[str, str]:
        """Instance name to file name."""
        names = (name for whole in self.files for name in self.parts.get(whole, [whole]))
        return {
            name.removesuffix(self.suffix): name for name in names if name.endswith(self.suffix)
        }

    def pinned(self, file_name: str) -> str | None:
        """The file's SHA-256. A part has none: it is renewed from its checked whole."""
        return self.files.get(file_name)

    @property
    def cache_folder(self) -> Path:
        return cache_root() / "data" / self.name

    def locate(self, file_name: str, data: Path | None = None) -> Path:
        """The file in the study's data folder or OPTBENCH_DATA, else where ``fetch`` puts it."""
        for whole, names in self.parts.items():
            if file_name in names:
                self._write_part(self.locate(whole, data), file_name)
                return self.cache_folder / file_name
        for root in (data, os.environ.get("OPTBENCH_DATA")):
            if root and (path := Path(root).expanduser() / self.name / file_name).is_file():
                return path.absolute()
        return self.cache_folder / file_name

    def _write_part(self, whole: Path, name: str) -> None:
        """A part that cannot be written stays missing, and then the download tells why."""
        assert self.split is not None
        with contextlib.suppress(OSError):
            if content_checksum(whole) == self.files[whole.name]:
                text = _parts_of(whole, self.split)[self.parts[whole.name].index(name)]
                target = self.cache_folder / name
                if not target.is_file() or target.read_bytes() != text.encode():
                    target.parent.mkdir(parents=True, exist_ok=True)
                    write_atomically(target, text)


@cache
def _parts_of(whole: Path, split: Callable[[str], Sequence[str]]) -> Sequence[str]:
    return split(whole.read_text())


def read_checksums(path: Path) -> dict[str, str]:
    """File name to SHA-256, from the output of ``sha256sum``."""
    return {name: value for value, name in map(str.split, path.read_text().splitlines())}
