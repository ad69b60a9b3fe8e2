"""Tells which solvers a run has used. A modelling layer imports many that it never calls."""

import ast
import contextlib
import re
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from optbench import registry
from optbench.milp import backends
from optbench.runs.request import Request
from optbench.system.measuring.process_tree import descendants_cpu_seconds

_OTHER_PACKAGES = {
    **{name: name for name in ("ortools", "mosek", "hexaly", "pyvrp", "z3")},
    **{name: name for name in ("cvxopt", "osqp", "scs", "clarabel", "ecos", "pysat")},
    **{"glpk": "swiglpk", "cbc": "cylp", "ipopt": "cyipopt"},
    "highs of scipy": "scipy.optimize._highspy",
}
_PROGRAMS = re.compile(r"cbc|clp|glpsol|scip|highs|gurobi_cl|cplex|lp_solve|ipopt|minizinc")
_LEAST_KILOBYTES = 256
"""Of a solver's machine code. Less is touched by whoever only looks at its constants."""
_MOST_STRAY_KILOBYTES = 1024
"""A large solver at work touches some code of the others, where their C++ symbols coincide."""
_MAPS = Path("/proc/self/smaps")
_CODE = re.compile(rb"r-xp \S+ \S+ \d+ +(/.*)\n(?:\w+:.*\n)*?Rss: +(\d+)")


class SolverUse:
    """Make it in the worker, once the algorithm is imported and before any of it is called.

    A process maps a library's code only as it runs it. Where that cannot be seen, as after a kill
    or in other processes, a loaded solver counts if the user's code or parameters name it.
    """

    def __init__(self, request: Request) -> None:
        self._request = request
        self._mapped = _mapped_code() if request.is_users_code else {}
        self._processor_seconds_of_others = descendants_cpu_seconds()

    def expected(self) -> dict[str, str]:
        """The versions of the solvers that the run is likely to use."""
        return _versions([self._request.backend, *self._named(_loaded())])

    def used(self, programs: Iterable[str]) -> dict[str, str]:
        """The same once it has ended, with those among the ``programs`` that it has started."""
        if not self._request.is_users_code:
            return self.expected()
        mapped = _mapped_code()
        touched = {name: mapped[name] - then for name, then in self._mapped.items()}
        stray = min(max(touched.values(), default=0) / 8, _MOST_STRAY_KILOBYTES)
        ran = [name for name, size in touched.items() if size > max(_LEAST_KILOBYTES, stray)]
        has_helpers = descendants_cpu_seconds() > self._processor_seconds_of_others + 0.005
        unseen = (name for name in _loaded() if has_helpers or name not in self._mapped)
        started = {f"{name} (a program)": "" for name in programs if _PROGRAMS.fullmatch(name)}
        return _versions([self._request.backend, *ran, *self._named(unseen)]) | started

    def _named(self, solvers: Iterable[str]) -> list[str]:
        request, candidates = self._request, list(solvers)
        if not (request.is_users_code and candidates):
            return []
        files = registry.algorithm_version(request.problem, request.algorithm).files
        words = f"{request.parameters} {' '.join(map(_words, files))}".lower()
        return [name for name in candidates if re.search(_spellings(name), words)]


def _packages() -> dict[str, str]:
    """A package that holds several solvers goes by its own name."""
    own = {name: backend.package for name, backend in backends.BACKENDS.items()}
    return {name: at for name, at in own.items() if at not in _OTHER_PACKAGES} | _OTHER_PACKAGES


def _loaded() -> list[str]:
    return [name for name, package in _packages().items() if package in sys.modules]


def _spellings(name: str) -> str:
    own = r"linprog|optimize\S* milp" if name == "highs of scipy" else f"{name}|{_packages()[name]}"
    return rf"(?<![a-z])({own})(?![a-z])"


@cache
def _words(file: Path) -> str:
    """A Python file's code on one line, without its comments and docstrings."""
    if file.suffix != ".py":
        return ""
    words = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            words += [f"{getattr(node, 'module', '')} {alias.name}" for alias in node.names]
        elif isinstance(node, ast.Attribute):
            words.append(
                f"{getattr(node.value, 'id', getattr(node.value, 'attr', ''))} {node.attr}"
            )
        elif isinstance(node, ast.Constant) and " " not in str(node.value):
            words.append(str(node.value))
    return " ".join(words)


def _mapped_code() -> dict[str, int]:
    """The kilobytes of each loaded solver's machine code that this process has touched."""
    loaded = _loaded()
    if not (loaded and _MAPS.exists()):
        return {}
    sizes = _CODE.findall(_MAPS.read_bytes())
    folders = {name: f"-packages/{_packages()[name].replace('.', '/')}".encode() for name in loaded}
    found = {name: [int(kb) for path, kb in sizes if at in path] for name, at in folders.items()}
    return {name: sum(parts) for name, parts in found.items() if parts}


def _versions(solvers: Iterable[str | None]) -> dict[str, str]:
    versions, names = {}, list(filter(None, solvers))
    of_backends = {backends.BACKENDS[name].package for name in names if name in backends.BACKENDS}
    for name in (name for name in names if name in backends.BACKENDS or name not in of_backends):
        with contextlib.suppress(Exception):  # a solver that the run has broken must not fail it
            if name in backends.BACKENDS:
                versions[name] = backends.load(name).version()
            else:
                versions[name] = _installed_version(_packages()[name].partition(".")[0])
    return versions


@cache
def _installed_version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # it is installed under another name
        return metadata.version(metadata.packages_distributions()[package][0])
