"""Adds the records of other machines to a folder of results, and never overwrites one."""

import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from optbench.errors import InputError
from optbench.records.record import Record
from optbench.records.summaries import Merge
from optbench.reporting.archives import manifest
from optbench.reporting.archives.opening import RUN_ID, opened

_SHOWN_KEYS = ("status", "objective", "bound", "seconds", "started_at")


@dataclass(frozen=True)
class _Source:
    name: Path
    folder: Path
    """Holds ``runs/``, and perhaps ``instances/``."""
    records: list[Path]


def merge(sources: Sequence[Path], results: Path) -> Merge:
    """Every source is opened and verified before anything is written."""
    added = alike = 0
    conflicts, damaged = [], []
    with ExitStack() as held:
        for source in [_source(path, held) for path in sources]:
            for path in source.records:
                target = results / manifest.RUNS / path.name
                if (theirs := _record(path)) is None:
                    damaged.append(f"{source.name}: {path.name}")
                elif _place(path, target):
                    added += 1
                    if path.with_suffix(".log").is_file():
                        _place(path.with_suffix(".log"), target.with_suffix(".log"))
                elif (ours := _record(target)) == theirs:
                    alike += 1
                else:
                    conflicts.append(_conflict(ours, theirs, source.name))
            for instance in _generated_instances(source.folder):
                _place(instance, results / instance.relative_to(source.folder))
    return Merge(added=added, alike=alike, conflicts=conflicts, damaged=damaged)


def _source(path: Path, held: ExitStack) -> _Source:
    if not path.is_dir():
        archive = held.enter_context(opened(path))
        for name in archive.altered:
            raise InputError(f"{name} was changed after it was packed", path)
        members = [manifest.record_member(record.id) for record in archive.records()]
        return _Source(path, archive.folder, [archive.folder / member for member in members])
    whole = path.resolve()
    candidates = [whole / manifest.RUNS, whole / "results" / manifest.RUNS, whole]
    if (whole / "runs.csv").is_file():  # a study's own folder: its records lie beside it
        candidates.append(whole.parent / manifest.RUNS)
    for runs in candidates:
        if records := [file for file in sorted(runs.glob("*.json")) if RUN_ID.fullmatch(file.stem)]:
            return _Source(path, runs.parent if runs.name == manifest.RUNS else runs, records)
    raise InputError("it holds no records; give a folder of results, which has runs/", path)


def _record(path: Path) -> Record | None:
    with suppress(OSError, ValidationError):
        record = Record.model_validate_json(path.read_bytes())
        return record if record.id == path.stem else None
    return None


def _generated_instances(folder: Path) -> Iterator[Path]:
    found = (folder / manifest.GENERATED).glob("*/*")
    return (path for path in found if not path.name.startswith(".") and not path.is_symlink())


def _place(source: Path, target: Path) -> bool:
    """Whole or not at all. False if the target exists, even where a running study just wrote it."""
    if os.path.lexists(target):
        return False
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".partial-{uuid.uuid4().hex}")
    try:
        if source.is_dir():
            shutil.copytree(source, partial).rename(target)
            return True
        shutil.copyfile(source, partial)
        try:
            target.hardlink_to(partial)
        except FileExistsError:
            return False
        except OSError:  # a file system without links
            partial.rename(target)
        return True
    finally:
        shutil.rmtree(partial) if partial.is_dir() else partial.unlink(missing_ok=True)


def _conflict(ours: Record | None, theirs: Record, source: Path) -> str:
    run = (
        f"{theirs.problem} {theirs.instance}, {theirs.algorithm}, seed {theirs.seed} ({theirs.id})"
    )
    if ours is None:
        return f"{run}: the record here is damaged; delete it to take that of {source}"
    differences = [
        f"{key} {getattr(ours, key)} here, {getattr(theirs, key)} there"
        for key in _SHOWN_KEYS
        if getattr(ours, key) != getattr(theirs, key)
    ]
    return f"{run} in {source}: {'; '.join(differences[:3]) or 'other keys differ'}"
