"""The table of jobs."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np

from optbench.errors import InputError
from optbench.files.numbers import lossless
from optbench.files.table import read_table, write_table
from optbench.problems.tardiness.types import Instance, Integers, Objective

_LARGEST_EXACT = 10**15
"""Up to here a float holds every whole number, and prints every decimal as it was typed."""


def read(path: Path, objective: Objective) -> Instance:
    table = read_table(path, ["release", "due", "weight", "processing"], ["id"])
    release, due = table.fractions("release", least=0), table.fractions("due")
    weight, lengths = table.fractions("weight", least=0), table.fractions("processing", least=0)
    for row, length in enumerate(lengths):
        if length == 0:
            raise table.error(row, "processing: it must be above 0")
        if length != lengths[0]:
            cause = f"{float(length):.15g} differs from the first job's {float(lengths[0]):.15g}"
            raise table.error(row, f"processing: {cause}; all jobs must be equally long")

    time_scale, weight_scale = _scale([*release, *due, lengths[0]]), _scale(weight)
    horizon = max(release) + len(table) * lengths[0]
    largest_time = max(horizon, max(due), -min(due)) * time_scale
    largest_cost = max(horizon - min(due), Fraction(1)) * time_scale * sum(weight) * weight_scale
    if max(largest_time, largest_cost) > _LARGEST_EXACT:
        cause = "times or costs would need more than 15 digits; round the times and weights"
        raise InputError(f"{cause}, or use larger units", path)
    return Instance(
        np.array([int(time * time_scale) for time in release], np.int64),
        np.array([int(time * time_scale) for time in due], np.int64),
        np.array([int(value * weight_scale) for value in weight], np.int64),
        int(lengths[0] * time_scale),
        objective,
        time_scale,
        weight_scale,
        tuple(table.ids("id")) if "id" in table.columns else None,
    )


def write(instance: Instance, path: Path) -> None:
    lengths = np.full(instance.job_count, instance.processing)
    columns = {
        "release": _cells(instance.release, instance.time_scale),
        "due": _cells(instance.due, instance.time_scale),
        "weight": _cells(instance.weight, instance.weight_scale),
        "processing": _cells(lengths, instance.time_scale),
    }
    write_table(path, {"id": instance.ids, **columns} if instance.ids else columns)


def _cells(values: Integers, scale: int) -> list[int | float | str]:
    return [lossless(Fraction(value, scale)) for value in values.tolist()]


def _scale(values: list[Fraction]) -> int:
    return math.lcm(*(value.denominator for value in values))
