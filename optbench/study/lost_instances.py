"""Finds the records of instances that are not at hand, as when only results/runs was copied.

A run's identity holds its instance's checksum, which its record gives beside the instance's name.
"""

import contextlib
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel, ValidationError

from optbench import registry
from optbench.errors import InputError
from optbench.files.checksum import checksum
from optbench.study.instances import InstanceFile
from optbench.study.plan import Plan


class _Origin(BaseModel):
    problem: str
    instance: str
    instance_checksum: str


def with_lost_instances(plan: Plan) -> Plan:
    """The plan with the checksums of its missing instances, for reading records only."""
    files = {run.file.path: run.file for run in plan.runs}.values()
    lost = [file for file in files if not file.path.exists()]
    if not lost:
        return plan
    recorded = _recorded_checksums(plan.store().folder)
    candidates = {
        file.path: recorded[Path(file.problem).name, Path(file.name).name] for file in lost
    }
    if not any(candidates.values()):  # a study that has not begun is spared the generating
        return plan
    found = {str(file.path): _checksum_of(file, candidates[file.path]) for file in lost}
    return replace(plan, checksums={path: value for path, value in found.items() if value})


def _recorded_checksums(folder: Path) -> defaultdict[tuple[str, str], set[str]]:
    """The records' checksums by problem and instance, without the folders of namesakes."""
    checksums = defaultdict(set)
    for path in folder.glob("*.json"):
        with contextlib.suppress(FileNotFoundError, ValidationError):
            origin = _Origin.model_validate_json(path.read_bytes())
            names = Path(origin.problem).name, Path(origin.instance).name
            checksums[names].add(origin.instance_checksum)
    return checksums


def _checksum_of(file: InstanceFile, candidates: set[str]) -> str | None:
    """A lost file's checksum. Its name settles that only if no user's file went into it."""
    if file.generator is None:
        pinned = registry.library(file.library).pinned(file.path.name) if file.library else None
        return pinned or _only(candidates)
    if file.source is None and len(candidates) == 1 and not _has_predecessor(file):
        return _only(candidates)
    if file.source is not None and not file.source.exists():
        return _only(candidates)
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(InputError):
        copy = replace(file, path=Path(folder, file.path.name))
        copy.generate()
        return checksum(copy.path)
    return None


def _has_predecessor(file: InstanceFile) -> bool:
    """Whether an earlier revision of the generator has left a file of that name."""
    stem = file.path.name.rpartition("-")[0]
    return any(file.path.parent.glob(f"{stem}-{'?' * 10}{registry.problem(file.problem).suffix}"))


def _only(candidates: set[str]) -> str | None:
    return next(iter(candidates)) if len(candidates) == 1 else None
