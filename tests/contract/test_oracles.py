"""Every method agrees with brute force on tiny, awkward instances."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optbench import registry
from tests.contract.claims import (
    assert_true_claims,
    attempt,
    every_method,
    may_decline,
    optimum,
    oracle,
)

pytestmark = pytest.mark.slow


@every_method
@settings(max_examples=15)
@given(data=st.data())
def test_its_claims_hold(problem, algorithm, backend, data):
    instance = data.draw(oracle(problem).instances())
    result = attempt(problem, instance, algorithm, backend)
    if result is None and may_decline(problem, algorithm, backend):
        return
    if algorithm == registry.DEFAULT_ALGORITHM:
        assert result.status in ("optimal", "infeasible"), result.reason
    if result is not None:
        assert_true_claims(problem, instance, result, optimum(problem, instance))
