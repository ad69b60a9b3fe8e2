"""How the methods' times grow. The paper prints no experiment to set beside them."""

import pandas as pd

from optbench.report.exhibits import Chart, Column, Exhibit, ExhibitBuilder, Table, our_setup
from optbench.report.figures import legend_label, new_figure, use_log_scale
from optbench.report.measures import SHORTEST_SECONDS, with_measures


def growth(runs: pd.DataFrame) -> list[Exhibit]:
    measured = with_measures(runs)
    measured = measured.assign(
        trains=[features.get("trains") for features in measured.features],
        states=[statistics.get("states", float("nan")) for statistics in measured.statistics],
    )
    rows = [
        [
            *(trains, method, len(own), int(own.proved.sum()), int((own.excess == 0).sum())),
            *(own.charged_seconds.mean(), own.charged_seconds.max()),
            *(own.states[own.proved].mean(), own.peak_memory.max()),
        ]
        for (trains, method), own in measured.groupby(["trains", "method"])
    ]
    columns = [
        *(Column("Trains", "d"), Column("Method")),
        *(Column(("Runs", name), "d") for name in ("Started", "Proved", "Best")),
        *(Column(("Time, s", name), ".3f") for name in ("Mean", "Max")),
        *(Column("States", ",.0f"), Column("Memory, MB", ".0f")),
    ]
    notes = [
        "Best: equal on both criteria to the best schedule of any method. A run without a proof "
        "is charged its time limit. States: those kept in both stages, a mean over proved runs.",
        our_setup(runs),
    ]
    table = Table("growth", "Time against the number of trains", columns, rows, notes, 1)
    if not rows:
        return [table]
    figure = new_figure()
    axes = figure.add_subplot()
    for method, own in measured.groupby("method"):
        seconds = own.groupby("trains").charged_seconds.mean().clip(lower=SHORTEST_SECONDS)
        axes.plot(seconds.index, seconds, marker="o", label=legend_label(method))
    use_log_scale(axes.yaxis)
    axes.set(xlabel="Trains", ylabel="Mean time, s")
    axes.legend()
    return [table, Chart("growth-chart", table.title, figure)]


EXHIBITS: dict[str, ExhibitBuilder] = {"growth": growth}
