"""Adds the records of other machines to a folder of results, and never overwrites one."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from optbench.errors import InputError
from optbench.files.atomic import PARTIAL
from optbench.records.record import Record
from optbench.records.summaries import Merge
from optbench.sharing import manifest
from optbench.sharing.opening import RUN_ID, opened
from optbench.store.attempts import attempt_name, attempt_names
from optbench.store.folder import Store
from optbench.store.migrations.checksums import new_ties
from optbench.store.migrations.outdated import is_outdated

_SHOWN_KEYS = ("status", "objective", "bound", "seconds", "started_at")


@dataclass(frozen=True)
class _Source:
    name: Path
    folder: Path
    """Holds ``runs/``, and perhaps ``instances/``."""
    records: list[Path]


def merge(sources: Sequence[Path], results: Path) -> Merge:
    """Add the sources' records to ``results``, once every source is opened and verified."""
    added = alike = 0
    conflicts, damaged = [], []
    runs = _Runs(results / manifest.RUNS)
    with ExitStack() as held:
        for source in [_source(path, held) for path in sources]:
            first_names = {
                path: record.attempt_of for path in source.records if (record := _record(path))
            }
            damaged += [f"{source.name}: {p.name}" for p in source.records if p not in first_names]
            runs.shared.clear()
            for path in runs.in_order(first_names):
                theirs = _record(path)
                assert theirs is not None
                if runs.has(theirs):
                    alike += 1
                elif runs.add(path, theirs):
                    added += 1
                else:
                    conflicts.append(_conflict(runs.latest(theirs), theirs, source.name))
            theirs_folder = source.records[0].parent if source.records else source.folder
            for tie in new_ties(theirs_folder, results / manifest.RUNS):
                _place(tie, results / manifest.RUNS / tie.relative_to(theirs_folder))
            for instance in _generated_instances(source.folder):
                _place(instance, results / instance.relative_to(source.folder))
    return Merge(added=added, alike=alike, conflicts=conflicts, damaged=damaged)


class _Runs:
    """The records here. A run has several if it was repeated."""

    def __init__(self, folder: Path) -> None:
        self._store = Store(folder)
        self._first_names = _first_names(folder.glob("*.json"))
        self.shared: set[str] = set()
        """Our records that the source has too, so that its next attempt follows them."""

    def in_order(self, first_names: dict[Path, str | None]) -> list[Path]:
        """A source's records, with each run's attempts in the order in which they were made."""
        self._first_names |= _first_names(first_names)

        def place(path: Path) -> int:
            first = first_names[path] or self._first_names.get(path.stem)
            return [*attempt_names(path.parent, first), path.stem].index(path.stem) if first else 0

        return sorted(first_names, key=place)

    def has(self, theirs: Record) -> bool:
        for name in self._names(theirs)[:-1]:
            ours = self._store.read(name)
            if ours and ours == theirs.model_copy(
                update={"id": name, "attempt_of": ours.attempt_of}
            ):
                self.shared.add(name)
                return True
        return False

    def latest(self, theirs: Record) -> Record | None:
        return self._store.read(self._names(theirs)[-2])

    def add(self, path: Path, theirs: Record) -> bool:
        """Copy a record with its log, unless ours stands. How good either is plays no part."""
        *stored, name = self._names(theirs)
        ours = self.latest(theirs) if stored else None
        if ours and is_outdated(theirs) and ours.id != theirs.id == self._first_name(theirs):
            name = theirs.id  # it precedes ours
        elif stored and not (ours and self._gives_way(ours, theirs)):
            return False
        first = self._first_name(theirs)
        with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
            source = path
            if name != theirs.id:
                source = Path(folder, "renamed")
                names = {"id": name, "attempt_of": None if name == first else first}
                text = theirs.model_copy(update=names).model_dump_json()
                source.write_text(text + "\n", encoding="utf-8")
            if not _place(source, self._store.path(name)):
                return False
        self.shared.add(name)
        if path.with_suffix(".log").is_file():
            _place(path.with_suffix(".log"), self._store.path(name).with_suffix(".log"))
        return True

    def _gives_way(self, ours: Record, theirs: Record) -> bool:
        def is_no_result(record: Record) -> bool:
            return record.disturbed or record.crashed_in_setup or is_outdated(record)

        is_repeat = ours.id in self.shared or (theirs.rules > ours.rules and theirs.id != ours.id)
        return is_repeat or (is_no_result(ours) and not is_no_result(theirs))

    def _first_name(self, record: Record) -> str:
        return record.attempt_of or self._first_names.get(record.id, record.id)

    def _names(self, record: Record) -> list[str]:
        return attempt_names(self._store.folder, self._first_name(record))


def _first_names(paths: Iterable[Path]) -> dict[str, str]:
    """Each record's name by that of its second attempt, which once did not name its first."""
    return {attempt_name(path.stem, 2): path.stem for path in paths}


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
    with suppress(OSError):
        return Store(path.parent).read(path.stem)
    return None


def _generated_instances(folder: Path) -> Iterator[Path]:
    found = (folder / manifest.GENERATED).glob("*/*")
    return (path for path in found if not path.name.startswith(".") and not path.is_symlink())


def _place(source: Path, target: Path) -> bool:
    """Copy a file or folder whole or not at all. False if the target exists, however new."""
    if os.path.lexists(target):
        return False
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=PARTIAL, dir=target.parent) as folder:
        partial = Path(folder, target.name)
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


def _conflict(ours: Record | None, theirs: Record, source: Path) -> str:
    run = f"{theirs.problem} {theirs.instance}, {theirs.algorithm}, {theirs.repeat} ({theirs.id})"
    if ours is None:
        return f"{run}: the record here is damaged; delete it to take that of {source}"
    differences = [
        f"{key} {getattr(ours, key)} here, {getattr(theirs, key)} there"
        for key in _SHOWN_KEYS
        if getattr(ours, key) != getattr(theirs, key)
    ]
    return f"{run} in {source}: {'; '.join(differences[:3]) or 'other keys differ'}"
