"""A study's records as one data frame. Solutions and traces stay on disk until they are used."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from optbench import registry
from optbench.display.formats import json_cell, spreadsheet_safe
from optbench.errors import StudyError
from optbench.records.record import Record
from optbench.reference.entries import best_known
from optbench.runs.store import Store
from optbench.study.plan import Plan, PlannedRun

_STUDY_KEYS = ["experiment", "case", "method"]


def load_runs(plan: Plan, runs_csv: IO[str] | None = None) -> pd.DataFrame:
    """One row a stored run, under its place in the plan, with the record's keys and these columns:

    ``experiment``; ``case``, the instance with its settings; ``method``, the algorithm with
    parameters and backend; the algorithm's ``kind``; ``is_prerequisite``; the instance's ``path``,
    ``generator`` and ``generator_parameters``; the ``record`` itself; and ``known``, the case's
    published entry or None.

    ``runs_csv`` gets the whole records in the same pass, with nested values as JSON.
    """
    store = plan.store()
    writer = csv.writer(runs_csv, lineterminator="\n") if runs_csv else None
    if writer:
        writer.writerow([*_STUDY_KEYS, *Record.model_fields])
    rows = {}
    for at, run in enumerate(plan.runs):
        if record := store.find(run.request):
            if writer:
                writer.writerow(_cells(run, record))
            rows[at] = _row(run, _lightened(record, store.folder))
    if not rows:
        raise StudyError(f"no run of the study {plan.name} has an intact record yet")
    runs = pd.DataFrame(list(rows.values()), index=list(rows))
    return runs.astype({"objective": np.float64, "bound": np.float64})


def _row(run: PlannedRun, record: Record) -> dict[str, Any]:
    return dict(record) | {
        "instance": run.file.name,  # the record may stem from a copy under another name
        "status": str(record.status),
        "experiment": run.experiment,
        "case": run.case,
        "method": run.method,
        "kind": registry.algorithm(record.problem, run.request.algorithm).kind,
        "is_prerequisite": run.is_prerequisite,
        "path": run.file.path,
        "generator": run.file.generator,
        "generator_parameters": run.file.generator_parameters,
        "record": record,
        "known": best_known(record.problem, record.instance_checksum, record.settings),
    }


def _cells(run: PlannedRun, record: Record) -> list[Any]:
    values = record.model_dump(mode="json") | {"instance": run.file.name}
    cells = [getattr(run, key) for key in _STUDY_KEYS]
    return [_cell(value) for value in cells + [values[key] for key in Record.model_fields]]


def _cell(value: Any) -> Any:
    if isinstance(value, dict | list):
        return json_cell(value)
    return spreadsheet_safe(value) if isinstance(value, str) else value


def _lightened(record: Record, folder: Path) -> Record:
    kinds = {"solution": _StoredMapping, "certificate": _StoredMapping, "trace": _StoredSequence}
    stand_ins = {
        key: kind(folder, record, key) for key, kind in kinds.items() if getattr(record, key)
    }
    return record.model_copy(update=stand_ins)


class _Stored:
    """Stands in for one value of a record."""

    def __init__(self, folder: Path, record: Record, key: str) -> None:
        self._source = (folder, record.id, record.started_at)
        self._key, self._length = key, len(getattr(record, key))

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, at: Any) -> Any:
        return getattr(_reread(*self._source), self._key)[at]

    def __iter__(self) -> Iterator[Any]:
        return iter(getattr(_reread(*self._source), self._key))


class _StoredMapping(_Stored, Mapping[str, Any]):
    pass


class _StoredSequence(_Stored, Sequence[Any]):
    pass


@lru_cache(maxsize=4)
def _reread(folder: Path, run_id: str, started_at: str) -> Record:
    store = Store(folder)
    record = store.read(run_id)
    if record is None or record.started_at != started_at:
        raise StudyError(f"{store.path(run_id)} changed while the report was written; run again")
    return record
