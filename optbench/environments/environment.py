"""An environment as one method's runs see it."""

import os
from dataclasses import dataclass, field

from optbench.errors import StudyError
from optbench.files.opened import file_stamp


@dataclass(frozen=True)
class Environment:
    name: str
    build: str
    """The version of the method's solver, a plus sign, and a fingerprint of what runs."""
    python: str = field(default="", repr=False)
    """Empty if it is not at hand, and only its records can be read."""
    programs: str = field(default="", repr=False)
    """The folder that comes first on its ``PATH``."""
    packages: list[str] = field(default_factory=list, repr=False)
    """The folders of what it holds beyond optbench's own packages."""
    stamps: dict[str, list[int]] = field(default_factory=dict, repr=False)
    """Of the files that a rebuild would change."""

    @property
    def solver_version(self) -> str:
        return self.build.rpartition("+")[0]

    def variables(self) -> dict[str, str]:
        return os.environ | {"PATH": os.pathsep.join([self.programs, *os.get_exec_path()])}

    def require_unchanged(self) -> None:
        for path, stamp in self.stamps.items():
            if size_and_time(path) != stamp:
                raise StudyError(
                    f"the environment {self.name} was rebuilt during the study ({path}). "
                    "The records so far are kept; run again for what is there now"
                )


def size_and_time(path: str) -> list[int]:
    """What the nodes of a cluster agree on about a file; empty if it is gone."""
    return [(status := os.stat(path)).st_size, status.st_mtime_ns] if file_stamp(path) else []  # noqa: PTH116
