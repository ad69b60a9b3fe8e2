"""OR-Library's instances, whose best values others have found."""

import pytest

from optbench import registry
from tests.support import generated, solve_here


def read(name):
    problem = registry.problem("tardiness")
    path = registry.library("orlib-wt").locate(f"{name}.csv")
    return problem.read(path, problem.settings_type())


@pytest.mark.parametrize("name", ["wt40-001", "wt40-019", "wt40-125", "wt50-111", "wt100-068"])
def test_exact_proves_the_listed_value(name, data):
    lines = registry.library("orlib-wt").best_known.read_text().splitlines()
    [listed] = (float(line.split()[2]) for line in lines if name in line)
    result = solve_here("tardiness", read(name))
    assert (result.status, result.objective) == ("optimal", listed)


@pytest.mark.parametrize("seed", range(6))
def test_cpsat_agrees_with_exact(seed):
    instance = generated(
        "tardiness", jobs=7, processing=30, shortest=1 + 29 * (seed % 2), seed=seed
    )
    ours, theirs = (solve_here("tardiness", instance, name) for name in ("exact", "cpsat"))
    assert (theirs.status, theirs.objective) == ("optimal", ours.objective)
