"""Points out the runs that beat a published value."""

from typing import Any

import pandas as pd

from optbench import registry
from optbench.display.items import Column, Table
from optbench.records.ranking import compare, rank
from optbench.records.record import Status


def improvements(runs: pd.DataFrame) -> Table:
    comparable = runs[runs.known.notna() & runs.objective.notna()].drop_duplicates("id")
    rows = [
        [run.problem, run.case, run.method, run.objective, run.known.objective, remark, run.id]
        for run in comparable.itertuples()
        if (remark := _remark(run))
    ]
    columns = [
        *(Column("Problem"), Column("Case"), Column("Method")),
        *(Column("Objective", ".12g"), Column("Best known", ".12g")),
        *(Column("Remark"), Column("Record")),
    ]
    return Table("improvements", "Runs that improve on a best known value", columns, rows)


def _remark(run: Any) -> str | None:
    known, problem = run.known, registry.problem(run.problem)
    own = rank(run.objective, run.priority, run.sense)

    def beats(value: float) -> bool:
        return compare(problem, own, rank(value, known.priority, run.sense)) < 0

    if known.status is Status.INFEASIBLE:
        return "refutes the published proof of infeasibility"
    if not beats(known.objective):
        return None
    if list(run.priority) != known.priority:
        return "better on a criterion that comes first"
    if known.bound is not None and beats(known.bound):
        return "refutes the published bound"
    return "proved optimal" if run.status == Status.OPTIMAL else "within the published bound"
