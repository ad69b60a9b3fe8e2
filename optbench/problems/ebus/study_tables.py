"""The paper prints no experiment; these compare the methods and vary the budget."""

import pandas as pd

from optbench.display.items import Chart, Column, Exhibit, ExhibitBuilder, Table, our_setup
from optbench.display.scaling import cases_table
from optbench.display.style import colours, legend_label, new_figure
from optbench.records.record import Status

_MOST_PANELS = 12
_IN_ALL = " in all"
"""After a measure, it marks the goal ``effect``."""


def methods(runs: pd.DataFrame) -> list[Exhibit]:
    runs = _with_features(runs)
    bound = runs.groupby("case").bound.transform("min")
    runs["gap"] = 100 * (bound - runs.objective).clip(lower=0) / bound.where(bound > 0)
    rows = [
        [
            routes,
            method,
            len(group),
            group.objective.count(),
            (group.status == Status.OPTIMAL).sum(),
            *(group[key].agg(how) for key in ("gap", "seconds") for how in ("mean", "max")),
        ]
        for (routes, method), group in runs.groupby(["routes", "method"])
    ]
    columns = [Column("Routes", "d"), Column("Method")]
    columns += [Column(name, "d") for name in ("Runs", "With a plan", "Proved")]
    columns += [
        Column((key, how), ".2f") for key in ("Gap, %", "Time, s") for how in ("Avg", "Max")
    ]
    objective = _objective_name(runs)
    notes = [f"Gap = (bound - {objective}) / bound, with the best bound of any run on the case."]
    notes += [our_setup(runs)] if rows else []
    return [Table("methods", "Quality and time by size", columns, rows, notes, key_columns=1)]


def budget(runs: pd.DataFrame) -> list[Exhibit]:
    runs = _with_features(runs).dropna(subset="objective")
    runs["measure"] = runs.measure.where(runs.goal != "effect", runs.measure + _IN_ALL)
    keys = ["instance", "measure", "headways"]
    runs = runs.sort_values("objective").drop_duplicates([*keys, "method", "budget"], keep="last")
    runs = runs.sort_values([*keys, "budget", "method"])
    rows = [
        [
            *(getattr(run, key) for key in (*keys, "budget", "method", "objective", "bound")),
            *(run.details[key] for key in ("effect", "routes", "buses", "chargers")),
        ]
        for run in runs.itertuples()
    ]
    columns = [Column(name) for name in ("City", "Measure", "Headways")]
    columns += [Column("Budget", ",.0f"), Column("Method")]
    columns += [Column(name, ",.2f") for name in ("Efficiency", "Bound", "Effect")]
    columns += [Column(name, "d") for name in ("Routes", "Buses", "Chargers")]
    title = "Efficiency against budget"
    notes = ["Efficiency is the effect per million of cost; each method's best run is shown."]
    if (runs.goal == "effect").any():
        title, columns[5] = "Objective against budget", Column("Objective", ",.2f")
        notes.append(f"Where a measure is taken{_IN_ALL}, the objective is the effect itself.")
    exhibits: list[Exhibit] = [Table("budget", title, columns, rows, notes, key_columns=4)]
    sweeps = [(key, group) for key, group in runs.groupby(keys) if group.budget.nunique() > 1]
    if sweeps := sweeps[:_MOST_PANELS]:
        across = min(3, len(sweeps))
        down = -(-len(sweeps) // across)
        figure = new_figure(max(5.0, 3.6 * across), 3.2 * down)
        palette = dict(zip(runs.method.unique(), colours(runs.method.nunique()), strict=True))
        for at, ((city, measure, headways), sweep) in enumerate(sweeps, start=1):
            axes = figure.add_subplot(down, across, at)
            for method, line in sweep.groupby("method"):
                axes.plot(
                    line.budget / 1e6,
                    line.objective,
                    "o-",
                    c=palette[method],
                    label=legend_label(method),
                )
            axes.set_title(f"{city[:40]}\n{headways} headways")
            label = measure if measure.endswith(_IN_ALL) else f"{measure} per million"
            axes.set(xlabel="Budget, millions", ylabel=label.capitalize())
            axes.legend()
        exhibits.append(Chart("budget", title, figure, notes))
    return exhibits


def cases(runs: pd.DataFrame) -> list[Exhibit]:
    objective = _objective_name(runs)
    figures = {
        Column("Routes", "g"): lambda run: run.features.get("routes"),
        Column(objective.capitalize(), ".2f"): lambda run: run.objective,
        Column("Bound", ".2f"): lambda run: run.bound,
        Column("Gap, %", ".2f"): lambda run: run.gap,
    }
    return [
        cases_table(
            runs, figures, f"Gap = (bound - {objective}) / {objective}, with the run's own bound."
        )
    ]


def _objective_name(runs: pd.DataFrame) -> str:
    has_effect = any(features.get("goal") == "effect" for features in runs.features if features)
    return "objective" if has_effect else "efficiency"


def _with_features(runs: pd.DataFrame) -> pd.DataFrame:
    runs = runs[(runs.status != Status.UNAVAILABLE) & runs.features.map(bool)]
    keys = ("routes", "budget", "measure", "headways", "goal")
    return runs.assign(**{key: [features.get(key) for features in runs.features] for key in keys})


EXHIBITS: dict[str, ExhibitBuilder] = {"methods": methods, "budget": budget, "cases": cases}
