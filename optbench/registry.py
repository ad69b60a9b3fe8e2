"""Finds problems, algorithms, generators and libraries, importing only what is asked for."""

import importlib
import importlib.util
import pkgutil
import sys
from functools import cache
from pathlib import Path
from typing import Any

from optbench.algorithm import Algorithm
from optbench.errors import InputError, unknown_name
from optbench.files.checksum import checksum, digest
from optbench.generator import Generator
from optbench.library import Library
from optbench.problem import AnyProblem

DEFAULT_ALGORITHM = "exact"


def problem_names() -> list[str]:
    return _module_names("optbench.problems")


@cache
def problem(name: str) -> AnyProblem:
    if name not in problem_names():
        raise InputError(unknown_name("problem", name, problem_names()))
    return importlib.import_module(f"optbench.problems.{name}").PROBLEM


def algorithms(problem_name: str) -> dict[str, Algorithm]:
    return _offered(f"optbench.solvers.{problem_name}", "ALGORITHM")


@cache
def algorithm(problem_name: str, name: str) -> Algorithm:
    """A shipped algorithm by name, or the one in the Python file that ``name`` points to."""
    if is_file_name(name):
        return _algorithm_in_file(Path(name))
    return _offered_by_name(f"optbench.solvers.{problem_name}", "ALGORITHM", name)


@cache
def algorithm_revision(problem_name: str, name: str) -> str:
    """A user's file counts as changed with every edit."""
    if is_file_name(name):
        return checksum(Path(name))[:12]
    return str(algorithm(problem_name, name).revision)


def is_file_name(algorithm_name: str) -> bool:
    return algorithm_name.endswith(".py")


def generators(problem_name: str) -> dict[str, Generator]:
    return _offered(f"optbench.instance_gen.{problem_name}", "GENERATOR")


@cache
def generator(problem_name: str, name: str) -> Generator:
    return _offered_by_name(f"optbench.instance_gen.{problem_name}", "GENERATOR", name)


def libraries() -> dict[str, Library]:
    packages = [f"optbench.instance_gen.{name}" for name in _module_names("optbench.instance_gen")]
    return {
        library.name: library
        for package in packages
        if "libraries" in _module_names(package)
        for library in importlib.import_module(f"{package}.libraries").LIBRARIES
    }


def library(name: str) -> Library:
    known = libraries()
    if name not in known:
        raise InputError(unknown_name("library", name, known))
    return known[name]


def _module_names(package: str) -> list[str]:
    spec = importlib.util.find_spec(package)
    if spec is None:
        return []
    modules = pkgutil.iter_modules(spec.submodule_search_locations or [])
    return sorted(module.name for module in modules if not module.name.startswith("_"))


def _offered(package: str, attribute: str) -> dict[str, Any]:
    """What the package's modules offer, under names with hyphens for underscores."""
    modules = {
        name: importlib.import_module(f"{package}.{name}") for name in _module_names(package)
    }
    return {
        name.replace("_", "-"): getattr(module, attribute)
        for name, module in modules.items()
        if hasattr(module, attribute)
    }


def _offered_by_name(package: str, attribute: str, name: str) -> Any:
    module_name = name.replace("-", "_")
    if "_" not in name and module_name in _module_names(package):
        module = importlib.import_module(f"{package}.{module_name}")
        if hasattr(module, attribute):
            return getattr(module, attribute)
    raise InputError(unknown_name(attribute.lower(), name, _offered(package, attribute)))


def _algorithm_in_file(path: Path) -> Algorithm:
    if not path.is_file():
        raise InputError("no such file", path)
    spec = importlib.util.spec_from_file_location(f"optbench_user_{digest(str(path))}", path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise InputError(f"cannot be imported: {error!r}", path) from None
    offered = getattr(module, "ALGORITHM", None)
    if not isinstance(offered, Algorithm):
        raise InputError("the file must define ALGORITHM = Algorithm(...)", path)
    return offered
