"""The folder that ``optbench init`` writes: the files of this one, or of ``problem/``."""

import os
from pathlib import Path

from optbench.errors import InputError

LIBRARIES = sorted(
    path.name.removeprefix("with_") for path in Path(__file__).parent.glob("problem/with_*")
)
_STUDY = "study.yaml"


def write_starter(folder: Path, *, with_problem: bool = False, library: str | None = None) -> Path:
    """Writes all of it or nothing, and returns the path of its study."""
    source = Path(__file__).parent / "problem" if with_problem else Path(__file__).parent
    files = {path.name: path for path in source.glob("[!_.]*.*")}
    if library:  # its model and its study take the place of those on gurobipy
        files |= {path.name: path for path in (source / f"with_{library}").glob("[!_.]*.*")}
    names = sorted(files)
    if taken := [name for name in names if os.path.lexists(folder / name)]:
        raise InputError(
            f"it has {', '.join(taken)} already; name another folder", folder.absolute()
        )
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(files[name].read_bytes())
    except OSError as error:
        for path in written:
            path.unlink()
        raise InputError(f"cannot be written: {error.strerror}", folder) from None
    return folder / _STUDY
