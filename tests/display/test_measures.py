import numpy as np
import pandas as pd
import pytest

from optbench.display.measures import performance_ratios, with_measures
from optbench.reporting.charts.profiles import performance_profile
from optbench.reporting.tables.by_method import summary_table
from tests.reporting.test_charts import shares

COMMON = {
    "seed": 0,
    "kind": "exact",
    "permutation": 0,
    "sense": "min",
    "priority": [],
    "bound_priority": [],
    "time_limit": 15.0,
    "memory_limit": 100,
    "threads": 1,
    "backend": None,
    "known": None,
    "versions": {},
    "machine": {"processor": "any", "cores": 1},
}
KEYS = ("case", "method", "status", "seconds", "objective", "bound")
RUNS = pd.DataFrame(
    COMMON | dict(zip(KEYS, row, strict=True))
    for row in [
        ("x", "fast", "optimal", 1.0, 10, 10),
        ("y", "fast", "optimal", 7.0, 20, 20),
        ("x", "slow", "optimal", 3.0, 10, 10),
        ("y", "slow", "crashed", 0.1, 25, 20),
        ("x", "licensed", "optimal", 0.5, 10, 10),
        ("y", "licensed", "unavailable", 0.0, np.nan, np.nan),
    ]
)


def test_the_summary_charges_a_failure_but_not_an_unavailable_run():
    fast, slow, licensed = summary_table(RUNS).rows
    assert fast == pytest.approx(["fast", 2, 2, 2, 2, 0, 0, 3, 1, 0, 0])
    assert slow == pytest.approx(["slow", 2, 1, 2, 1, 1, 0, 7, 3, 10, 12.5])
    assert licensed == pytest.approx(["licensed", 1, 1, 1, 1, 0, 1, None, 0.5, 0, 0])


def test_ratios_are_to_the_fastest_proof():
    ratios = performance_ratios(with_measures(RUNS)).to_numpy()
    np.testing.assert_equal(ratios, [[2, 6, 1], [1, np.inf, np.nan]])


def test_the_profile_leaves_out_a_method_that_could_not_always_start():
    (chart,) = performance_profile(RUNS)
    curves = {line.get_label() for line in chart.figure.axes[0].lines}
    assert shares(chart, "slow", 1, 2.9, 3, 4.5) == [0, 0, 0.5, 0.5]
    assert "licensed" not in curves and "licensed" in chart.notes[-1]
