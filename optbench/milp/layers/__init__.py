"""Turns the model of a modelling library into ours. Each library has a module of its own here."""

import importlib
import sys
from collections.abc import Callable
from typing import Any

from optbench.milp.layers.translation import Translation

LIBRARIES = ("pyomo", "pulp", "linopy", "cvxpy")


def translator_of(model: Any) -> Callable[[Any], Translation] | None:
    """None unless the model is one of such a library."""
    packages = {kind.__module__.partition(".")[0] for kind in type(model).__mro__}
    return next((_translator(name) for name in LIBRARIES if name in packages), None)


def preload() -> None:
    """Import what translates the models of the libraries that are loaded."""
    for name in sys.modules.keys() & LIBRARIES:
        _translator(name)


def _translator(library: str) -> Callable[[Any], Translation]:
    return importlib.import_module(f"{__name__}.from_{library}").translate
