"""A method may decline to prove in other units, but never proves another value."""

import importlib

import numpy as np
import pytest

from tests.contract.claims import (
    assert_true_claims,
    attempt,
    every_method,
    may_decline,
    optimum,
    oracle,
)

pytestmark = pytest.mark.slow
FACTORS = (1e-6, 1e-3, 1e3, 1e6)


def variants(problem, instance):
    """The instance in each other unit, and with its rows in another order, with its optimum."""
    units = importlib.import_module(f"tests.problems.{problem}.units")
    priority, value = best = optimum(problem, instance)
    yield "permuted", units.permuted(instance, np.random.default_rng(0)), best
    for name, unit in units.UNITS.items():
        power = unit.power(instance) if callable(unit.power) else unit.power
        powers = [*unit.priority_powers, *[0] * len(priority)]
        for factor in FACTORS:
            scaled = [part * factor**own for part, own in zip(priority, powers, strict=False)]
            rescaled = unit.rescale(instance, factor)
            yield f"{name} times {factor:g}", rescaled, (scaled, value * factor**power)


@every_method
def test_its_claims_hold_in_any_unit_and_order(problem, algorithm, backend):
    attempts = 0
    for case in oracle(problem).cases():
        for change, instance, best in variants(problem, case):
            if (result := attempt(problem, instance, algorithm, backend)) is None:
                continue
            attempts += 1
            try:
                assert_true_claims(problem, instance, result, best)
                assert algorithm != "exact" or result.objective is not None, result.reason
            except AssertionError as error:
                error.add_note(change)
                raise
    if not attempts and may_decline(problem, algorithm, backend):
        pytest.skip("this backend takes none of its models")
    assert attempts, "the oracle needs a case that this method takes"
