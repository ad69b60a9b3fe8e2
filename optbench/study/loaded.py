"""A validated study together with the file that it came from."""

import os
from dataclasses import dataclass
from pathlib import Path

from optbench.files.yaml.structured import Document, Location
from optbench.study.schema import Study


@dataclass(frozen=True)
class LoadedStudy:
    name: str
    study: Study
    document: Document
    file: Path | None = None
    is_only_read: bool = False
    """Whether only its records are wanted, so that nothing may be built or fetched for it."""

    @property
    def results(self) -> Path:
        given = self.study.results
        return (self.path_at(("results",), given) if given else Path("results")).absolute()

    def folder_for(self, location: Location) -> Path:
        """What a relative path starts from: the study's folder, or the shell's for --config."""
        return Path.cwd() if self.document.is_overridden(location) else self.document.folder

    def path_at(self, location: Location, text: str) -> Path:
        return self.folder_for(location) / os.path.expanduser(text)  # noqa: PTH111
