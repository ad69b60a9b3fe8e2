"""The paper's examples beside its printed answers, and times and simulated rates by size."""

from pathlib import Path
from typing import Any

import pandas as pd

from optbench.display.items import (
    PRINTED,
    SOURCE,
    Column,
    Exhibit,
    ExhibitBuilder,
    Table,
    our_setup,
)
from optbench.display.scaling import with_features
from optbench.problems.conveyor import file_format
from optbench.problems.conveyor.simulation import TooLargeError, item_times, ticks_per_unit
from optbench.problems.conveyor.steady_state import steady_states
from optbench.records.record import Status

_SIMULATED_ITEMS = 10_000


def examples(runs: pd.DataFrame) -> list[Exhibit]:
    printed = pd.read_csv(Path(__file__).parent / "printed" / "examples.csv", index_col="example")
    runs = runs[(runs.generator == "example") & runs.objective.notna()]
    numbers = runs.generator_parameters.map(lambda parameters: parameters["number"])
    rows: list[list[Any]] = []
    for number, group in runs.groupby(numbers):
        instance, scale = file_format.read(group.path.iloc[0]), printed.scale.get(number)
        for run in group.itertuples():
            kits = run.solution["kits"]
            listed = " ".join(str(kits[node.name]) for node in instance.operations)
            steady: list[Any] = [None] * 6
            if state := steady_states(instance, kits).get(instance.final.name):
                figures = state.first_finish, state.run, state.time, state.advance, state.period
                steady = [*map(float, figures), float(state.period / state.advance)]
            scaled = scale and scale * run.objective
            rows.append([number, run.method, listed, scaled, run.objective, *steady])
        if scale:
            rows.append([number, PRINTED, printed.kits[number], printed.w[number], *[None] * 7])
    columns = [
        Column("Example", "d"),
        SOURCE,
        Column("Kits"),
        Column("W", "g"),
        Column("Rate", "g"),
    ]
    columns += [Column(("Simulated", name), "g") for name in ("t0", "ks", "ts", "D", "T", "T / D")]
    notes = [
        "The rate counts finished items per unit of time; W is the rate in the scale of the "
        "paper's whole coefficients. From item ks on, T items take the time D.",
        "Example 3 follows the paper's Table 2; its printed answer belongs to other coefficients. "
        "The limit of example 2 and the graphs of examples 3 and 5 are our reconstructions.",
        our_setup(runs) if rows else "The study has no solved run on the generator 'example'.",
    ]
    return [Table("examples", "The paper's examples", columns, rows, notes, key_columns=1)]


def scaling(runs: pd.DataFrame) -> list[Exhibit]:
    runs = with_features(runs[runs.status != Status.UNAVAILABLE], ["nodes"])
    runs = runs.assign(
        proved=runs.status == Status.OPTIMAL,
        error=[_simulation_error(run) for run in runs.itertuples()],
    )
    rows = [
        [*key, len(of), of.proved.sum(), of.objective.mean(), of.error.max(), of.seconds.max()]
        for key, of in runs.groupby(["nodes", "method"])
    ]
    columns = [
        *(Column("Nodes", "d"), Column("Method"), Column("Runs", "d"), Column("Proved", "d")),
        *(Column("Mean rate", ".4g"), Column("Largest deviation, %", ".3f")),
        Column("Longest time, s", ".3f"),
    ]
    notes = [
        f"The deviation is that of the rate over the second half of {_SIMULATED_ITEMS:,} simulated "
        "items from the predicted rate; unfinished periods and transients cause it.",
        our_setup(runs),
    ]
    return [Table("scaling", "Methods by size", columns, rows, notes, key_columns=1)]


def _simulation_error(run: Any) -> float:
    if pd.isna(run.objective):
        return float("nan")
    instance, half = file_format.read(run.path), _SIMULATED_ITEMS // 2
    try:
        times = item_times(instance, run.solution["kits"], _SIMULATED_ITEMS)
    except TooLargeError:
        return float("nan")
    span = int(times[-1] - times[-1 - half]) / ticks_per_unit(instance)
    return 100 * abs(half / span / run.objective - 1) if span else float("nan")


EXHIBITS: dict[str, ExhibitBuilder] = {"examples": examples, "scaling": scaling}
