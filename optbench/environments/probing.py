"""Asks an environment what it holds, by calling a function inside it."""

import importlib
import importlib.util
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar

import psutil

from optbench.environments.building import Built
from optbench.environments.environment import Environment, size_and_time
from optbench.errors import InputError, UnavailableError
from optbench.files.checksum import content_checksum, digest
from optbench.milp import backends

T = TypeVar("T")

_ENTRY = "from optbench.environments.probing import answer; answer()"
_SYSTEM_FOLDERS = ("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")
_CODE_SUFFIXES = (".py", ".so", ".dylib")
_LONGEST_COMPLAINT = 1000


def call_in(python: str | Path, function: Callable[..., T], *arguments: Any) -> T:
    """Call one of optbench's functions in that Python. Raises InputError, as the function may."""
    with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
        (exchange := Path(folder, "exchange")).write_bytes(pickle.dumps((function, arguments)))
        done = subprocess.run([python, "-P", "-c", _ENTRY, exchange], capture_output=True)
        if done.returncode:
            complaint = done.stderr.decode(errors="replace").strip()[-_LONGEST_COMPLAINT:]
            raise InputError(f"optbench cannot run in it: {complaint}")
        result = pickle.loads(exchange.read_bytes())
    if isinstance(result, InputError):
        raise result
    return result


def answer() -> None:
    exchange = Path(sys.argv[1])
    function, arguments = pickle.loads(exchange.read_bytes())
    try:
        result = function(*arguments)
    except (InputError, UnavailableError) as error:
        result = InputError(str(error))
    exchange.write_bytes(pickle.dumps(result))


def described(name: str, built: Built, backend: str | None, is_users_code: bool) -> Environment:
    """Inside the environment: what a method's runs depend on.

    A version number does not tell a development build from the last, so there the code counts.
    """
    version, files, packages = "", set[Path](), []
    if backend:
        version, files = _solver(backend, built)
    if is_users_code or not (backend and built.may_change):
        for package in metadata.distributions(path=list(built.packages)):
            packages.append(f"{package.name}=={package.version}")
            if package.name != "optbench" and package.read_text("direct_url.json"):
                files.update(_code_of(package))
    contents = sorted(f"{file.name} {content_checksum(file)}" for file in files)
    return Environment(
        name,
        f"{version}+{digest([sorted(packages), contents], 12)}",
        str(built.python),
        str(built.programs),
        list(built.packages),
        {str(file): size_and_time(str(file)) for file in files if built.may_change},
    )


def _solver(backend: str, built: Built) -> tuple[str, set[Path]]:
    """Its version, and the files that make it up if they may change."""
    importlib.import_module("optbench.milp.solving")  # so that what loads next is the solver's
    before, package = _mapped_libraries(), backends.BACKENDS[backend].package
    version = backends.load(backend).version()
    if not built.may_change:
        return version, set()
    files = set(_module_files(package))
    is_borrowed = all(_is_installed_outside(file, built.packages) for file in files)
    if is_borrowed:
        raise InputError(f"it has no {package}; install it there, or choose another backend")
    return version, files | (_mapped_libraries() - before)


def _is_installed_outside(file: Path, folders: tuple[str, ...]) -> bool:
    is_installed = not {"site-packages", "dist-packages", "companions"}.isdisjoint(file.parts)
    return is_installed and not any(file.is_relative_to(Path(each).resolve()) for each in folders)


def _mapped_libraries() -> set[Path]:
    maps: list[Any] = getattr(psutil.Process(), "memory_maps", list)()  # macOS has none
    paths = {entry.path for entry in maps if ".so" in Path(entry.path).suffixes}
    return {
        Path(path)
        for path in paths
        if not path.startswith(_SYSTEM_FOLDERS) and "/lib-dynload/" not in path
    }


def _code_of(package: metadata.Distribution) -> Iterator[Path]:
    """The files of a package that was installed from a folder or a link, editable ones too."""
    names = (package.read_text("top_level.txt") or "").split() or [package.name.replace("-", "_")]
    return (file for name in names for file in _module_files(name))


def _module_files(name: str) -> Iterator[Path]:
    spec = importlib.util.find_spec(name) if name.isidentifier() else None
    if spec and spec.origin and spec.has_location:
        yield Path(spec.origin).resolve()
    for folder in (spec and spec.submodule_search_locations) or []:
        files = Path(folder).rglob("*")
        yield from (file.resolve() for file in files if set(file.suffixes) & {*_CODE_SUFFIXES})
