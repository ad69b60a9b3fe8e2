"""Tables 1 to 4 with the printed figures under ours, and the paper's three claims."""

import re
from typing import Any

import numpy as np
import pandas as pd

from optbench.display.items import PRINTED, SOURCE, Column, Exhibit, Table, our_setup
from optbench.problems.pricing.results import DESCENTS, printed, radius_runs
from optbench.records.record import Status

_TITLES = {
    1: "Table 1. FLPr, 40 sites, 100 customers, r = 5",
    2: "Table 2. FLPr, 100 sites, 100 customers, r = 5",
    3: "Table 3. Random instances of medium and large size",
    4: "Table 4. Random instances of small size",
}
_LIBRARY_SITES = {1: 40, 2: 100}
_SIZES = ["sites", "customers", "facilities"]
_PRINTED_NAMES = {"exact": None, "milp": "gurobi"} | {name: name for name in DESCENTS}
_GAPS = (
    "Our gaps are in percent of the radius shown, the widest that any run found; 100 means no "
    "solution. Printed gaps are times 100: a descent's is against Gurobi's solution, and negative "
    "where it is better; under milp stands Gurobi's own gap. Several runs of a method are averaged."
)
_PAPER_SETUP = (
    "Printed: Gurobi 10 on 7 cores of an AMD EPYC 7502 for up to 12 hours, a descent on one core. "
    "An empty printed cell is missing from our copy of the paper."
)
_OTHER_INSTANCES = "The paper's random instances are not published: ours share only their sizes."
_UNPROVED = "* V is a share of a revenue that is not proved to be the maximum."


def paper_table(number: int, runs: pd.DataFrame) -> list[Exhibit]:
    runs = radius_runs(runs)
    runs = runs[runs.is_default].copy()
    runs["number"] = [_printed_number(number, run) for run in runs.itertuples()]
    runs["percent"] = [round(100 * (settings["share"] or 0), 9) for settings in runs.settings]
    runs = runs[runs.number > 0]
    rows: list[list[Any]] = []
    for (example, percent), group in runs[runs.percent > 0].groupby(["number", "percent"]):
        key = [int(example), *(group.features.iloc[0][size] for size in _SIZES), percent]
        rows += [[*key, "ours", *_our_cells(case)] for _, case in group.groupby("case")]
        if (example, percent) in printed(number).index:
            rows.append([*key, PRINTED, *_printed_cells(printed(number).loc[example, percent])])

    columns = [Column(name, "d") for name in ("No.", "n", "m", "r")]
    columns += [
        Column("%", "g"),
        SOURCE,
        Column("V", ".0f"),
        Column("Radius", ".4f"),
        Column("Proved"),
    ]
    for name in _PRINTED_NAMES:
        columns += [Column((name, "Gap, %"), ".2f"), Column((name, "Time, s"), ",.2f")]
    notes = ["The study has no run for this table: it needs the paper's sizes and `share`."]
    if rows:
        notes = [_GAPS, our_setup(runs), _PAPER_SETUP]
        notes += [] if number in _LIBRARY_SITES else [_OTHER_INSTANCES]
        if any(features.get("max_revenue_proved") is False for features in runs.features):
            notes.append(_UNPROVED)
    return [Table(f"table{number}", _TITLES[number], columns, rows, notes, key_columns=5)]


def claims(runs: pd.DataFrame) -> list[Exhibit]:
    runs = radius_runs(runs)
    runs = runs[runs.is_default]

    def means(algorithm: str, column: str) -> pd.Series:
        return runs[runs.algorithm == algorithm].groupby("case")[column].mean()

    error = runs[runs.is_solved & (runs.algorithm == "vnd2")].groupby("case").gap.mean()
    descent, solver = (100 - means(name, "gap") for name in ("vnd2", "milp"))
    lead = (100 * (descent - solver) / np.maximum(*descent.align(solver))).dropna()
    plain, subtracting = means("vnd2-plain", "seconds").align(
        means("vnd2", "seconds"), join="inner"
    )
    speedup = plain.sum() / subtracting.sum() if len(plain) else None
    rows = [
        ["Mean error of vnd2 where the optimum is proved, %", error.mean(), error.count(), 0.63],
        ["Mean lead of vnd2 over the MILP solver, %", lead.mean(), len(lead), 2.97],
        ["Total time of vnd2-plain over that of vnd2", speedup, len(plain), 13],
    ]
    columns = [Column("Claim"), Column("Ours", ".2f"), Column("Cases", "d"), Column(PRINTED, "g")]
    notes = [
        "The lead is the difference of the two radii in percent of the wider one, with 0 for a "
        "run without a solution. It depends on the solver and on its time limit.",
        our_setup(runs) if len(runs) else "The study has no run with a threshold.",
    ]
    return [Table("claims", "The paper's three claims", columns, rows, notes)]


def _printed_number(table: int, run: Any) -> int:
    """The example's number in that table, or 0. Seeds 0, 1, ... stand for examples of one size."""
    sizes = [run.features[size] for size in _SIZES]
    if table in _LIBRARY_SITES:
        name = re.fullmatch(rf"FLPr_100_{_LIBRARY_SITES[table]}_(\d\d)", run.instance)
        return int(name[1]) if name and sizes[2] == 5 else 0
    if run.generator != "random":
        return 0
    examples = printed(table).xs(10, level="percent")
    numbers = examples.index[(examples[_SIZES] == sizes).all(axis=1)]
    return int(numbers[run.generator_parameters["seed"] % len(numbers)]) if len(numbers) else 0


def _our_cells(runs: pd.DataFrame) -> list[Any]:
    first = runs.iloc[0]
    threshold = first.features["threshold"]
    cells = [
        threshold if first.features["max_revenue_proved"] else f"{threshold}*",
        first.best,
        "yes" if first.is_solved else "infeasible" if first.status == Status.INFEASIBLE else "no",
    ]
    for name in _PRINTED_NAMES:
        own = runs[runs.algorithm == name]
        cells += [own.gap.mean(), own.seconds.mean()]
    return cells


def _printed_cells(row: pd.Series) -> list[Any]:
    cells = [row.get("threshold"), None, "yes" if row.gurobi_gap == 0 else "no"]
    for name in _PRINTED_NAMES.values():
        cells += [100 * row[f"{name}_gap"], row[f"{name}_seconds"]] if name else [None, None]
    return cells
