"""Finds the records that optbench 0.1.0 stored under the checksum of a user's Python file.

A checksum says nothing of the modules that the file imports, and changes with a comment. So the
first look-up ties it to the code as it is then, by an empty file ``<checksum>-<revision>``.
"""

import contextlib
import logging
from pathlib import Path

from optbench import registry
from optbench.fingerprints.revision import Version
from optbench.runs.request import Request

_TIES = ".adopted"


def stored_identity(folder: Path, request: Request, instance_checksum: str) -> str:
    """The request's identity, unless ``folder`` has its record under an earlier one only."""
    version = registry.algorithm_version(request.problem, request.algorithm)
    current = request.identity(instance_checksum, version.revision)
    if version.checksum_revision is None or (folder / f"{current}.json").exists():
        return current
    ties = dict(path.name.partition("-")[::2] for path in (folder / _TIES).glob("*"))
    for checksum, revision in ({version.checksum_revision: version.revision} | ties).items():
        if revision != version.revision:
            continue
        earlier = request.identity(instance_checksum, checksum)
        if (folder / f"{earlier}.json").exists():
            if checksum not in ties:
                _tie(folder, version)
            return earlier
    return current


def _tie(folder: Path, version: Version) -> None:
    with contextlib.suppress(OSError):  # results may be read-only
        (folder / _TIES).mkdir(exist_ok=True)
        (folder / _TIES / f"{version.checksum_revision}-{version.revision}").touch()
        if others := [path.name for path in version.files if path.name != version.name]:
            logging.getLogger("optbench").warning(
                "optbench: reusing the runs of %s that version 0.1.0 stored; delete them if %s "
                "changed since",
                version.name,
                ", ".join(others),
            )
