"""The paper prints no experiment, so its tables are its station's routes and our comparison."""

from decimal import Decimal
from itertools import combinations
from pathlib import Path
from typing import Any

import pandas as pd

from optbench.display.items import Column, Exhibit, ExhibitBuilder, Table, our_setup
from optbench.display.scaling import growth_chart, sizes_table, with_features
from optbench.problems.station import file_format
from optbench.problems.station.direction import count_routes
from optbench.problems.station.example import PAPER_STATION
from optbench.problems.station.passability import are_compatible
from optbench.problems.station.routes import all_routes, routes_into
from optbench.problems.station.types import Port
from optbench.records.record import Status

PRINTED = Path(__file__).parent / "printed"


def terms(runs: pd.DataFrame) -> list[Exhibit]:
    """Computed from the paper's station, whatever the study ran."""
    printed = pd.read_csv(PRINTED / "terms.csv").set_index("end").terms
    station = PAPER_STATION
    rows = []
    for end in (end for block in station.blocks for end in station.ends(Port(block))):
        origins = [route[0].element for route in routes_into(station, end)]
        inner = sum(origin not in ("a1", "a2") for origin in origins)
        rows.append([str(end), len(origins), inner, printed.get(str(end))])
    routes = list(all_routes(station))
    pairs = [are_compatible(station, *pair) for pair in combinations(routes, 2)]
    headings = ("Routes into it", "Not from a1 or a2", "Terms as printed")
    columns = [Column("Block end"), *(Column(heading, "d") for heading in headings)]
    note = f"{len(routes)} routes; {sum(pairs):,} of their {len(pairs):,} pairs are compatible."
    return [Table("terms", "Terms of F in the paper's station", columns, rows, [note])]


def methods(runs: pd.DataFrame) -> list[Exhibit]:
    runs = runs[(runs.status != Status.UNAVAILABLE) & runs.features.astype(bool)]
    runs = with_features(runs, ["switches", "requests"])
    optima = runs[runs.status == Status.OPTIMAL].groupby("case").objective.max()
    optimum = runs.case.map(optima).astype(float)
    runs = runs.assign(share=100 * runs.objective / optimum.where(optimum > 0))
    rows: list[list[Any]] = []
    for size, of_size in runs.groupby(["switches", "requests"]):
        routes = _most_routes(of_size)
        for method, group in of_size.groupby("method", sort=False):
            counts = [len(group), group.objective.count(), (group.status == Status.OPTIMAL).sum()]
            values = [group.objective.mean(), group.share.mean()]
            times = [group.seconds.mean(), group.seconds.max()]
            rows.append([*size, routes, method, *counts, *values, *times])
    columns = [Column("Switches", "d"), Column("Requests", "d"), Column("Most routes")]
    columns += [Column("Method"), *(Column(("Runs", n), "d") for n in ("All", "Solved", "Proved"))]
    columns += [Column(("Mean objective", name), ".1f") for name in ("Value", "% of optimum")]
    columns += [Column(("Time, s", name), ".3f") for name in ("Mean", "Max")]
    title = "Requests served at once, and time by size"
    if runs.empty:
        return [Table("methods", title, columns, [], ["The study has no run for this table."])]
    notes = [
        "The share of the optimum covers the cases where a run proved one. The objective of "
        "lifecycle is that of its busiest moment. Routes are counted, not listed.",
        our_setup(runs),
    ]
    chart = growth_chart(runs, {"switches": "Switches"}, "time-by-size")
    return [Table("methods", title, columns, rows, notes, key_columns=3), *chart]


def sizes(runs: pd.DataFrame) -> list[Exhibit]:
    shape = {
        key: Column(key.capitalize(), "g") for key in ("switches", "requests", "tracks", "throats")
    }
    return [sizes_table(runs, shape | {"objective": Column("Objective")})]


def _most_routes(runs: pd.DataFrame) -> str | None:
    counts = [count_routes(file_format.read(Path(path)).station) for path in set(runs.path)]
    most = max(filter(None, counts), default=None)
    if most is None:
        return None
    return f"{most:,}" if most < 10**7 else f"{Decimal(most):.1e}"


EXHIBITS: dict[str, ExhibitBuilder] = {"terms": terms, "methods": methods, "sizes": sizes}
