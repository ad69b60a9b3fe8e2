"""Every bound holds, however a run is cut short and whatever its solver says on being freed."""

import contextlib
import gc

import pytest

from optbench import registry
from optbench.algorithm import Run
from optbench.errors import UnavailableError
from optbench.parameters import resolve
from optbench.runs.request import Limits
from optbench.runs.supervision.watch import Observation
from optbench.runs.verdict import judge
from tests.contract.claims import (
    assert_true_claims,
    every_method,
    may_decline,
    optimum,
    oracle,
    parameters,
)
from tests.support import as_result, warm_up_once

pytestmark = pytest.mark.slow


class StoppedError(Exception):
    pass


def events_of(problem, instance, name, backend, *, seconds=20, gap=None, fail_at=None):
    algorithm = registry.algorithm(problem, name)
    warm_up_once(algorithm.warm_up)
    choices = parameters(problem, name) | ({} if gap is None else {"gap": gap})
    events = []

    def emit(event):
        events.append(event | {"seconds": 0.0})  # so that a late claim counts too
        if event["kind"] in ("solution", "bound") and claims(events) == fail_at:
            raise StoppedError

    with contextlib.suppress(StoppedError, UnavailableError):
        run = Run(emit, time_limit=seconds, backend=backend)
        algorithm.solve(instance, resolve(algorithm.parameters, choices), run)
    return events


def claims(events):
    return sum(event["kind"] in ("solution", "bound") for event in events)


@every_method
def test_its_claims_hold_after_an_early_stop(problem, algorithm, backend):
    stops = [{"seconds": 1e-3}, {"seconds": 0.02}, {"fail_at": 1}, {"fail_at": 2}, {"fail_at": 4}]
    if "gap" in registry.algorithm(problem, algorithm).parameters.model_fields:
        stops.append({"gap": 0.5})
    runs = [
        (instance, best, events_of(problem, instance, algorithm, backend, **stop))
        for instance, best in [(case, optimum(problem, case)) for case in oracle(problem).cases()]
        for stop in stops
    ]
    gc.collect()
    has_claims = any(claims(events) for _, _, events in runs)
    if not has_claims and may_decline(problem, algorithm, backend):
        pytest.skip("this backend takes none of its models")
    assert has_claims
    for instance, best, events in runs:
        seen = Observation([*events, {"kind": "end", "seconds": 0.0}])
        result = as_result(judge(registry.problem(problem), instance, Limits(), seen))
        assert_true_claims(problem, instance, result, best)
