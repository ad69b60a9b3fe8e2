"""A table with ``radius`` and one column per coordinate."""

from pathlib import Path

import numpy as np

from optbench.errors import InputError
from optbench.files.table import read_table, write_table
from optbench.problems.balls.types import Instance

LABEL_COLUMNS = ("id", "name", "label", "ball")


def read(path: Path) -> Instance:
    table = read_table(path, ["radius"])
    axes = tuple(
        name
        for name in table.columns
        if name not in ("radius", *LABEL_COLUMNS) and any(map(_has_digit, table.texts(name, "")))
    )
    if not axes:
        raise InputError("the header needs a column for each coordinate", path, table.header_line)
    centres = np.column_stack([table.floats(axis) for axis in axes])
    return Instance(centres, table.floats("radius", least=0), axes)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def write(instance: Instance, path: Path) -> None:
    coordinates = dict(zip(instance.axes, instance.centres.T, strict=True))
    write_table(path, {"radius": instance.radii, **coordinates})
