"""Who may import whom."""

import ast

import pytest

from optbench import registry
from tests.support import ROOT

SOLVER_PACKAGES = {"gurobipy", "highspy", "pyscipopt"}
AREAS = {"optbench/problems": "problems", "solvers": "solvers", "instance_gen": "instance_gen"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{'.' * node.level}{node.module or ''}.{a.name}" for a in node.names)


def violations(name, imported):
    """Why the file ``name`` may not import that, or None."""
    package, *rest = imported.split(".")
    if package in SOLVER_PACKAGES and not name.startswith("optbench/milp/backends/"):
        return "only backends import a solver's package"
    if imported.startswith("..") and imported.count(".", 2) > 0:
        return "relative imports are for siblings"
    if imported.startswith("optbench.reference") and name.startswith(tuple(AREAS)):
        return "no algorithm or checker sees a known value"
    if (
        package != "optbench"
        or len(rest) < 2
        or rest[1] == "_base"
        or rest[0] not in AREAS.values()
    ):
        return None
    area = next((area for area in AREAS if name.startswith(f"{area}/")), None)
    if area is None:
        return "the engine imports no problem, solver or generator"
    if rest[0] != "problems" or rest[1] != name.removeprefix(f"{area}/").split("/")[0]:
        return "of problems, solvers and generators, only the file's own problem may be imported"
    return None


def sources(*folders):
    return [path for folder in folders for path in (ROOT / folder).rglob("*.py")]


def test_the_import_rules_hold():
    found = [
        (name, imported, reason)
        for path in sources("optbench", "solvers", "instance_gen", "workflow")
        for imported in imports(path)
        if (reason := violations(name := str(path.relative_to(ROOT)), imported))
    ]
    assert not found


@pytest.mark.parametrize(
    ("name", "imported"),
    [
        ("solvers/rppdp/a1.py", "gurobipy"),
        ("optbench/cli.py", "optbench.problems.rppdp.PROBLEM"),
        ("optbench/problems/rppdp/checker.py", "optbench.solvers.rppdp.a1"),
        ("solvers/rppdp/a1.py", "optbench.problems.pricing.types"),
        ("solvers/rppdp/a1.py", "..pricing.exact"),
        ("solvers/rppdp/a1.py", "optbench.reference.entries.best_known"),
    ],
)
def test_the_rules_can_be_broken(name, imported):
    assert violations(name, imported)


def test_the_engine_names_no_problem():
    engine = set(sources("optbench")) - set(sources("optbench/problems"))
    for path in engine:
        nodes = ast.walk(ast.parse(path.read_text()))
        texts = {node.value for node in nodes if isinstance(node, ast.Constant)}
        assert not texts & set(registry.problem_names()), path
