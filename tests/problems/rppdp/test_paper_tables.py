import csv
from pathlib import Path

import pandas as pd
import pytest

from optbench.display.style import save
from optbench.problems.rppdp import PROBLEM
from optbench.problems.rppdp.paper_tables import printed
from tests.support import generated, solve_here, study_here, write


def test_the_printed_tables_cover_every_cell():
    assert len(printed("graphs")) == 33
    assert len(printed("table1")) == len(printed("table2")) == 33 * 2 * 2
    assert len(printed("table3")) == 33 * 2


@pytest.mark.slow
def test_table_1_is_reproduced_and_impossible_cells_are_marked(data):
    study = """
        problem: rppdp
        instances: {library: rppdp, match: [ESC07.*.1.0, ESC12.*.1.0, br17.10.3.1.0]}
        algorithms: [lp, exact]
        tables: [table1, table2, table2-exact, table3, moves]
    """
    report = study_here(write("gaps.yaml", study))
    with (report.parent / "tables" / "rppdp-table1.csv").open() as file:
        rows = list(csv.DictReader(file))
    ours, theirs = ([row["q = 1 / IG, % / Avg"] for row in rows[at::2]] for at in (0, 1))
    assert {row["Source"] for row in rows[1::2]} == {"printed"}
    assert [round(float(gap), 2) for gap in ours[:4]] == [0.56, 0.83, 0.54, 0.61]
    assert theirs == ["0.56", "0.83", "0.54", "0.61", "0.52†"]
    assert "Xeon" in report.read_text()


def frame(*runs):
    common = {
        "backend": "highs",
        "machine": {"processor": "a processor", "cores": 2},
        "versions": {},
        "threads": 1,
        "time_limit": 9,
        "memory_limit": 99,
        "statistics": {},
        "instance": "ft70.4.3.5.0",
        "algorithm": "a1",
        "status": "optimal",
        "objective": 102.0,
        "bound": 102.0,
        "seconds": 4.0,
    }
    return pd.DataFrame([common | run for run in runs])


def test_table_3_sets_a1_beside_a2_over_the_printed_row():
    stopped = {"algorithm": "a2", "status": "feasible", "bound": 100.0, "seconds": 9.0}
    (table,) = PROBLEM.exhibits()["table3"](frame({}, stopped, {"instance": "ft70.4.3.1.0"}))
    ours, theirs = table.rows
    assert ours == ["ft70.4", 3, "highs", *[4] * 3, *[0] * 3, *[9] * 3, *[2] * 3]
    assert (theirs[2], theirs[3], theirs[9]) == ("printed", "4247.74†", "247.82†")
    (table,) = PROBLEM.exhibits()["table3"](frame({"status": "unavailable"}))
    assert not table.rows


def test_the_shares_of_the_moves_add_up_in_each_bank():
    statistics = solve_here("rppdp", generated("rppdp"), "alns", restarts=3).statistics
    chart, table = PROBLEM.exhibits()["moves"](frame({"statistics": statistics}, {}))
    save(chart.figure, Path("moves.png"))
    shares = pd.DataFrame(table.rows).drop(columns=1).groupby(0).sum()
    assert shares.to_numpy().ravel() == pytest.approx([100] * 6)
    (table,) = PROBLEM.exhibits()["moves"](frame({}))
    assert not table.rows
