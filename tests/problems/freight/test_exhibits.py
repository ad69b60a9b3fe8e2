import pandas as pd
import pytest

from optbench import registry
from optbench.display.formats import to_csv
from optbench.problems.freight.study_tables import EXHIBITS
from tests.support import study_here, write


def run_on_the_example(finished=True, **changes):
    return {
        "algorithm": "decomposition",
        "backend": "highs",
        "seed": 0,
        "status": "feasible",
        "objective": 5.0,
        "seconds": 90.0,
        "generator": "grid",
        "generator_parameters": registry.generator("freight", "grid").parameters().model_dump(),
        "settings": {"weights": None},
        "parameters": {"split": "latest", "periods": 6, "acceleration": 1.0},
        "features": {"max_legs": 12, "horizon": 1440},
        "details": {"total_time": 5.0, "accepted": 4, "delivered": 3, "cost": 2.0},
        "statistics": {"finished": finished},
        "machine": {"processor": "any", "cores": 1},
        "versions": {},
        "threads": 1,
        "time_limit": 100,
        "memory_limit": 100,
    } | changes


def test_only_finished_runs_on_the_example_stand_beside_the_printed():
    runs = [
        run_on_the_example(),
        run_on_the_example(finished=False, backend="scip"),
        run_on_the_example(backend="gurobi", settings={"weights": [0, 0, 0, 1, 0, 0]}),
    ]
    rows = EXHIBITS["table2"](pd.DataFrame(runs))[0].rows
    assert rows[0] == [6, "decomposition / highs", None, "5/4/3/2/1.5", None]
    assert rows[1][:2] == [6, "printed"] and rows[1][3] == "183580/240/122/29040/88"
    assert len(rows) == 4
    assert "182455" in to_csv(EXHIBITS["table3"](pd.DataFrame(runs))[0])


@pytest.mark.slow
def test_a_study_on_another_network_shows_the_printed_figures_and_its_own_network(tmp_path):
    study = """
        problem: freight
        instances: [{generator: grid, parameters: {rows: 3, columns: 3, horizon: 240}}]
        tables: [table1, table3, network]
    """
    assert study_here(write("study.yaml", study)).exists()
    results = tmp_path / "results" / "study"
    assert "147960/192/68/21550/75" in (results / "tables" / "freight-table1.csv").read_text()
    assert (results / "figures" / "freight-network.svg").exists()
