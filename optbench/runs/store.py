"""The folder of records that all studies share."""

from pathlib import Path

from pydantic import ValidationError

from optbench.files.atomic import write_atomically
from optbench.files.checksum import checksum
from optbench.milp import backends
from optbench.runs.execution import execute
from optbench.runs.record import Record, Status
from optbench.runs.request import Request


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._checksums: dict[Path, str] = {}

    def path(self, run_id: str) -> Path:
        return self.folder / f"{run_id}.json"

    def find(self, request: Request) -> Record | None:
        """The request's record; a damaged one counts as missing."""
        run_id = self.identify(request)
        if run_id is None:
            return None
        try:
            record = Record.model_validate_json(self.path(run_id).read_bytes())
        except (FileNotFoundError, ValidationError):
            return None
        return record if record.id == run_id else None

    def is_done(self, request: Request) -> bool:
        record = self.find(request)
        if record is None:
            return False
        if record.status is not Status.UNAVAILABLE or not (record.backend and record.backend_state):
            return True
        state = backends.state(record.backend)
        return state == record.backend_state or not backends.is_usable(state)

    def run(self, request: Request) -> Record:
        run_id, completed = self.identify(request), self._completed(request)
        if run_id is None or completed is None:
            raise FileNotFoundError(f"{request.path} or the run it depends on has disappeared")
        self.folder.mkdir(parents=True, exist_ok=True)
        log_path = self.path(run_id).with_suffix(".log")
        record = execute(completed, log_path)
        if log_path.exists() and log_path.stat().st_size == 0:
            log_path.unlink(missing_ok=True)
        write_atomically(self.path(record.id), record.model_dump_json() + "\n")
        return record

    def _completed(self, request: Request) -> Request | None:
        if request.prerequisite is None:
            return request
        first = self.find(request.prerequisite)
        return request.after(first) if first else None

    def identify(self, request: Request) -> str | None:
        """None while the instance or the prerequisite's record does not exist."""
        if request.path not in self._checksums:
            if not request.path.exists():
                return None
            self._checksums[request.path] = checksum(request.path)
        completed = self._completed(request)
        return completed.identity(self._checksums[request.path]) if completed else None
