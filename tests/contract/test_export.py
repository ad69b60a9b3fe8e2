"""Solving an algorithm's exported model as ``mip`` gives the instance's optimum."""

from pathlib import Path

import pytest

import optbench
from optbench import InputError, milp, registry
from optbench.cli import main
from optbench.errors import UnavailableError
from optbench.parameters import resolve
from tests.contract.claims import PROBLEMS, optimum, oracle
from tests.support import solve_here

WITH_A_MODEL = [
    (problem, name)
    for problem in PROBLEMS
    for name, algorithm in registry.algorithms(problem).items()
    if algorithm.model
]


def optimum_of_file(path):
    mip = registry.problem("mip")
    result = solve_here("mip", mip.read(Path(path), mip.settings_type()))
    assert result.status == "optimal", result.reason
    return result.objective


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize(("problem", "name"), WITH_A_MODEL)
def test_the_file_has_the_optimum_and_readable_names(problem, name, suffix):
    algorithm, exported = registry.algorithm(problem, name), 0
    for instance in oracle(problem).cases():
        try:
            model = algorithm.model(instance, resolve(algorithm.parameters, {}))
        except UnavailableError:
            continue
        exported += 1
        milp.export(model, path := Path(f"model{exported}{suffix}"))
        if algorithm.kind == "relaxation":
            right = solve_here(problem, instance, name).bound
        else:
            right = optimum(problem, instance)[1]
        assert optimum_of_file(path) == pytest.approx(right, rel=2e-6)
        assert problem == "mip" or not {"c0", "r0", "r0:"} & set(path.read_text().split())
    assert exported


def test_the_command_takes_settings_and_says_who_has_a_model(diamond, capsys):
    assert main(["export", "rppdp", str(diamond), "--algorithm", "a1", "-o", "a.MPS"]) == 0
    definition = registry.problem("rppdp")
    instance = definition.read(diamond, definition.settings_type())
    assert optimum_of_file("a.MPS") == optimum("rppdp", instance)[1]
    assert main(["export", "rppdp", str(diamond), "--algorithm", "alns", "-o", "b.lp"]) == 2
    assert "alns has no single model to export; these have one: a1" in capsys.readouterr().err
    for output, values, cause in [("b.txt", {}, "must end in"), ("b.lp", {"gpa": 1}, "'gap'")]:
        with pytest.raises(InputError, match=cause):
            optbench.export("rppdp", diamond, output, algorithm="a1", parameters=values)
    assert not list(Path().glob("b.*"))
