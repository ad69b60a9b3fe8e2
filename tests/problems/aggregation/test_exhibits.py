import pandas as pd

from optbench.problems.aggregation.study_tables import growth, methods


def test_the_tables_cope_with_runs_that_have_no_plan():
    common = {
        "experiment": "e",
        "case": "c",
        "features": {"products": 2, "intervals": 3, "blocks": 1, "groups": 4},
        "machine": {"processor": "any", "cores": 2},
        "backend": None,
        "versions": {},
        "threads": 1,
        "time_limit": 1,
        "memory_limit": 1,
        "seconds": 0.5,
    }
    runs = pd.DataFrame(
        [
            common | {"method": "exact", "status": "optimal", "objective": 100, "bound": 100},
            common | {"method": "fixing", "status": "feasible", "objective": 80, "bound": 120},
            common | {"method": "other", "status": "unavailable"},
        ]
    )
    exact, fixing, other = (row[5:11] for row in methods(runs)[0].rows)
    assert exact == [1, 1, 1, 0, 0, 0]
    assert fixing == [1, 1, 0, 20, 50, 25]
    assert other[:3] == [1, 0, 0]
    assert len(growth(runs)[0].figure.axes[0].lines) == 2
    assert growth(runs[2:]) == []
