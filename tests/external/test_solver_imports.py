import importlib
import sys
from types import ModuleType

from optbench.external.solver_imports import imported_by_package, noticing


def test_a_loaded_solver_is_noticed_again_and_stays_the_same_module():
    first, seen = importlib.import_module("highspy"), []
    with noticing(seen.append):
        pass
    assert not seen and sys.modules["highspy"] is first
    with noticing(seen.append):
        assert importlib.import_module("highspy") is first
    assert seen == ["highs"]


def test_a_plugin_uses_the_solvers_that_its_modules_hold(monkeypatch):
    module = ModuleType("plugin.model")
    module.Highs = importlib.import_module("highspy").Highs
    monkeypatch.setitem(sys.modules, module.__name__, module)
    assert (imported_by_package("plugin"), imported_by_package("json")) == ({"highs"}, set())
