"""Public instance libraries, and where their files are looked up."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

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

    def instance_files(self) -> dict[str, str]:
        """Instance name to file name."""
        return {
            name.removesuffix(self.suffix): name
            for name in self.files
            if name.endswith(self.suffix)
        }

    @property
    def cache_folder(self) -> Path:
        return cache_root() / "data" / self.name

    def locate(self, file_name: str, data: Path | None = None) -> Path:
        """The file in the study's data folder or OPTBENCH_DATA, else where ``fetch`` puts it."""
        for root in (data, os.environ.get("OPTBENCH_DATA")):
            if root and (path := Path(root).expanduser() / self.name / file_name).is_file():
                return path.absolute()
        return self.cache_folder / file_name


def read_checksums(path: Path) -> dict[str, str]:
    """File name to SHA-256, from the output of ``sha256sum``."""
    return {name: value for value, name in map(str.split, path.read_text().splitlines())}
