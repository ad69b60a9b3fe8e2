"""The paper prints no experiment, so these compare the methods and show how time grows."""

import pandas as pd

from optbench.display.items import Column, Exhibit, ExhibitBuilder, Table, our_setup
from optbench.display.scaling import growth_chart, with_features
from optbench.records.record import Status

_SIZES = ["products", "intervals", "blocks", "groups"]


def methods(runs: pd.DataFrame) -> list[Exhibit]:
    runs = with_features(runs, _SIZES)
    cases = runs.groupby(["experiment", "case"])
    best, bound = cases.objective.transform("max"), cases.bound.transform("min")
    runs["loss"] = _percent(best - runs.objective, best)
    runs["own_gap"] = _percent(runs.bound - runs.objective, runs.objective)
    runs["best_gap"] = _percent(bound - runs.objective, runs.objective)
    rows = []
    for key, group in runs.groupby([*_SIZES, "method"]):
        solved = group[group.objective.notna()]
        counts = [len(group), len(solved), int((group.status == Status.OPTIMAL).sum())]
        means = solved[["loss", "own_gap", "best_gap", "seconds"]].mean()
        rows.append([*key, *counts, *means, solved.seconds.max()])
    columns = [
        *(Column(size.capitalize(), "d") for size in _SIZES),
        Column("Method"),
        *(Column(("Runs", name), "d") for name in ("All", "With a plan", "Proved")),
        *(
            Column(("Mean distance, %", name), ".3f")
            for name in ("Best plan", "Own bound", "Best bound")
        ),
        *(Column(("Time, s", name), ".2f") for name in ("Mean", "Max")),
    ]
    notes = [
        "Distances are in profit, over the runs with a plan; the best plan and bound are those of "
        "any run on the instance. The paper prints no experiment.",
        our_setup(runs),
    ]
    return [Table("methods", "The methods by size", columns, rows, notes, len(_SIZES))]


def growth(runs: pd.DataFrame) -> list[Exhibit]:
    return growth_chart(runs, {"blocks": "Blocks"}, "growth")


def _percent(difference: pd.Series, base: pd.Series) -> pd.Series:
    return 100 * difference.clip(lower=0) / base.abs().where(base != 0)


EXHIBITS: dict[str, ExhibitBuilder] = {"methods": methods, "growth": growth}
