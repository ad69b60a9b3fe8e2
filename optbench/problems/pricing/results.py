"""A study's runs, prepared for the paper's tables and figures."""

from functools import cache
from pathlib import Path

import pandas as pd

from optbench.records.record import COMPLETED, Status

PAPER_PARAMETERS = {"k": 2, "flip": 2, "starts": 1}
DESCENTS = ("vnd1", "vnd2", "vnd2-plain")


@cache
def printed(table: int) -> pd.DataFrame:
    rows = pd.read_csv(Path(__file__).parent / "printed" / f"table{table}.csv")
    return rows.set_index(["number", "percent"])


def radius_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Completed runs with a threshold, and these further columns:

    ``best``, the widest radius of any run on the case; ``is_solved``, whether that is proved;
    ``gap``, the run's shortfall from it in percent, 100 without a solution; and ``is_default``,
    false for a descent with other parameters than the paper's.
    """
    has_threshold = runs.features.map(lambda features: "threshold" in features).astype(bool)
    runs = runs[has_threshold & runs.status.isin(COMPLETED)].copy()
    runs["best"] = runs.groupby("case").objective.transform("max")
    runs["is_solved"] = (runs.status == Status.OPTIMAL).groupby(runs.case).transform("any")
    gap = (100 * (1 - runs.objective / runs.best)).mask(runs.objective == runs.best, 0.0)
    runs["gap"] = gap.fillna(100.0).where(runs.best.notna())
    runs["is_default"] = runs.parameters.map(
        lambda given: all(given.get(key, value) == value for key, value in PAPER_PARAMETERS.items())
    )
    return runs.astype({"is_solved": bool, "is_default": bool})
