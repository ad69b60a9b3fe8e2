import pytest

from tests.problems.station.examples import asking
from tests.support import generated, solve_here


def simulated(instance, **parameters):
    result = solve_here("station", instance, "lifecycle", **parameters)
    assert result.status == "feasible", result.reason
    return result


def times(result):
    return {name: (m["locked"], m["arrived"]) for name, m in result.solution["timeline"].items()}


def test_a_request_waits_for_the_route_and_the_dwell_before_it():
    instance = asking(("b1 b3", {"dwell": 100}), ("b2 b3", {"time": 5}), ("b5 b4", {"time": 7}))
    result = simulated(instance, setting_time=2, element_time=10)
    assert times(result) == {"r1": (0, 22), "r2": (122, 144), "r3": (7, 39)}
    assert result.solution["routes"].keys() == {"r1", "r3"}


def test_a_train_keeps_its_block_until_its_next_route():
    instance = asking(
        ("b1 b3", {"train": "A"}), ("b3 b1", {"train": "A", "time": 500}), ("b2 b3", {"time": 100})
    )
    assert times(simulated(instance)) == {"r1": (0, 40), "r2": (500, 540), "r3": (540, 580)}


def test_a_deadlock_ends_the_simulation():
    instance = asking(
        ("b1 b3", {"train": "A"}),
        ("a2 b2", {"train": "B"}),
        ("b3 b2", {"train": "A"}),
        ("b2 b3", {"train": "B"}),
    )
    assert times(simulated(instance)).keys() == {"r1", "r2"}


@pytest.mark.parametrize("seed", range(5))
def test_every_request_is_served_in_the_end_despite_failures(seed):
    instance = generated("station", switches=20, requests=30, seed=seed)
    result = simulated(instance, failure_rate=0.4)
    assert result.details["timeline"]["completed"] == 30
    assert result.statistics["failed_settings"] > 0
