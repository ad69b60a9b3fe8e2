"""Counts what became of the values that runs were told as their cutoff."""

import pandas as pd

from optbench.algorithm import CUTOFF
from optbench.display.items import Column, Table
from optbench.records.record import COMPLETED, Status

_NOTE = (
    "These runs were told a value as their cutoff, so they enter no comparison. Confirmed: the run "
    "proved that no solution is better. Beaten: it found a better one, which the checker accepted."
)


def confirmations_table(runs: pd.DataFrame) -> list[Table]:
    if runs.empty:
        return []
    cutoff = runs.parameters.map(lambda values: values[CUTOFF]).astype(float)
    sign = runs.sense.map({"min": 1, "max": -1})
    is_beaten = sign * (cutoff - runs.objective) > runs.tolerance
    is_closed = (sign * (cutoff - runs.bound) <= runs.tolerance) | (
        runs.status == Status.INFEASIBLE
    )
    is_confirmed = is_closed & ~is_beaten & runs.status.isin(COMPLETED)
    counts = pd.DataFrame({"Runs": 1, "Confirmed": is_confirmed, "Beaten": is_beaten})
    counts["Open"] = ~is_confirmed & ~is_beaten
    totals = counts.groupby(runs.method, sort=False).sum()
    columns = [Column("Method"), *(Column(name, ",d") for name in counts)]
    rows = totals.reset_index().astype(object).to_numpy().tolist()
    return [Table("confirmations", "Values that were put to the test", columns, rows, [_NOTE])]
