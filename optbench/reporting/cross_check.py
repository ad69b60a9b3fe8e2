"""Holds every proof against the checked solutions of the same case, published ones too."""

import json
from collections import defaultdict
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import pandas as pd

from optbench import registry
from optbench.display.items import Column, Table
from optbench.records.ranking import compare, rank
from optbench.records.record import Status


def contradictions(runs: pd.DataFrame) -> Table:
    cases = defaultdict(list)  # a data frame for each of many cases would take minutes
    for run in runs.drop_duplicates("id").itertuples():
        settings = json.dumps(run.settings, sort_keys=True)
        cases[run.problem, run.instance_checksum, settings].append(run)
    rows = [row for group in cases.values() for row in _in_case(group)]
    columns = [
        *(Column("Problem"), Column("Case")),
        *(Column(("Claim", "Method")), Column(("Claim", "Bound"), ".12g")),
        Column(("Claim", "Record")),
        *(Column(("Solution", "Method")), Column(("Solution", "Objective"), ".12g")),
        Column(("Solution", "Record")),
    ]
    return Table("contradictions", "Claims that a checked solution refutes", columns, rows)


def _in_case(runs: list[Any]) -> Iterator[list[Any]]:
    solved = [run for run in runs if pd.notna(run.objective)]
    if (known := runs[0].known) and known.objective is not None:
        published = {"method": f"{known.algorithm} (published)", "id": None}
        values = {"objective": known.objective, "priority": known.priority}
        solved.append(SimpleNamespace(**runs[0]._asdict() | published | values))
    if not solved:
        return
    best = min(solved, key=lambda run: rank(run.objective, run.priority, run.sense))
    best_rank = rank(best.objective, best.priority, best.sense)
    problem = registry.problem(best.problem)
    for run in runs:
        claim: str | float = "infeasible"
        if run.status != Status.INFEASIBLE:
            if pd.isna(run.bound) or len(run.bound_priority) != len(best.priority):
                continue
            if compare(problem, best_rank, rank(run.bound, run.bound_priority, run.sense)) >= 0:
                continue
            claim = run.bound
        yield [
            run.problem,
            run.case,
            run.method,
            claim,
            run.id,
            best.method,
            best.objective,
            best.id,
        ]
