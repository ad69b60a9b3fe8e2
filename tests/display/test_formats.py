import math
import shutil
import subprocess
from dataclasses import replace

import pytest

from optbench.display.formats import body_rows, to_csv
from optbench.display.items import Column, Table
from optbench.display.latex import to_latex
from tests.support import write

TABLE = Table(
    "t",
    "100% of a_b & more",
    [Column("Name"), Column(("Time, s", "Avg"), ".2f"), Column(("Time, s", "|Max|"), "d")],
    [["=1+1", 1 / 3, math.nan], ["=1+1", -1e-9, 4.0], [r"[x] \bad{$#~^<", math.inf, "1†"]],
    ["A note on 5 %."],
    key_columns=1,
)


def test_cells_are_rounded_for_reading_and_blocks_show_their_key_once():
    cells = [row.cells for row in body_rows(TABLE)]
    assert cells[:2] == [["=1+1", "0.33", "\N{EN DASH}"], ["", "0.00", "4"]]


def test_csv_keeps_precision_and_defuses_formulas():
    assert to_csv(TABLE).splitlines()[:2] == [
        'Name,"Time, s / Avg","Time, s / |Max|"',
        "'=1+1,0.333333333333333,",
    ]


def compiled(table, repeats):
    """Makes paper.pdf of the table and of a long one with its rows repeated; gives their source."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex with booktabs")
    tables = to_latex(table) + to_latex(replace(table, rows=table.rows * repeats))
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx,longtable}\begin{document}"
    source = write("paper.tex", f"{preamble}\n{tables}\\end{{document}}")
    words = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", source]
    done = subprocess.run(words, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    return tables


@pytest.mark.slow
def test_short_and_long_tables_compile():
    tables = compiled(TABLE, 40)
    assert "longtable}{lrr}" in tables and r"\cmidrule(lr){2-3}" in tables
