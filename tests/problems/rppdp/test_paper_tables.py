import csv

import optbench
from optbench.problems.rppdp.paper_tables import printed
from tests.support import write


def test_the_printed_tables_cover_every_cell():
    assert len(printed("graphs")) == 33
    assert len(printed("table1")) == len(printed("table2")) == 33 * 2 * 2


def test_table_1_is_reproduced_and_impossible_cells_are_marked(data):
    study = """
        problem: rppdp
        instances: {library: rppdp, match: [ESC07.*.1.0, ESC12.*.1.0, br17.10.3.1.0]}
        algorithms: [lp, exact]
        tables: [table1, table2, table2-exact]
    """
    report = optbench.run(write("gaps.yaml", study))
    with (report.parent / "tables" / "rppdp-table1.csv").open() as file:
        rows = list(csv.DictReader(file))
    ours, theirs = ([row["q = 1 / IG, % / Avg"] for row in rows[at::2]] for at in (0, 1))
    assert {row["Source"] for row in rows[1::2]} == {"printed"}
    assert [round(float(gap), 2) for gap in ours[:4]] == [0.56, 0.83, 0.54, 0.61]
    assert theirs == ["0.56", "0.83", "0.54", "0.61", "0.52†"]
    assert "Xeon" in report.read_text()
