"""The features of a case, for a time limit that depends on them before any run has started."""

import contextlib
import json
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from optbench import registry
from optbench.files.atomic import write_atomically
from optbench.files.checksum import checksum, digest
from optbench.parameters import resolve
from optbench.runs.supervision.events import encode
from optbench.study.instances import InstanceFile
from optbench.study.loaded import LoadedStudy
from optbench.system.caches import private_folder
from optbench.system.machine import versions


class _Origin(BaseModel):
    instance: str
    settings: dict[str, Any]
    features: dict[str, Any]


def features_of(
    loaded: LoadedStudy, file: InstanceFile, settings: dict[str, Any]
) -> dict[str, Any] | None:
    """None if the study is only read, and neither the instance nor a record of it is at hand."""
    if library := file.missing_library:
        if loaded.is_only_read:
            records = _recorded(loaded.results / "runs")
            return records.get(digest([Path(file.name).name, settings]))
        from optbench.libraries.download import download

        download(registry.library(library), [(file.source or file.path).name])
    is_own = registry.is_problem_file(file.problem)
    reader = registry.own_problem(file.problem).revision if is_own else versions()["optbench"]
    content = file.path.name if file.generator else checksum(file.path)
    folder = private_folder("features") if is_own or _is_shipped(file.problem) else None
    known = folder / f"{digest([file.problem, reader, content, settings])}.json" if folder else None
    if known and known.exists():
        return json.loads(known.read_bytes())
    text = encode(_read(file, settings))
    if known:
        write_atomically(known, text)
    return json.loads(text)


def _is_shipped(problem: str) -> bool:
    return type(registry.problem(problem)).__module__.startswith("optbench.")


def _read(file: InstanceFile, settings: dict[str, Any]) -> dict[str, Any]:
    problem = registry.problem(file.problem)
    resolved = resolve(problem.settings_type, settings)
    with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
        if file.generator and not file.path.exists():  # a dry run writes no results
            (file := replace(file, path=Path(folder, file.path.name))).generate()
        return problem.features(problem.read(file.path, problem.prerequisite(resolved) or resolved))


def _recorded(folder: Path) -> dict[str, dict[str, Any]]:
    return _recorded_at(folder, folder.stat().st_mtime_ns) if folder.is_dir() else {}


@cache
def _recorded_at(folder: Path, _changed: int) -> dict[str, dict[str, Any]]:
    found = {}
    for path in folder.glob("*.json"):
        with contextlib.suppress(FileNotFoundError, ValidationError):
            run = _Origin.model_validate_json(path.read_bytes())
            found[digest([Path(run.instance).name, run.settings])] = run.features
    return found
