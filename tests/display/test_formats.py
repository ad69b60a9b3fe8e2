import math
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from optbench.display.formats import best_cells, body_rows, to_csv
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
    for _ in range(2):  # a long table learns its columns' widths in the first pass
        done = subprocess.run(words, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout
    return tables


@pytest.mark.slow
def test_short_and_long_tables_compile():
    tables = compiled(TABLE, 40)
    assert "longtable}{lrr}" in tables and r"\cmidrule(lr){2-3}" in tables


def test_numbers_line_up_at_their_points_and_the_best_is_bold():
    rows = [["a", 12.0], ["b", -0.125], ["c", 3.5]]
    table = Table(
        "my é", "T", [Column("N"), Column("V", "g")], rows, bold={(2, 1)}, marked={(0, 1)}
    )
    latex = to_latex(table)
    assert r"\label{tab:my-20-e9}" in latex
    assert r"a & 12\rlap{$^\dagger$}\hphantom{.125} \\" in latex and r"b & $-$0.125 \\" in latex
    assert r"c & \textbf{3.5}\hphantom{25} \\" in latex


def test_the_best_cells_are_those_that_print_alike():
    table = Table("t", "T", [Column("V", ".1f")], [[1.02], [1.01], [1.2], [None]])
    assert best_cells(table, [(row, 0) for row in range(4)]) == {(0, 0), (1, 0)}
    assert best_cells(table, [(0, 0), (1, 0)]) == set()


@pytest.mark.slow
@pytest.mark.parametrize(("methods", "key_columns"), [(24, 0), (6, 1)])
def test_wide_tables_with_long_names_fit_the_page(methods, key_columns):
    name = "exact presolving/maxrounds={} heuristics/emphasis=aggressive / scip"
    columns = [Column("Case"), *(Column(name.format(at), ".2f") for at in range(methods))]
    rows = [[f"random,jobs=100,ordered=false,seed={at}", *[1234.5] * methods] for at in range(9)]
    tables = compiled(Table("t", "Wide", columns, rows, key_columns=key_columns), 7)
    log = Path("paper.log").read_text(errors="replace")
    assert "Overfull" not in log and "too large" not in log
    assert tables.count("1234.50") == 8 * 9 * methods
