from optbench import registry
from tests.support import generated


def test_the_sizes_are_those_asked_for_and_taking_nothing_is_feasible():
    problem, instance = registry.problem("mip"), generated("mip", variables=50, rows=7, entries=4)
    sizes = {"variables": 50, "integers": 40, "rows": 7, "nonzeros": 200}
    assert problem.features(instance) == sizes
    assert problem.evaluate(instance, {"values": {}}).objective == 0
