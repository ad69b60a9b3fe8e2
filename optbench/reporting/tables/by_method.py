"""The tables that every experiment gets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from optbench.display.formats import best_cells
from optbench.display.items import Cell, Column, Table, our_setup
from optbench.display.measures import (
    TIME_SHIFT_SECONDS,
    gaps,
    repeat_counts,
    repeat_keys,
    shifted_geometric_mean,
    with_measures,
)
from optbench.records.record import COMPLETED, Status
from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.analysis.pairs import COUNT_SHIFTS
from optbench.reporting.data.comparability import DISTURBED
from optbench.reporting.data.listed_values import known_objective
from optbench.reporting.wording import counted, shifted_by
from optbench.study.plan import PlannedRun

_EQUAL_PERCENT = 1e-7
_AVERAGED = ["charged_seconds", "charged_gap", "charged_excess", "proved", "is_best"]


def summary_table(
    runs: pd.DataFrame, missing: Sequence[PlannedRun] = (), shift: float = TIME_SHIFT_SECONDS
) -> Table:
    measured = with_measures(runs)
    measured["is_best"] = measured.excess <= _EQUAL_PERCENT
    # Only cases that every method could start make a fair mean.
    timed = measured[measured.charged_seconds.notna()]
    is_common = timed.groupby("case").method.nunique() == measured.method.nunique()
    lacking = {(run.case, run.method) for run in missing}
    if "untimed" in runs:
        disturbed = runs[runs.untimed == DISTURBED]
        lacking |= set(zip(disturbed.case, disturbed.method, strict=True))
    common = is_common.index[is_common].difference([case for case, _ in lacking])
    has_equal_seeds = repeat_counts(runs).nunique() <= 1
    has_gaps = (measured.solved & ~measured.proved & (measured.kind == "exact")).any()
    rows: list[list[Any]] = []
    for method, planned in runs.groupby("method", sort=False):
        own, kind = measured[measured.method == method], planned.kind.iloc[0]
        by_case = own.groupby("case")[_AVERAGED].mean().astype(float)
        times = by_case.charged_seconds.dropna()
        is_complete = len(times) == planned.case.nunique() and all(m != method for _, m in lacking)
        row = [method, len(own), int(own.proved.sum()), int(own.objective.notna().sum())]
        row += [int(own.is_best.sum()), int((~own.status.isin(COMPLETED)).sum())]
        row += [
            int((planned.status == Status.UNAVAILABLE).sum()),
            shifted_geometric_mean(times, shift) if is_complete else None,
            shifted_geometric_mean(times[times.index.isin(common)], shift),
            by_case.charged_gap.mean() if kind == "exact" or own.gap.notna().any() else None,
            None if kind == "relaxation" else by_case.charged_excess.mean(),
        ]
        row += [int(own.solved.sum()) if kind == "exact" else None] if has_gaps else []
        rows.append(row if has_equal_seeds else [*row, by_case.proved.sum(), by_case.is_best.sum()])
    counts = ("Started", "Proved", "Solution", "Best", "Failed", "Unavailable")
    columns = [
        Column("Method"),
        *(Column(("Runs", name), "d") for name in counts),
        *(Column(("Time, s (SGM)", name), ".3f") for name in ("All cases", "Common")),
        *(Column(("Mean, %", name), ".3f") for name in ("Gap", "Excess")),
        *([Column("Runs within their gap", "d")] if has_gaps else []),
        *(
            Column(("Cases a seed", name), ".1f")
            for name in ("Proved", "Best")
            if not has_equal_seeds
        ),
    ]
    has_value = runs.known.notna() | (runs.listed.notna() if "listed" in runs else False)
    published = counted(runs.case[has_value].nunique(), "case")
    notes = [
        "Proved: optimal, infeasible or unbounded. Best: equal to the best known solution, which "
        f"is that of this experiment or a published one ({published}). "
        f"{shifted_by(shift)}, with seeds averaged first; a run that does not solve its case "
        f"counts its time limit. Common: the {len(common)} of {runs.case.nunique()} "
        "cases on which all methods have a time. "
        "Gap: between a run's objective and its bound. Excess: over the best known solution. "
        "Both count 100 % where a run has none, and never more.",
        our_setup(runs),
    ]
    if not has_equal_seeds:
        notes[0] += " The methods differ in their numbers of seeds, so compare the cases a seed."
    table = Table("summary", "Solved counts and mean times", columns, rows, notes)
    counts_at = [
        *((2, 3, 4) if has_equal_seeds else ()),
        *range(11 + (has_gaps and not has_equal_seeds), len(columns)),
    ]
    kinds = runs.groupby("method", sort=False).kind.first()
    return replace(table, bold=_best_of_summary(table, kinds, counts_at))


def _best_of_summary(table: Table, kinds: pd.Series, counts: list[int]) -> set[Cell]:
    """The bold cells. Times compete within the most demanding kind, other means if complete."""
    rival = next((kind for kind in ("exact", "heuristic") if kind in set(kinds)), "relaxation")
    everyone = range(len(table.rows))
    rivals = [row for row in everyone if kinds.iloc[row] == rival]
    complete = [row for row in everyone if table.rows[row][7] is not None]
    bold: set[Cell] = set()
    for rows, columns in ((everyone, counts), (rivals, [7, 8]), (complete, [9, 10])):
        for at in columns:
            bold |= best_cells(table, ((row, at) for row in rows), largest=rows is everyone)
    return bold


def methods_table(runs: pd.DataFrame) -> Table:
    """What each method is, since a label may hide that."""

    def spelt(values: dict[str, Any]) -> str | None:
        return ", ".join(f"{key}={value}" for key, value in values.items()) or None

    seeds = runs.groupby("method").seed.nunique()
    limits = runs.groupby("method").time_limit.agg(["min", "max"])
    limit = "Limit, s" if limits["min"].equals(limits["max"]) else "Longest limit, s"
    rows = [
        [
            *(run.method, run.algorithm, run.kind, run.backend if pd.notna(run.backend) else None),
            *(
                spelt(run.parameters),
                spelt(run.options),
                seeds[run.method],
                limits["max"][run.method],
                run.threads,
            ),
        ]
        for run in runs.drop_duplicates("method").itertuples()
    ]
    texts = "Method", "Algorithm", "Kind", "Backend", "Parameters", "Options"
    numbers = Column("Seeds", "d"), Column(limit, ".10g"), Column("Threads", "d")
    return Table("options", "The methods", [*map(Column, texts), *numbers], rows)


def progress_table(comparison: Comparison) -> list[Table]:
    """How soon each method has solutions and bounds, and how much it searches."""
    methods, shift = comparison.solvers, comparison.shift
    is_common = comparison.common_cases(methods)
    has_best = is_common & comparison.by_case("best")[methods].notna().any(axis=1)
    is_solved = is_common & comparison.solved()[comparison.rivals].all(axis=1)

    def means(values: pd.DataFrame, cases: pd.Series, by: float) -> dict[str, float]:
        shared = values[cases].dropna(axis=1, how="all").dropna()
        return {method: shifted_geometric_mean(shared[method], by) for method in shared}

    def timed(key: str, cases: pd.Series, who: list[str]) -> dict[str, float]:
        return means(comparison.by_case(key)[who], cases, shift)

    root_gaps = (
        comparison.by_case("root_gap")[methods][is_solved].dropna(axis=1, how="all").dropna()
    )
    figures = {
        Column(("Integral, s", "Primal"), ".3f"): timed("primal_integral", has_best, methods),
        Column(("Integral, s", "Primal-dual"), ".3f"): timed(
            "primal_dual_integral", is_common, comparison.exact
        ),
        **{
            Column(("Time to a solution, s", which.capitalize()), ".3f"): timed(
                f"charged_{which}_solution_seconds", has_best, methods
            )
            for which in ("first", "best")
        },
        **{
            Column(key.capitalize(), ".0f"): means(comparison.by_case(key)[methods], is_solved, by)
            for key, by in COUNT_SHIFTS.items()
        },
        Column("Root gap, %", ".2f"): root_gaps.mean().dropna().to_dict(),
    }
    figures = {column: values for column, values in figures.items() if values}
    if not figures:
        return []
    rows = [[method, *(values.get(method) for values in figures.values())] for method in methods]
    fewer = ""
    if not has_best.equals(is_common):
        fewer = f"; for the primal integral and the times, the {has_best.sum():,} with a solution"
    notes = [
        f"Geometric means shifted by {shift:g} s, with seeds averaged first, over the "
        f"{counted(int(is_common.sum()), 'case')} that all ran{fewer}. Integrals: of the "
        "relative gap to the best known solution, or to the run's bound, up to the time limit. "
        "Best: the run's own last solution; a run without one counts its time limit.",
    ]
    if any(len(column.path) == 1 for column in figures):
        notes.append(
            f"Nodes (shifted by {COUNT_SHIFTS['nodes']:g}), iterations (by "
            f"{COUNT_SHIFTS['iterations']:g}) and the root's gap to the best known solution (a "
            f"plain mean) are over the {counted(int(is_solved.sum()), 'case')} that all solve, as "
            "far as all report them."
        )
    columns = [Column("Method"), *figures]
    table = Table("progress", "Progress and effort", columns, rows, [*notes, comparison.setup])
    bold: set[Cell] = set()
    for at in range(1, len(columns)):
        bold |= best_cells(table, ((row, at) for row in range(len(rows))))
    return [replace(table, bold=bold)]


def repairs_table(runs: pd.DataFrame) -> list[Table]:
    """How often each method had to mend its solver's points, if any run counts that."""
    counts = runs.record.map(lambda record: record.repairs).dropna()
    rows = [
        [method, len(own), int((own > 0).sum()), int(own.sum()), int(own.max())]
        for method, own in counts.groupby(runs.method, sort=False)
    ]
    columns = [
        Column("Method"),
        *(Column(("Runs", name), "d") for name in ("Counted", "With repairs")),
        *(Column(("Repairs", name), "d") for name in ("Total", "Most in a run")),
    ]
    note = "A repair is a point of the solver's that failed the check and had to be mended."
    return [Table("repairs", "Repairs", columns, rows, [note])] if rows else []


