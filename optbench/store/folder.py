"""The folder of records that all studies share."""

import contextlib
import os
import shutil
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

from pydantic import ValidationError

from optbench.errors import StudyError
from optbench.files.atomic import PARTIAL, write_atomically
from optbench.files.checksum import checksum
from optbench.files.folders import short_path
from optbench.milp import backends
from optbench.records.record import Record, Status
from optbench.runs.inputs import still_hold
from optbench.runs.request import Request
from optbench.store.attempts import attempt_names
from optbench.store.migrations.checksums import stored_identity
from optbench.store.migrations.outdated import is_outdated
from optbench.store.migrations.stops import with_stop
from optbench.system.locks import is_locked, lock
from optbench.system.messages import logger

_MARKER = ".running-"
_TO_REPEAT = ".to-repeat"
_ABANDONED_SECONDS = 3600


class ChangedInstanceError(StudyError):
    pass


def require_checksum(path: Path, expected: str) -> None:
    if not path.exists() or checksum(path) != expected:
        what = "changed" if path.exists() else "removed"
        raise ChangedInstanceError(f"the instance {short_path(path)} was {what} during the study")


class Store:
    """A folder of records. ``checksums``, by an instance's path, count instead of the files'."""

    def __init__(self, folder: Path, checksums: Mapping[str, str] | None = None) -> None:
        self.folder = folder
        self.checksums = dict(checksums or {})

    def path(self, run_id: str) -> Path:
        return self.folder / f"{run_id}.json"

    def find(self, request: Request) -> Record | None:
        """The latest attempt on the files that are there now, unless it is damaged or outdated."""
        for name in reversed(self.attempts(request)):
            record = self.read(name)
            if record is None or is_outdated(record, request):
                return None
            if still_hold(request, record):
                return with_stop(record)
        return None

    def attempts(self, request: Request) -> list[str]:
        """The names of the request's records, in the order in which they were made."""
        first_name = self.identify(request)
        return attempt_names(self.folder, first_name)[:-1] if first_name else []

    def read(self, run_id: str) -> Record | None:
        try:
            record = Record.model_validate_json(self.path(run_id).read_bytes())
        except (FileNotFoundError, ValidationError):
            return None
        return record if record.id == run_id else None

    def is_final(self, record: Record) -> bool:
        """Whether the record stands, or else the next start repeats its run."""
        if record.disturbed or record.crashed_in_setup or self.is_to_repeat(record):
            return False
        if record.status is not Status.UNAVAILABLE or not record.backend_state:
            return True
        return not backends.deserves_retry(record.backend, record.backend_state)

    def ask_to_repeat(self, record: Record) -> None:
        """Have the record's run repeated, by this start or, if that is stopped, by the next."""
        (self.folder / _TO_REPEAT).mkdir(exist_ok=True)
        (self.folder / _TO_REPEAT / record.id).touch()

    def is_to_repeat(self, record: Record) -> bool:
        return (self.folder / _TO_REPEAT / record.id).exists()

    def save(self, record: Record) -> None:
        (self.folder / _TO_REPEAT / record.id).unlink(missing_ok=True)
        write_atomically(self.path(record.id), record.model_dump_json() + "\n")

    def make_room(self, first_name: str) -> str:
        """The name for a new record of a run. No record is overwritten."""
        *stored, free = attempt_names(self.folder, first_name)
        if not stored or self.read(stored[-1]):
            return free
        kept = self.path(stored[-1]).replace(self.path(stored[-1]).with_suffix(".damaged"))
        logger.warning("optbench: running a damaged record again; it is kept as %s", kept)
        return stored[-1]

    def running(self) -> dict[str, float]:
        """The runs that a live process is carrying out, with the seconds since they began."""
        seconds = {}
        for marker in filter(is_locked, self.folder.glob(f"{_MARKER}*")):
            with contextlib.suppress(FileNotFoundError, ValueError):
                began = float(marker.read_bytes() or time.time())
                seconds[marker.name.removeprefix(_MARKER)] = time.time() - began
        return seconds

    def tidy(self) -> None:
        """Remove the markers and half-written files that killed processes left behind."""
        for path in [*self.folder.glob(f"{_MARKER}*"), *self.folder.glob(f"{PARTIAL}*")]:
            with contextlib.suppress(FileNotFoundError):
                if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS and not is_locked(path):
                    shutil.rmtree(path) if path.is_dir() else path.unlink()

    @contextlib.contextmanager
    def marked_as_running(self, run_id: str) -> Iterator[int]:
        """Mark the run as under way, after waiting for any other job that is at it.

        Gives that moment in nanoseconds, by the clock of the file system.
        """
        self.folder.mkdir(parents=True, exist_ok=True)
        marker = self.folder / f"{_MARKER}{run_id}"
        with marker.open("ab", buffering=0) as file:
            lock(file)
            marker.touch()
            try:
                file.truncate(0)
                file.write(b"%f" % time.time())  # its mtime would be by the file server's clock
                yield os.fstat(file.fileno()).st_ctime_ns
            finally:
                marker.unlink(missing_ok=True)

    def require_unchanged(self, request: Request) -> None:
        if request.environment:
            request.environment.require_unchanged()
        if expected := self.checksums.get(str(request.path)):
            require_checksum(request.path, expected)

    def completed(self, request: Request) -> Request | None:
        """The request with its prerequisite's result filled in; None while that has no record."""
        if request.prerequisite is None:
            return request
        first = self.find(request.prerequisite)
        return request.after(first) if first else None

    def identify(self, request: Request) -> str | None:
        """The name of the request's first record; None without its instance or prerequisite."""
        path = str(request.path)
        if path not in self.checksums:
            if not request.path.exists():
                return None
            self.checksums[path] = checksum(request.path)
        completed = self.completed(request)
        if completed is None:
            return None
        return stored_identity(self.folder, completed, self.checksums[path])
