"""How the methods' times grow. The paper prints no experiment to set beside them."""

import pandas as pd

from optbench.display.items import Column, Exhibit, ExhibitBuilder, Table, our_setup
from optbench.display.measures import with_measures
from optbench.display.scaling import growth_chart, sizes_table, with_features


def growth(runs: pd.DataFrame) -> list[Exhibit]:
    measured = with_features(with_measures(runs), ["trains"])
    measured = measured.assign(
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
    return [table, *growth_chart(runs, {"trains": "Trains"})]


def sizes(runs: pd.DataFrame) -> list[Exhibit]:
    return [sizes_table(runs, {"trains": Column("Trains", "g")})]


EXHIBITS: dict[str, ExhibitBuilder] = {"growth": growth, "sizes": sizes}
