"""The paper's table with our figures beside the printed ones, and times by size."""

from typing import Any

import pandas as pd

from optbench.display.items import Column, Exhibit, ExhibitBuilder, Table, our_setup
from optbench.display.scaling import sizes_table, with_features
from optbench.problems.tardiness.printed_cases import printed_cases
from optbench.records.record import Status


def paper_table(runs: pd.DataFrame) -> list[Exhibit]:
    is_tardiness = runs.settings.map(lambda settings: settings["objective"] == "tardiness")
    runs = runs[is_tardiness & (runs.generator == "printed")]
    numbers = runs.generator_parameters.map(lambda parameters: parameters["case"])
    rows = []
    for number, group in runs.groupby(numbers):
        case, proved = printed_cases()[number], group[group.status == Status.OPTIMAL]
        instance = case.instance
        starts = _spaced(proved.solution.iloc[0]["starts"]) if len(proved) else None
        rows.append(
            [
                number,
                instance.processing,
                *map(_spaced, (instance.release, instance.due, instance.weight)),
                starts,
                proved.objective.min(),
                *_with_share(_nodes(proved, False), _nodes(proved, True)),
                case.optimum,
                *_with_share(case.nodes, case.nodes_with_property1),
            ]
        )
    columns = [Column("Case", "d"), *(Column(("Instance, printed", name)) for name in "prdw")]
    columns.append(Column(("Ours", "Starts")))
    for source in ("Ours", "As printed"):
        columns += [Column((source, name), ",.0f") for name in ("TWT", "TNN1", "TNN2", "%")]
    notes = [
        "TWT is the least weighted tardiness. TNN1 and TNN2 count the nodes of a finished branch "
        "and bound without and with Property 1, and % is their ratio. Case 31 is the example in "
        "the paper's text. The paper does not state its order of branching or its first upper "
        "bound, so the node counts need not agree.",
        our_setup(runs) if rows else "The study has no run on the generator 'printed'.",
    ]
    return [Table("paper-table", "The paper's instances", columns, rows, notes)]


def scaling(runs: pd.DataFrame) -> list[Exhibit]:
    runs = with_features(runs[runs.status != Status.UNAVAILABLE], ["jobs", "processing"])
    runs = runs.assign(
        goal=runs.settings.map(lambda settings: settings["objective"]),
        proved=runs.status == Status.OPTIMAL,
    )
    optimum = runs.case.map(runs[runs.proved].groupby("case").objective.first()).astype(float)
    runs["reached"] = runs.objective == optimum
    rows = [
        [*key, len(of), of.reached.sum(), of.proved.sum(), of.seconds.median(), of.seconds.max()]
        for key, of in runs.groupby(["goal", "jobs", "processing", "method"], dropna=False)
    ]
    columns = [
        *(Column("Objective"), Column("Jobs", "d"), Column("p", "g"), Column("Method")),
        *(Column(("Runs", name), "d") for name in ("All", "At the optimum", "Proved")),
        *(Column(("Time, s", name), ".3f") for name in ("Median", "Max")),
    ]
    notes = ["A run is at the optimum if some run proved its value.", our_setup(runs)]
    if runs.processing.isna().any():
        notes.insert(1, "Jobs of unequal length have no p.")
    return [Table("scaling", "Methods by size", columns, rows, notes, key_columns=3)]


def sizes(runs: pd.DataFrame) -> list[Exhibit]:
    keys = {
        "objective": Column("Objective"),
        "jobs": Column("Jobs", "g"),
        "processing": Column("p", "g"),
    }
    return [sizes_table(runs, keys)]


def _nodes(proved: pd.DataFrame, property1: bool) -> int | None:
    for run in proved[proved.algorithm == "branch-and-bound"].itertuples():
        if run.parameters["property1"] == property1:
            return run.statistics.get("nodes")
    return None


def _with_share(nodes: int | None, pruned: int | None) -> list[float | None]:
    return [nodes, pruned, 100 * pruned / nodes if nodes and pruned else None]


def _spaced(numbers: Any) -> str:
    return " ".join(map(str, numbers))


EXHIBITS: dict[str, ExhibitBuilder] = {
    "paper-table": paper_table,
    "scaling": scaling,
    "sizes": sizes,
}
