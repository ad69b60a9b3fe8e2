"""A study's results as tidy data frames, from its folder or its archive alone."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from optbench.display.measures import with_measures
from optbench.errors import InputError
from optbench.published.values.entries import best_known
from optbench.records.record import Status
from optbench.reporting.data.comparability import with_untimed
from optbench.reporting.data.runs_csv import COLUMNS, read_rows
from optbench.reporting.data.traces import COUNTERS, as_points, with_progress, with_trusted_bounds
from optbench.store.migrations.runs_csv import upgraded
from optbench.study.best_known import ListedValue, Printed

_RUN = ["experiment", "case", "method", "seed"]
_COLUMNS = [
    *(*_RUN, "status", "objective", "bound", "proved", "solved", "gap", "excess", "best"),
    *("seconds", "charged_seconds", "cpu_seconds", "peak_memory", *COUNTERS, "root_gap"),
    *("first_solution_seconds", "best_solution_seconds", "primal_integral", "primal_dual_integral"),
    *("charged_gap", "charged_excess", "problem", "instance", "generator", "sense", "algorithm"),
    *("kind", "backend", "revision", "time_limit", "memory_limit", "threads", "is_prerequisite"),
    *("stop", "clock", "waited_seconds", "disturbed", "untimed"),
    *(
        "environment",
        "permutation",
        "killed",
        "reason",
        "outdated",
        "processor",
        "started_at",
        "id",
    ),
]
_SPREAD = {
    "features": "feature",
    "parameters": "parameter",
    "options": "option",
    "settings": "setting",
    "generator_parameters": "generator",
    "details": "detail",
    "statistics": "statistic",
}
"""Mappings that give a column for each key, with the prefix of one whose name is taken."""
_READ = set(COLUMNS) - {"solution", "certificate", "log", "witness", "repairs"}
_NUMBERS = (
    "objective",
    "bound",
    "cpu_seconds",
    "waited_seconds",
    "seconds",
    "time_limit",
    "tolerance",
)


def load_frame(path: str | os.PathLike[str]) -> pd.DataFrame:
    """One row a run; docs/guide/reports.md lists the columns. Raises InputError."""
    runs = _runs(Path(path))
    groups = runs.groupby(["experiment", "is_prerequisite"], sort=False)
    measured = pd.concat([with_progress(with_measures(group)) for _, group in groups])
    runs = runs.join(measured[measured.columns.difference(runs.columns)])
    runs["processor"] = [machine.get("processor") for machine in runs.machine]
    for key in ("proved", "solved"):
        runs[key] = runs[key].eq(True)  # an unavailable run has no measures
    columns = {key: runs[key] for key in _COLUMNS}
    for source, prefix in _SPREAD.items():
        for key, values in _spread(runs[source], source):
            name = key
            while name in columns:
                name = f"{prefix}_{name}"
            columns[name] = values
    return pd.DataFrame(columns)


def trace_frame(path: str | os.PathLike[str]) -> pd.DataFrame:
    """One row a trace point: its run's names, ``seconds``, ``objective``, ``bound`` and ``id``."""
    runs = _runs(Path(path))
    points = np.concatenate(runs.points.tolist())
    owners = runs[[*_RUN, "id", "permutation"]].loc[runs.index.repeat(runs.points.map(len))]
    frame = owners.assign(seconds=points[:, 0], objective=points[:, 1], bound=points[:, 2])
    return frame[[*_RUN, "seconds", "objective", "bound", "id", "permutation"]].reset_index(
        drop=True
    )


def _runs(path: Path) -> pd.DataFrame:
    try:
        rows = [_completed(row) for row in read_rows(path, _READ)]
        if not rows:
            raise InputError("its table of runs is empty", path)
        return with_untimed(pd.DataFrame(rows).astype(dict.fromkeys(_NUMBERS, float)))
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(f"its table of runs is damaged ({error!r})", path) from None


def _completed(row: dict[str, Any]) -> dict[str, Any]:
    """The row with the columns of ``frame.load_runs`` that the measures need."""
    row = upgraded(row, best_known)
    known = row["published"] and SimpleNamespace(**row["published"])
    row |= {"known": known, "listed": _listed(row["listed"]), "points": as_points(row.pop("trace"))}
    return with_trusted_bounds(row)


def _listed(keys: dict[str, Any] | None) -> ListedValue | None:
    if keys is None:
        return None
    objective, bound = (keys[side] and Printed(**keys[side]) for side in ("objective", "bound"))
    return ListedValue(Status(keys["status"]), objective, bound, keys["source"])


def _spread(mappings: pd.Series, source: str) -> Iterator[tuple[str, pd.Series]]:
    """A column for each key. What a run found may be bulky, so only plain values count."""
    is_found = source in ("details", "statistics")
    rows = [mapping or {} for mapping in mappings]
    for key in dict.fromkeys(key for row in rows for key in row):
        values = [row.get(key) for row in rows]
        is_nested = any(isinstance(value, dict | list) for value in values)
        if (is_found and is_nested) or (source == "statistics" and key in COUNTERS):
            continue
        if is_nested:
            values = [json.dumps(v) if isinstance(v, dict | list) else v for v in values]
        yield key, pd.Series(values, mappings.index)
