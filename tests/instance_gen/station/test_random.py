import pytest

from optbench.problems.station import PROBLEM
from optbench.problems.station.routes import alternatives
from optbench.problems.station.types import Settings
from tests.support import generated


@pytest.mark.parametrize("switches", [0, 1, 2, 13, 100])
def test_sizes_are_as_asked_and_every_request_has_a_route(switches, tmp_path):
    instance = generated("station", switches=switches, requests=30)
    assert (len(instance.station.switches), len(instance.requests)) == (switches, 30)
    for request in instance.requests:
        assert next(alternatives(instance.station, request.origin, request.destination))
    PROBLEM.write(instance, tmp_path / "a.yaml")
    assert PROBLEM.read(tmp_path / "a.yaml", Settings()) == instance
