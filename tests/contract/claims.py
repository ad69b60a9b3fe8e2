"""Holds what an algorithm claims against a problem's oracle.

Each problem has ``tests/problems/<problem>/oracle.py``, written from the paper's statement:

``optimum(instance)``  by brute force: None if infeasible, the value, or ``(priority, value)``
``instances()``        a Hypothesis strategy for tiny, awkward instances
``cases()``            a few fixed instances, feasible and not trivial, that ``optimum`` can do
``PARAMETERS``         optional: by algorithm, the parameters that keep it quick
"""

import importlib
import math

import pytest

from optbench import registry
from optbench.errors import UnavailableError
from optbench.milp.backends import BACKENDS
from optbench.records.record import COMPLETED
from tests.support import solve_here

PROBLEMS = registry.problem_names()
METHODS = [
    (problem, name, backend)
    for problem in PROBLEMS
    for name, algorithm in registry.algorithms(problem).items()
    for backend in (BACKENDS if algorithm.uses_backend else ["highs"])
]
every_method = pytest.mark.parametrize(("problem", "algorithm", "backend"), METHODS)
_RELATIVE_NOISE = 2e-6


def oracle(problem):
    return importlib.import_module(f"tests.problems.{problem}.oracle")


def optimum(problem, instance):
    """``(priority, value)``, or None if there is no solution."""
    found = oracle(problem).optimum(instance)
    return found if found is None or isinstance(found, tuple) else ((), found)


def parameters(problem, algorithm):
    return getattr(oracle(problem), "PARAMETERS", {}).get(algorithm, {})


def may_decline(problem, algorithm, backend):
    """CP-SAT takes only bounded whole numbers, and no optional backend has an incremental LP."""
    is_incremental = (problem, algorithm) == ("freight", "exact")
    return backend == "cpsat" or (is_incremental and BACKENDS[backend].is_optional)


def attempt(problem, instance, algorithm, backend, seconds=20, **choices):
    """None where the method says that it does not apply."""
    choices = parameters(problem, algorithm) | choices
    try:
        return solve_here(problem, instance, algorithm, backend=backend, seconds=seconds, **choices)
    except UnavailableError:
        return None


def assert_true_claims(problem, instance, result, best):
    """No solution beats the optimum, no bound passes it, and a proof gives its very value."""
    assert result.status in COMPLETED, result.reason
    if best is None:
        assert result.objective is None
        return
    assert result.status != "infeasible"
    definition = registry.problem(problem)
    sign = 1 if definition.sense(instance) == "min" else -1
    noise = definition.noise(instance, best[1])

    def against_best(priority, value):
        for ours, right in zip([*priority, sign * value], [*best[0], sign * best[1]], strict=True):
            if not math.isclose(ours, right, rel_tol=_RELATIVE_NOISE, abs_tol=noise):
                return 1 if ours > right else -1
        return 0

    if result.objective is not None:
        order = against_best(result.priority, result.objective)
        assert order == 0 if result.status == "optimal" else order >= 0, (result.objective, best)
    if result.bound is not None:  # the tightest of all that were reported
        assert against_best(result.bound_priority, result.bound) <= 0, (result.bound, best)
