"""What a study can ask for: the paper's tables and figures, and the curves."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from optbench.display.items import Chart, Column, Exhibit, ExhibitBuilder, Table, our_setup
from optbench.display.scaling import sizes_table
from optbench.display.style import colours, new_figure
from optbench.problems.pricing.drawing import draw_curves
from optbench.problems.pricing.paper_tables import claims, paper_table
from optbench.problems.pricing.results import PAPER_PARAMETERS, radius_runs
from optbench.problems.pricing.solution_tables import curve_table
from optbench.problems.pricing.types import Solution

_SWEEP_NOTE = (
    "vnd2(k, flip) x starts, over the cases on which all these variants ran. The gap is to the "
    "widest radius found. The paper names k = 2, "
    "flip = 2 and 10 starts as best."
)


def figure1(runs: pd.DataFrame) -> list[Exhibit]:
    return _sweep(radius_runs(runs), "figure1", "Figure 1. Mean gap and time", ["gap", "seconds"])


def figure2(runs: pd.DataFrame) -> list[Exhibit]:
    runs = radius_runs(runs)
    title = "Figure 2. Mean gap where the optimum is proved"
    return _sweep(runs[runs.is_solved], "figure2", title, ["gap"])


def curves(runs: pd.DataFrame) -> list[Exhibit]:
    title = "Radius against threshold"
    found = {
        run.case: curve
        for run in runs.itertuples()
        if isinstance(run.solution, Mapping)
        and (curve := Solution.model_validate(run.solution).curve)
    }
    columns = [Column("case"), *curve_table("curve", title, []).columns]
    if not found:
        return [Table("curve", title, columns, [], ["The study has no run of `curve`."])]
    tables = {case: curve_table("curve", title, curve) for case, curve in found.items()}
    rows = [[case, *row] for case, table in tables.items() for row in table.rows]
    figure = new_figure(6.4, 4.2)
    draw_curves(figure.add_subplot(), found)
    notes = next(iter(tables.values())).notes
    return [
        Chart("curve", title, figure),
        Table("curve", title, columns, rows, notes, key_columns=1),
    ]


def sizes(runs: pd.DataFrame) -> list[Exhibit]:
    keys = {key: Column(key.capitalize(), "g") for key in ("sites", "customers", "facilities")}
    return [sizes_table(runs, keys)]


def _sweep(runs: pd.DataFrame, name: str, title: str, measures: list[str]) -> list[Exhibit]:
    headings = {"gap": "Mean gap, %", "seconds": "Mean time, s"}
    keys = list(PAPER_PARAMETERS)
    columns = [Column(key, "d") for key in keys] + [Column(headings[m], ".3f") for m in measures]
    runs = runs[runs.algorithm == "vnd2"].copy()
    runs["variant"] = [tuple(given[key] for key in keys) for given in runs.parameters]
    runs = runs[runs.groupby("case").variant.transform("nunique") == runs.variant.nunique()]
    if runs.empty:
        return [Table(name, title, columns, [], ["The study has no case for a sweep of vnd2."])]
    means = runs.groupby("variant")[measures].mean()
    labels = [f"({k}, {flip}) x {starts}" for k, flip, starts in means.index]
    figure = new_figure(max(4.0, 0.4 * len(labels) + 1), 1.2 + 2 * len(measures))
    panels = figure.subplots(len(measures), sharex=True, squeeze=False)[:, 0]
    for axes, measure, colour in zip(panels, measures, colours(len(measures)), strict=True):
        axes.bar(labels, means[measure], color=colour)
        axes.set_ylabel(headings[measure])
    panels[-1].tick_params(axis="x", rotation=90)
    panels[-1].set_xlabel("vnd2(k, flip) x starts")
    rows = [[*variant, *values] for variant, values in zip(means.index, means.values, strict=True)]
    notes = [_SWEEP_NOTE, f"{runs.case.nunique()} cases. {our_setup(runs)}"]
    return [Chart(name, title, figure, notes), Table(name, title, columns, rows)]


EXHIBITS: dict[str, ExhibitBuilder] = {
    **{f"table{number}": partial(paper_table, number) for number in (1, 2, 3, 4)},
    "claims": claims,
    "figure1": figure1,
    "figure2": figure2,
    "curve": curves,
    "sizes": sizes,
}
