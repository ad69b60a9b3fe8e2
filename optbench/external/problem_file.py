"""Loads the problem in a user's Python file, and again when its code has changed."""

import json
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from optbench.errors import InputError
from optbench.external.python_file import ProblemModules, Surroundings, execute_file
from optbench.files.opened import OpenedFiles, Stamp, file_stamp
from optbench.fingerprints.reachable import Code, Reach
from optbench.fingerprints.revision import LENGTH
from optbench.fingerprints.scope import PROBLEMS, SOLVERS, Scope
from optbench.fingerprints.syntax import parse_once
from optbench.generator import Generator
from optbench.problem import AnyProblem, Evaluation, Problem

_MAY_IMPORT = (
    *(
        "read",
        "write",
        "check",
        "check_certificate",
        "check_ray",
        "permuted",
        "features",
        "sense",
        "noise",
    ),
    *("draw", "summarise", "solution_tables", "solution_files", "read_solution"),
)


@dataclass(frozen=True)
class ProblemFile:
    path: Path
    problem: AnyProblem
    revision: str
    """A fingerprint of all the code that ``PROBLEM`` reaches; it is part of each run's identity."""
    generator: Generator | None
    has_algorithm: bool
    code_files: dict[Path, Stamp]
    read_on_import: dict[str, Stamp]

    def is_current(self) -> bool:
        stamps = [*self.code_files.items(), *self.read_on_import.items()]
        return all(file_stamp(str(file)) == stamp for file, stamp in stamps)


_loaded: dict[Path, ProblemFile] = {}


def load(path: Path) -> ProblemFile:
    known = _loaded.get(path)
    if known is None or not known.is_current():
        known = _loaded[path] = _read(path)
    return known


def _read(path: Path) -> ProblemFile:
    if not path.is_file():
        raise InputError("no such file", path)
    own_stamp = file_stamp(str(path))
    parse_once.cache_clear()
    surroundings = Surroundings(path.parent)
    with surroundings.entered(), OpenedFiles().watching() as opened:
        module = execute_file(path)
        problem, generator = getattr(module, "PROBLEM", None), getattr(module, "GENERATOR", None)
        _require_usable(problem, generator, path)
        code, generator_code = _code(path, "PROBLEM"), _code(path, "GENERATOR")
    assert isinstance(problem, Problem)
    within = surroundings.entered()  # as a decorator, it enters anew for each call
    for name in _MAY_IMPORT:
        setattr(problem, name, within(getattr(problem, name)))
    _give_plain_values(problem)
    modules = ProblemModules(path, module, surroundings.modules_with(path, module))
    vars(problem).update(read=_with_clear_errors(_with_trial(problem), path))
    vars(problem).update(title=problem.title or path.stem, _modules_of_file=modules)
    if generator is not None:  # its files are made anew when it, or the writer, is edited
        state = int(code.digest[:8] + generator_code.digest[:8], 16)
        generator = replace(generator, build=within(generator.build), revision=state)
    imported = filter(None, (getattr(each, "__file__", None) for each in modules.beside.values()))
    files = [*code.files, *generator_code.files, *map(Path, imported)]
    stamps = {file: file_stamp(str(file)) for file in files} | {path: own_stamp}
    has_algorithm = hasattr(module, "ALGORITHM")
    return ProblemFile(
        path, problem, code.digest[:LENGTH], generator, has_algorithm, stamps, opened.inputs()
    )


def _code(path: Path, name: str) -> Code:
    reach = Reach(Scope([SOLVERS, PROBLEMS], uninstalled=True))
    return reach.of_file(path, parse_once(path), (name,))


def _require_usable(problem: Any, generator: Any, path: Path) -> None:
    if not isinstance(problem, Problem):
        raise InputError("the file must define PROBLEM, an instance of a Problem subclass", path)
    for key, base in {"solution_type": "SolutionModel", "settings_type": "Parameters"}.items():
        found = getattr(problem, key, None)
        if not (isinstance(found, type) and issubclass(found, BaseModel)):
            raise InputError(f"its problem needs '{key}', a subclass of {base}", path)
    if not isinstance(generator, Generator | None):
        raise InputError("GENERATOR must be a Generator(...)", path)


def _give_plain_values(problem: AnyProblem) -> None:
    """Make the problem return JSON values, since a user's figures are often NumPy's."""
    check, features = problem.check, problem.features

    def plain_check(instance: Any, solution: Any) -> Any:
        found = check(instance, solution)
        if not isinstance(found, Evaluation):
            return found
        objective, *priority = _plain([found.objective, *found.priority])
        return Evaluation(objective, tuple(priority), _plain(found.details))

    vars(problem).update(check=plain_check, features=lambda instance: _plain(features(instance)))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple | set | frozenset):
        return [_plain(item) for item in value]
    return float(value) if isinstance(value, Decimal | Fraction) else value


def _with_trial(problem: AnyProblem) -> Callable[[Path, Any], Any]:
    """The problem's reader, which also tries what a record will need after the run."""
    read = problem.read

    def tried(path: Path, settings: Any) -> Any:
        instance = read(path, settings)
        if (sense := problem.sense(instance)) not in ("min", "max"):
            raise ValueError(f"'sense' must return 'min' or 'max', not {sense!r}")
        if not isinstance(features := problem.features(instance), dict):
            raise TypeError("'features' must return a dict")
        json.dumps(features)
        return instance

    return tried


def _with_clear_errors(read: Callable[[Path, Any], Any], code: Path) -> Callable[[Path, Any], Any]:
    """The reader, with any exception turned into an InputError that names the file."""

    @wraps(read)
    def guarded(path: Path, settings: Any) -> Any:
        if not path.exists():
            raise InputError("no such file", path)
        try:
            return read(path, settings)
        except InputError:
            raise
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [f", line {frame.lineno}" for frame in frames if Path(frame.filename) == code]
            place = code.name + "".join(lines[-1:])
            cause = f"the reader failed ({place}): {type(error).__name__}: {error}"
            raise InputError(cause, path) from None

    return guarded
