"""A backend is one folder with one value, and only solving a model is required of it."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest

from optbench import milp
from optbench.errors import UnavailableError
from optbench.milp import backends, native
from optbench.milp.backends.contract import OBJECTIVE_LIMIT, Solver
from tests.milp.examples import Recorded, packing
from tests.support import ROOT


@pytest.fixture
def backend(any_backend):
    return any_backend


def test_the_facts_are_known_without_any_solver():
    code = "import sys; import optbench.milp.backends; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    packages = {backend.package for backend in backends.BACKENDS.values()}
    assert {"scipy", *packages}.isdisjoint(loaded)


def test_the_solver_knows_every_option_that_its_facts_name(backend):
    facts, catalogue = backends.BACKENDS[backend], backends.load(backend).catalogue()
    named = {
        *facts.objective_amounts,
        facts.cutoff,
        facts.relative_gap,
        facts.absolute_gap,
        *facts.infinity_options,
    }
    assert [name for name in named - {OBJECTIVE_LIMIT} if not catalogue.find(name)] == []


def test_no_code_of_the_engine_outside_its_folder_names_a_backend(backend):
    words = re.compile(
        rf"""["']({backend}|{backends.BACKENDS[backend].package})["']""".replace("|ortools", "")
    )
    free = "problems", "starter", "migrations", backend
    files = [*(ROOT / "optbench").rglob("*.py"), *(ROOT / "workflow").rglob("*.smk")]
    engine = [file for file in files if set(free).isdisjoint(file.relative_to(ROOT).parts)]
    assert [file for file in engine if words.search(file.read_text())] == []


def test_a_backend_that_only_solves_models(monkeypatch):
    full = backends.load("highs")
    bare = Solver(full.version, full.solve, full.catalogue)
    facts = replace(backends.BACKENDS["highs"], load=lambda: bare)
    monkeypatch.setitem(backends.BACKENDS, "bare", facts)
    model, optimum = packing(0)
    milp.hand_over(model, "bare")
    run = Recorded("bare", native.checked("bare", {"presolve": "off"}))
    assert milp.solve_and_report(run, model, lambda _: {}).objective == pytest.approx(optimum)
    with pytest.raises(UnavailableError, match="incremental"):
        milp.incremental_lp("bare")
