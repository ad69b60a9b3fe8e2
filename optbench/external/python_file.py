"""Loads the algorithm in a user's Python file, which may import the modules beside it."""

import importlib
import importlib.util
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType

from pydantic import BaseModel

from optbench.algorithm import Algorithm
from optbench.errors import InputError
from optbench.external import user_modules
from optbench.fingerprints.reachable import Reach
from optbench.fingerprints.revision import Version, version_of
from optbench.fingerprints.scope import SOLVERS, Scope, is_installed
from optbench.fingerprints.syntax import parse_once
from optbench.system.holdings import noticing_users_state

_CALLS = ("solve", "warm_up", "prepare", "model")


@dataclass(frozen=True)
class ProblemModules:
    """A problem's file as it was loaded. A second import would make other classes than its own."""

    path: Path
    own: ModuleType
    beside: dict[str, ModuleType]


def load(
    path: Path, problem: ProblemModules | None = None, lent: Sequence[str] = ()
) -> tuple[Algorithm, Version]:
    surroundings, module = Surroundings(path.parent, lent), None
    if problem and path.parent.samefile(problem.path.parent):
        surroundings.share(problem.beside)
        module = problem.own if path.name == problem.path.name else None
    with surroundings.entered():
        offered = getattr(module or execute_file(path, "algorithm"), "ALGORITHM", None)
        if not isinstance(offered, Algorithm):
            raise InputError("the file must define ALGORITHM = Algorithm(...)", path)
        if not (isinstance(offered.parameters, type) and issubclass(offered.parameters, BaseModel)):
            raise InputError("its parameters must be a subclass of Parameters", path)
        reach = Reach(Scope([SOLVERS], uninstalled=True))
        code = reach.of_file(path, parse_once(path), ("ALGORITHM",))
    version = version_of(path.name, path.parent, code, offered.files)
    within = surroundings.entered()  # as a decorator, it enters anew for each call
    calls = {name: within(call) for name, call in vars(offered).items() if name in _CALLS and call}
    return replace(offered, **calls), version


class Surroundings:
    """One file's search path and modules, so that two folders may each have a ``helpers.py``."""

    def __init__(self, folder: Path, lent: Sequence[str] = ()) -> None:
        # After the installed packages, which a file named `highspy.py` must not hide, but before
        # the current folder, which only some ways of starting Python put on the path.
        current = [entry for entry in sys.path if entry in ("", str(Path.cwd()))]
        self._path = [
            *(entry for entry in sys.path if entry not in current),
            *lent,
            str(folder),
            *current,
        ]
        self._shared = set(sys.path) - {str(folder), *current}
        self._modules: dict[str, ModuleType] = {}
        importlib.invalidate_caches()

    def share(self, modules: dict[str, ModuleType]) -> None:
        self._modules |= modules

    def modules_with(self, path: Path, module: ModuleType) -> dict[str, ModuleType]:
        """Its modules so far, and the file's own if an import of its name would lead to it."""
        with self.entered():
            found = PathFinder.find_spec(path.stem) if path.stem.isidentifier() else None
            is_free = path.stem not in sys.modules and path.stem not in sys.stdlib_module_names
        leads_here = is_free and found is not None and found.origin == str(path)
        return self._modules | ({path.stem: module} if leads_here else {})

    @contextmanager
    def entered(self) -> Iterator[None]:
        outer = sys.path[:], sys.dont_write_bytecode, set(sys.modules) - set(self._modules)
        # Bytecode is dated to the second, and could hide a quick edit from the next run.
        sys.path[:], sys.dont_write_bytecode = self._path, True
        sys.modules.update(self._modules)
        try:
            yield
        finally:
            self._path = sys.path[:]
            new = sys.modules.keys() - outer[2]
            private = {name for name in new if "." not in name and self._is_private(name)}
            self._modules = {
                name: sys.modules.pop(name) for name in new if name.partition(".")[0] in private
            }
            sys.path[:], sys.dont_write_bytecode = outer[:2]

    def _is_private(self, name: str) -> bool:
        spec = getattr(sys.modules[name], "__spec__", None)
        if spec is None:
            return False
        homes = {Path(entry).absolute() for entry in self._path if entry not in self._shared}
        places = spec.submodule_search_locations or ([spec.origin] if spec.has_location else [])
        return any(Path(p).absolute().parent in homes and not is_installed(Path(p)) for p in places)


def execute_file(path: Path, role: str = "problem") -> ModuleType:
    """Import a user's file as a new module. Raises InputError at the line that failed."""
    spec = user_modules.spec_of(path, role)
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        with redirect_stdout(sys.stderr), noticing_users_state():  # standard output may be JSON
            spec.loader.exec_module(module)
    except SyntaxError as error:
        cause = f"cannot be imported: SyntaxError: {error.msg}"
        raise InputError(cause, error.filename or path, error.lineno) from None
    except (Exception, SystemExit) as error:
        places = [
            (file, frame.lineno)
            for frame in traceback.extract_tb(error.__traceback__)
            if (file := Path(frame.filename)).is_relative_to(path.parent)
            and not (is_installed(file) or file.is_relative_to(Path(__file__).parents[1]))
        ]
        cause = f"cannot be imported: {type(error).__name__}: {error}"
        raise InputError(cause, *(places[-1] if places else (path, None))) from None
    return module
