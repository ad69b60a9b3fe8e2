"""Our methods against each other: the speed of `exact`, and the quality of `alns`."""

import pandas as pd

from optbench.display.items import Column, Exhibit, Table, our_setup
from optbench.display.measures import SHORTEST_SECONDS, shifted_geometric_mean, with_measures
from optbench.records.record import Status

HARD_SECONDS = 10
TUNING_GRAPHS = ("ESC63", "ESC78", "prob.100")


def speedup(runs: pd.DataFrame) -> list[Exhibit]:
    runs = with_measures(runs)
    pairs = runs[runs.algorithm == "a1"].merge(
        runs[runs.algorithm == "exact"], on=["case", "seed", "backend"], suffixes=("_a1", "_exact")
    )
    pairs = pairs[pairs.charged_seconds_a1 > HARD_SECONDS]
    ratios = pairs.charged_seconds_a1 / pairs.charged_seconds_exact.clip(lower=SHORTEST_SECONDS)
    rows = [
        [*methods, len(own), shifted_geometric_mean(own, shift=0), own.min(), own.max()]
        for methods, own in ratios.groupby([pairs.method_a1, pairs.method_exact])
    ]
    columns = [
        *(Column("Baseline"), Column("Method"), Column("Pairs of runs", "d")),
        *(Column(("Times as fast", name), ".1f") for name in ("Geometric mean", "Min", "Max")),
    ]
    notes = [
        f"Over the cases and seeds on which a1 takes more than {HARD_SECONDS} s. A run without a "
        "proof counts as its time limit.",
        our_setup(runs) if rows else "The study has no such pair of runs on one backend.",
    ]
    return [Table("speedup", "The exact method against A1", columns, rows, notes)]


def excess(runs: pd.DataFrame) -> list[Exhibit]:
    runs = runs[runs.status != Status.UNAVAILABLE]
    best = runs.groupby("case").objective.transform("min")
    percent = (100 * (runs.objective / best - 1)).mask(runs.objective == best, 0.0)
    alns = runs.assign(excess=percent)[runs.algorithm == "alns"]
    unseen = alns[~alns.instance.str.startswith(TUNING_GRAPHS)]
    rows = []
    for graphs, part in (("All", alns), ("Not used in tuning", unseen)):
        for method, own in part.groupby("method"):
            worst = own.case[own.excess.idxmax()] if own.excess.max() > 0 else None
            counts = [len(own), own.objective.count()]
            rows.append([graphs, method, *counts, own.excess.mean(), own.excess.max(), worst])
    columns = [
        *(Column("Graphs"), Column("Method")),
        *(Column(("Runs", name), "d") for name in ("All", "With a solution")),
        *(Column(("Excess, %", name), ".3f") for name in ("Mean", "Max")),
        Column("Worst case"),
    ]
    notes = [
        "Excess: over the best value of any run of this study on the case; published values do "
        f"not count. ALNS was tuned on {', '.join(TUNING_GRAPHS)}.",
        our_setup(runs) if rows else "The study has no run of alns.",
    ]
    return [Table("excess", "ALNS against the best value found", columns, rows, notes, 1)]
