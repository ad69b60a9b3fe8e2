"""The tables that every experiment gets."""

from collections.abc import Sequence

import pandas as pd

from optbench.display.items import Column, Table, our_setup
from optbench.display.measures import TIME_SHIFT_SECONDS, shifted_geometric_mean, with_measures
from optbench.records.record import COMPLETED, Status
from optbench.study.plan import PlannedRun

_EQUAL_PERCENT = 1e-7


def summary_table(runs: pd.DataFrame, missing: Sequence[PlannedRun] = ()) -> Table:
    measured = with_measures(runs)
    # Only cases that every method could start make a fair mean.
    is_common = measured.groupby("case").method.nunique() == measured.method.nunique()
    is_common &= ~is_common.index.isin({run.case for run in missing})
    unfinished = {run.method for run in missing}
    rows = []
    for method, planned in runs.groupby("method", sort=False):
        own = measured[measured.method == method]
        common = own[own.case.map(is_common).astype(bool)]
        is_complete = len(own) == len(planned) and method not in unfinished
        rows.append(
            [
                method,
                len(own),
                int(own.proved.sum()),
                int(own.objective.notna().sum()),
                int((own.excess <= _EQUAL_PERCENT).sum()),
                int((~own.status.isin(COMPLETED)).sum()),
                len(planned) - len(own),
                shifted_geometric_mean(own.charged_seconds) if is_complete else None,
                shifted_geometric_mean(common.charged_seconds),
                own.gap.mean(),
                own.excess.mean(),
            ]
        )
    counts = ("Started", "Proved", "Solution", "Best", "Failed", "Unavailable")
    columns = [
        Column("Method"),
        *(Column(("Runs", name), "d") for name in counts),
        Column(("Time, s (SGM)", "All cases"), ".3f"),
        Column(("Time, s (SGM)", "Common"), ".3f"),
        Column(("Mean, %", "Gap"), ".2f"),
        Column(("Mean, %", "Excess"), ".2f"),
    ]
    notes = [
        "Proved: optimal or infeasible. Best: equal to the best known solution, which is that of "
        f"this experiment or the published one ({runs[runs.known.notna()].case.nunique()} cases). "
        f"SGM: geometric mean shifted by {TIME_SHIFT_SECONDS:g} s; an exact method without a proof "
        f"is charged its time limit. Common: the {int(is_common.sum())} of {runs.case.nunique()} "
        f"cases on which no method was unavailable{' or unfinished' if missing else ''}. "
        "Gap: between a run's objective and its bound. "
        "Excess: over the best known solution, for runs that have one.",
        our_setup(runs),
    ]
    return Table("summary", "Solved counts and mean times", columns, rows, notes)


def results_table(runs: pd.DataFrame) -> Table:
    keys = ["case", "method", "seed", "status", "objective", "bound", "seconds", "peak_memory"]
    columns = [
        *(Column("Case"), Column("Method"), Column("Seed", "d"), Column("Status")),
        *(Column("Objective", ".10g"), Column("Bound", ".10g")),
        *(Column("Time, s", ".2f"), Column("Memory, MB", "d")),
    ]
    if runs.known.notna().any():
        runs = runs.assign(known=[known and known.objective for known in runs.known])
        keys.insert(1, "known")
        columns.insert(1, Column("Best known", ".10g"))
    rows = runs[keys].astype(object).to_numpy().tolist()
    return Table("runs", "Every run", columns, rows, key_columns=keys.index("method"))


def missing_table(missing: Sequence[PlannedRun]) -> Table:
    columns = [Column("Experiment"), Column("Case"), Column("Method"), Column("Seed", "d")]
    rows = [[run.experiment, run.case, run.method, run.request.seed] for run in missing]
    return Table("unfinished", "Runs without a record", columns, rows)


def failures_table(runs: pd.DataFrame) -> Table:
    failed = runs[~runs.status.isin(COMPLETED)]
    failed = failed.sort_values("status", key=lambda s: s == Status.UNAVAILABLE, kind="stable")
    keys = ["experiment", "case", "method", "seed", "status", "reason", "id"]
    columns = [Column("Record" if key == "id" else key.capitalize()) for key in keys]
    notes = [
        "An unavailable run counts against no method. A run's record and log are in the folder "
        "runs beside this study's; delete the record to have the run repeated."
    ]
    rows = failed[keys].astype(object).to_numpy().tolist()
    return Table("failures", "Failed and unavailable runs", columns, rows, notes)
