"""Tells which solvers a piece of code imports, even if other code has loaded them before."""

import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, cast


@contextmanager
def noticing(notice: Callable[[str], None], known: Collection[str] = ()) -> Iterator[None]:
    """Inside the block, ``notice`` gets the backend's name of each imported solver not known."""
    spy = _Spy(notice, known)
    sys.meta_path.insert(0, spy)
    try:
        yield
    finally:
        sys.meta_path.remove(spy)
        for backend in list(spy.hidden):
            spy.restore(backend)


def imported_by_package(package: str) -> set[str]:
    """The solvers that its loaded modules hold, or hold something of."""
    modules = [module for name, module in sys.modules.items() if name.split(".")[0] == package]
    homes = {
        value.__name__ if isinstance(value, ModuleType) else value.__module__
        for module in filter(None, modules)
        for value in vars(module).values()
        if isinstance(value, ModuleType | type)
    }
    return {backend for home in homes if (backend := _backend_of(str(home)))}


@cache
def _backends() -> dict[str, str]:
    """By the modules that stand for them."""
    from optbench.milp.backends import PACKAGES

    ours = {f"optbench.milp.backends.{name}": name for name in PACKAGES}
    return ours | {package: name for name, package in PACKAGES.items()}


def _backend_of(module: str) -> str | None:
    return _backends().get(module) or _backends().get(module.partition(".")[0])


class _Spy:
    """Python asks a finder only for modules that it lacks, so the loaded ones are put aside."""

    def __init__(self, notice: Callable[[str], None], known: Collection[str]) -> None:
        self._notice, self._known = notice, set(known)
        self.hidden: dict[str, dict[str, ModuleType]] = {}
        if _backends().keys().isdisjoint(sys.modules):
            return
        for name in list(sys.modules):
            if (backend := _backend_of(name)) and backend not in known and sys.modules[name]:
                self.hidden.setdefault(backend, {})[name] = sys.modules.pop(name)

    def restore(self, backend: str) -> None:
        sys.modules.update(self.hidden.pop(backend, {}))

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if (backend := _backend_of(name)) is None:
            return None
        if backend not in self._known:
            self._known.add(backend)
            self._notice(backend)
        if name in self.hidden.get(backend, {}):
            return ModuleSpec(name, cast(Any, self))
        self.restore(backend)
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Python hands out whatever a loader leaves in ``sys.modules``."""
        self.restore(_backend_of(module.__name__) or "")
