"""Loads an algorithm that is named by a path, and again when its files have changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from optbench.algorithm import Algorithm
from optbench.errors import InputError
from optbench.external import executable, python_file
from optbench.files.opened import OpenedFiles, Stamp, file_stamp
from optbench.fingerprints import ledger
from optbench.fingerprints.revision import Version
from optbench.fingerprints.syntax import parse_once
from optbench.problem import AnyProblem

SUFFIXES = (".py", ".yaml", ".yml")


@dataclass(frozen=True)
class _Loaded:
    result: tuple[Algorithm, Version]
    stamps: dict[str, Stamp]
    read_on_import: dict[str, Stamp]
    problem: AnyProblem
    """Held, so that its ``id`` passes to no other."""


_loaded: dict[tuple[str, int], _Loaded] = {}
_lent: dict[Path, Sequence[str]] = {}
_borrowers: set[Path] = set()


def lend(name: str, packages: Sequence[str]) -> None:
    """Let a file be read with an environment's packages, if ours do not suffice to import it."""
    _lent.setdefault(Path(name).expanduser().absolute(), packages)


def has_borrowed(name: str) -> bool:
    return Path(name).expanduser().absolute() in _borrowers


def load(name: str, problem: AnyProblem) -> tuple[Algorithm, Version]:
    """A job holds many runs and a notebook lives for days: neither may miss a rebuild."""
    return _current(name, problem).result


def read_on_import(name: str, problem: AnyProblem) -> dict[str, Stamp]:
    return _current(name, problem).read_on_import


def _current(name: str, problem: AnyProblem) -> _Loaded:
    key = name if name.startswith("/") else str(Path(name).expanduser().absolute()), id(problem)
    known = _loaded.get(key)
    if known is None or any(file_stamp(file) != stamp for file, stamp in known.stamps.items()):
        path = Path(key[0])
        own_stamp = file_stamp(key[0])
        parse_once.cache_clear()  # its modules are about to be imported afresh
        with OpenedFiles().watching() as opened:
            result = _read(path, problem)
        read = opened.inputs()
        watched = [*result[1].files, path.with_name(ledger.FILE_NAME)]
        stamps = {file: file_stamp(file) for file in map(str, watched)} | {key[0]: own_stamp}
        known = _loaded[key] = _Loaded(result, read | stamps, read, problem)
    return known


def _read(path: Path, problem: AnyProblem) -> tuple[Algorithm, Version]:
    if not path.is_file():
        raise InputError("it is a folder" if path.is_dir() else "no such file", path)
    if path.suffix == ".py":
        modules = getattr(problem, "_modules_of_file", None)
        _borrowers.discard(path)
        try:
            return python_file.load(path, modules)
        except InputError as error:
            if not (_lent.get(path) and "ModuleNotFoundError" in error.cause):
                raise
        _borrowers.add(path)
        return python_file.load(path, modules, _lent[path])
    if path.suffix in SUFFIXES:
        return executable.load_described(path, set(problem.settings_type.model_fields))
    return executable.load_bare(path)
