"""`--fail-on`, which decides a build."""

import numpy as np
import pytest

import optbench
from optbench.cli import main
from optbench.errors import InputError
from tests.problems.rppdp.examples import DIAMOND
from tests.study.records import planned, store
from tests.support import algorithm_file, write


def plans(cases):
    for case in range(cases):
        write(f"{case}.rppdp", DIAMOND + "\n" * case)
    return planned(results="old"), planned(results="new")


def failures(*words):
    return optbench.compare("old", "new", fail_on=words).failures


@pytest.mark.parametrize(
    ("before", "after", "status", "objective"),
    [
        ({}, {}, False, False),
        ({}, {"status": "feasible"}, True, False),
        ({"status": "feasible", "objective": 22}, {}, False, False),
        ({"status": "feasible"}, {"status": "feasible", "objective": 22}, False, True),
        ({}, {"objective": 10}, False, True),
        ({}, {"status": "infeasible", "objective": None}, True, True),
        ({"status": "crashed", "objective": None}, {}, False, False),
        ({"status": "no_solution", "objective": None}, {"status": "crashed"}, True, False),
    ],
)
def test_status_and_objective(before, after, status, objective):
    old, new = plans(1)
    store(old, 0, **before)
    store(new, 0, **after)
    assert (bool(failures("status")), bool(failures("objective"))) == (status, objective)
    assert main(["compare", "old", "new", "--fail-on", "status,objective"]) == (status or objective)


@pytest.mark.parametrize(("factor", "fails"), [(0.5, False), (1.05, False), (1.5, True)])
def test_a_time_fails_only_if_it_is_significantly_worse_by_the_factor(factor, fails):
    (old, new), rng = plans(20), np.random.default_rng(0)
    for at, seconds in enumerate(rng.uniform(2, 60, 20)):
        store(old, at, seconds=seconds)
        store(new, at, seconds=factor * seconds * rng.lognormal(0, 0.15))
    assert bool(failures("time:1.1")) == fails


def test_one_slow_case_does_not_fail_and_few_cases_are_named():
    old, new = plans(3)
    for at in range(3):
        store(old, at)
        store(new, at, seconds=1 if at else 500)
    found = optbench.compare("old", "new", fail_on="time:1.1")
    assert not found.failures and "needs 6 cases" in found.undecided[0]


def test_a_gate_that_sees_nothing_is_refused():
    old, new = plans(2)
    store(old, 0)
    store(new, 1)
    with pytest.raises(InputError, match="no run in common"):
        failures("status")
    store(new, 0, machine={"processor": "another"})
    with pytest.raises(InputError, match="one machine"):
        failures("time:2")
    for word in ("time:0.9", "time:fast", "speed", "status:2"):
        assert main(["compare", "old", "new", "--fail-on", word]) == 2


@pytest.mark.slow
def test_a_run_fails_on_a_status_and_a_method_can_be_unavailable(diamond, capfd):
    file = algorithm_file("mine", "import optbench\nraise optbench.UnavailableError('no card')")
    write("absent.sh", """#!/bin/sh\necho '{"unavailable": "no key"}' > "$1"; exit 3""").chmod(
        0o755
    )
    write("absent.yaml", 'command: [./absent.sh, "{solution}"]')
    planned(algorithms=[file, "absent.yaml"])
    assert main(["run", "study.yaml", "--fail-on", "invalid,crashed"]) == 0
    assert main(["run", "study.yaml", "--fail-on", "unavailable"]) == 1
    told = capfd.readouterr().err
    assert "unavailable: no card" in told and "unavailable: no key" in told
    assert main(["run", "study.yaml", "--fail-on", "crashd"]) == 2
