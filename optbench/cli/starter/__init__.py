"""The folder that ``optbench init`` writes: the other files of this one."""

import os
from pathlib import Path

from optbench.errors import InputError

_STUDY = "study.yaml"
_FILES = (_STUDY, "jobs.csv", "my_method.py", "my_program.py", "my_program.yaml")


def write_starter(folder: Path) -> Path:
    """Writes all of it or nothing, and returns the path of its study."""
    if taken := [name for name in _FILES if os.path.lexists(folder / name)]:
        raise InputError(
            f"it has {', '.join(taken)} already; name another folder", folder.absolute()
        )
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in _FILES:
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(Path(__file__).with_name(name).read_bytes())
    except OSError as error:
        for path in written:
            path.unlink()
        raise InputError(f"cannot be written: {error.strerror}", folder) from None
    return folder / _STUDY