def runs_table(runs: pd.DataFrame) -> Table:
    keys = ["case", "method", *repeat_keys(runs), "status", "objective", "bound"]
    keys += ["seconds", "peak_memory"]
    columns = [
        *(Column("Case"), Column("Method")),
        *(Column(key.capitalize(), "d") for key in repeat_keys(runs)),
        Column("Status"),
        *(Column("Objective", ".10g"), Column("Bound", ".10g")),
        *(Column("Time, s", ".2f"), Column("Memory, MB", "d")),
        *(
            Column("Ended by", shown_as=lambda stop: stop.replace("_", " ")),
            Column("Gap, %", ".3f"),
        ),
    ]
    keys += ["stop", "gap"]
    runs = runs.assign(gap=gaps(runs))
    if runs.known.notna().any() or runs.listed.notna().any():
        runs = runs.assign(known=list(map(known_objective, runs.known, runs.listed)))
        keys.insert(1, "known")
        columns.insert(1, Column("Best known", ".10g"))
    rows = runs[keys].astype(object).to_numpy().tolist()
    return Table("runs", "Every run", columns, rows, key_columns=keys.index("method"))


def missing_table(missing: Sequence[PlannedRun]) -> Table:
    columns = [Column("Experiment"), Column("Case"), Column("Method"), Column("Seed", "d")]
    rows = [[run.experiment, run.case, run.method, run.request.seed] for run in missing]
    if any(run.request.permutation for run in missing):
        columns.append(Column("Permutation", "d"))
        rows = [[*row, run.request.permutation] for row, run in zip(rows, missing, strict=True)]
    return Table("unfinished", "Runs without a record", columns, rows)


def failures_table(runs: pd.DataFrame) -> Table:
    failed = runs[~runs.status.isin(COMPLETED)]
    failed = failed.sort_values("status", key=lambda s: s == Status.UNAVAILABLE, kind="stable")
    keys = ["experiment", "case", "method", *repeat_keys(runs), "status", "reason", "id"]
    columns = [Column("Record" if key == "id" else key.capitalize()) for key in keys]
    notes = [
        "An unavailable run counts against no method. A run's record and log are in the folder "
        "runs beside this study's; optbench run --retry repeats the runs of a status."
    ]
    if failed.witness.notna().any():
        notes.append("The record of a refuted run holds another backend's solution as its witness.")
    rows = failed[keys].astype(object).to_numpy().tolist()
    return Table("failures", "Failed and unavailable runs", columns, rows, notes)
