"""The paper's three examples, and the comparison of orders by simulation."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from optbench.display.items import Column, Exhibit, ExhibitBuilder, Table, our_setup
from optbench.display.scaling import cases_table
from optbench.problems.region import file_format
from optbench.problems.region.simulation import SCENARIOS, simulate
from optbench.problems.region.types import Settings
from optbench.records.record import Status

PRINTED = Path(__file__).parent / "printed"


def examples(runs: pd.DataFrame) -> list[Exhibit]:
    columns = [
        *(Column("Example", "d"), Column("Order"), Column("Sections", "d")),
        Column(("Formula (16)", "printed"), ".3f"),
        Column(("Formula (16)", "Recomputed"), ".3f"),
        *(Column(("Volume", "Exact")), Column(("Volume", "Decimal"), ".3f")),
        Column("Probability", ".4g"),
    ]
    notes = [
        "Formula (16), the simplex sum, is not the volume, and the paper's arithmetic slips in "
        "Examples 1 and 3. Examples 2 and 3 use the reduced intervals, since the others appear "
        "only in figures; their probabilities refer to that smaller box. Example 2 has four fixed "
        "jobs, so its volume has six dimensions."
    ]
    rows = list(_example_rows(runs[(runs.generator == "example") & runs.objective.notna()]))
    return [Table("examples", "The paper's examples", columns, rows, notes, key_columns=1)]


def cases(runs: pd.DataFrame) -> list[Exhibit]:
    by_midpoints = {
        run.case: _log10_volume(run) for run in runs[runs.algorithm == "midpoint"].itertuples()
    }

    def gain(run: Any) -> float:
        return _log10_volume(run) - by_midpoints.get(run.case, np.nan)

    figures = {
        Column("Jobs", "g"): lambda run: run.features.get("jobs"),
        Column(("log10", "Volume"), ".1f"): _log10_volume,
        Column(("log10", "Gain"), ".2f"): gain,
    }
    note = "Gain: the volume over that of the midpoint rule's order, where the study has that run."
    return [cases_table(runs, figures, note)]


def _log10_volume(run: Any) -> float:
    size = run.details.get("log10_volume")
    return np.nan if size is None else size


def _example_rows(runs: pd.DataFrame) -> Iterator[list[Any]]:
    printed = pd.read_csv(PRINTED / "figures.csv").set_index(["example", "order"])
    rows = {}
    for run in runs.itertuples():
        number, details = int(run.generator_parameters["number"]), run.details
        order = " ".join(map(str, run.solution["order"]))
        figure = None
        if run.settings.get("order") is None:
            if run.status != Status.OPTIMAL:
                continue
            order = f"best: {order}"
        elif (number, order) in printed.index:
            order, figure = printed.loc[(number, order), ["name", "figure"]]
        measured = [float(Fraction(details["simplex_sum"])), details["volume"], run.objective]
        rows[number, order] = [details["sections"], figure, *measured, details["probability"]]
    return ([*key, *cells] for key, cells in sorted(rows.items()))


def simulation(runs: pd.DataFrame) -> list[Exhibit]:
    """Generated cases that differ only in their seed share a row."""
    is_search = runs.settings.map(lambda settings: settings.get("order") is None).astype(bool)
    solved = runs[is_search & runs.objective.notna()]
    groups: dict[tuple[str, str], list[list[float]]] = {}
    for run in solved.itertuples():
        outcome = simulate(file_format.read(run.path, Settings()), run.solution["order"])
        log10_probability = run.details["log10_probability"]
        groups.setdefault((_family(run), run.method), []).append(
            [
                run.status == Status.OPTIMAL,
                run.seconds,
                -np.inf if log10_probability is None else log10_probability,
                100 * (run.details["probability"] or 0),
                100 * outcome.optimal_share,
                100 * outcome.mean_regret,
            ]
        )
    rows = [
        [*key, len(group), sum(row[0] for row in group), *np.mean(group, axis=0)[1:]]
        for key, group in groups.items()
    ]
    columns = [
        *(Column("Instances"), Column("Method"), Column("Runs", "d"), Column("Proved", "d")),
        *(Column("Time, s", ".3f"), Column("log10 probability", ".3f")),
        *(Column(("Optimal, %", name), ".3f") for name in ("Computed", "Simulated")),
        Column("Regret, %", ".4f"),
    ]
    notes = [
        f"Means over the runs with a solution. Each order meets the same {SCENARIOS:,} scenarios "
        "of independent uniform durations. Regret: the excess of the sum of completion times over "
        "the scenario's optimum. The midpoint rule minimises the expected sum.",
        our_setup(runs),
    ]
    return [Table("simulation", "Orders compared by simulation", columns, rows, notes, 1)]


def _family(run: Any) -> str:
    if run.generator != "random":
        return str(run.case)
    return "{jobs} jobs, spread {spread}, width {width}, fixed {fixed}".format_map(
        run.generator_parameters
    )


EXHIBITS: dict[str, ExhibitBuilder] = {
    "examples": examples,
    "simulation": simulation,
    "cases": cases,
}
