"""Says which of a study's times are left out of its comparisons, and why."""

import pandas as pd

from optbench.display.items import Column, Table
from optbench.display.measures import is_cut_short
from optbench.reporting.data.comparability import DISTURBED, TOLD
from optbench.reporting.wording import counted

_CAUSES = {
    DISTURBED: "other programs disturbed them; the next start repeats them",
    "processor": "the others on their cases had another kind of processor",
    "clock": "the others on their cases had another clock",
    "threads": "they used more processors than their limit of threads allows",
}


def timing_warnings(runs: pd.DataFrame) -> list[str]:
    warnings = []
    for cause, own in _untimed(runs).groupby("untimed"):
        why = _CAUSES.get(cause, f"the others on their cases had another version of {cause}")
        cases = counted(own.groupby(["experiment", "case"]).ngroups, "case")
        warnings.append(
            f"Left out of all comparisons of times: {len(own):,} of {runs.id.nunique():,} runs, on "
            f"{cases}, since {why}."
        )
        if timeouts := int(is_cut_short(own).sum()):
            warnings[-1] += f" Of those, {timeouts:,} ran out of time, and count against no method."
    return warnings


def timing_table(runs: pd.DataFrame) -> Table:
    keys = ["experiment", "case", "method", "seed", "untimed", "seconds", "waited_seconds", "id"]
    columns = [
        *(Column("Experiment"), Column("Case"), Column("Method"), Column("Seed", "d")),
        *(Column("Cause"), Column("Time, s", ".2f"), Column("Waited, s", ".2f"), Column("Record")),
    ]
    rows = _untimed(runs)[keys].astype(object).to_numpy().tolist()
    return Table("timing", "Runs whose times are not compared", columns, rows)


def with_fair_times(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs without the times that are not compared, nor the results that rest on those."""
    is_fair = ~is_cut_short(runs) & (runs.untimed != TOLD)
    return runs.assign(seconds=runs.seconds.where(runs.untimed.isna()))[is_fair]


def _untimed(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs.untimed.notna() & (runs.untimed != TOLD)].drop_duplicates("id")
