from collections import Counter

import numpy as np
import pytest

from optbench.errors import InputError
from optbench.problems.freight import PROBLEM
from tests.support import generated


def flows(instance):
    ends = zip(instance.cargo.origin, instance.cargo.destination, strict=True)
    return Counter((instance.places[a], instance.places[b]) for a, b in ends)


def test_the_default_grid_is_the_papers_example():
    instance = generated("freight", "grid")
    assert (len(instance.places), len(instance.transports.ids)) == (100, 32_832)
    assert flows(instance) == {("1", "97"): 120, ("10", "94"): 120}
    assert instance.travel[0, [1, 11, 22, 96]].tolist() == [60, 90, 240, 900]


def test_a_larger_grid_has_distinct_flows_and_unequal_weights():
    instance = generated("freight", "grid", rows=12, flows=5, horizon=90, weight_spread=0.5)
    assert list(flows(instance).values()) == [10] * 5
    assert 0.5 <= instance.cargo.weight.min() < instance.cargo.weight.max() <= 1.5


def test_a_grid_too_large_is_refused():
    with pytest.raises(InputError, match="at most 5,000 places"):
        generated("freight", "grid", rows=1000)


@pytest.mark.parametrize("sizes", [{}, {"places": 2}, {"places": 30, "transports": 1}])
def test_an_irregular_network_reads_back(sizes, tmp_path):
    instance = generated("freight", **sizes)
    PROBLEM.write(instance, tmp_path / "case")
    again = PROBLEM.read(tmp_path / "case", PROBLEM.settings_type())
    assert flows(again) == flows(instance) and again.dwell == instance.dwell != {}
    assert np.array_equal(again.transports.arrives, instance.transports.arrives)
