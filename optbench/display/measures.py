"""The figures by which methods are compared."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from optbench.records.ranking import Rank, rank
from optbench.records.record import PROVED, Status

TIME_SHIFT_SECONDS = 1.0
SHORTEST_SECONDS = 0.001


def shifted_geometric_mean(values: ArrayLike, shift: float = TIME_SHIFT_SECONDS) -> float:
    shifted = np.asarray(values, float) + shift
    return float(np.exp(np.log(shifted).mean()) - shift) if shifted.size else np.nan


def bounds_objective(runs: pd.DataFrame) -> pd.Series:
    """A bound for other values of the earlier criteria says nothing about a run's objective."""
    return runs.priority == runs.bound_priority


def with_measures(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that could start, with these columns added:

    ``proved``; ``charged_seconds``, the limit for an exact run without a proof; ``gap``, the
    percentage between objective and bound; ``excess``, the percentage by which the objective
    misses the best one, published or in ``runs``; infinite if it loses on a prior criterion.
    """
    runs = runs[runs.status != Status.UNAVAILABLE].copy()
    runs["proved"] = runs.status.isin(PROVED)
    is_charged = (runs.kind == "exact") & ~runs.proved
    runs["charged_seconds"] = runs.time_limit.where(is_charged, runs.seconds)
    gap = _percentage(runs.objective, runs.bound, runs.objective)
    runs["gap"] = gap.where(bounds_objective(runs))

    solved = runs[runs.objective.notna()]
    ranks = list(map(rank, solved.objective, solved.priority, solved.sense))
    best: dict[str, Rank] = {}
    for case, own, known, sense in zip(solved.case, ranks, solved.known, solved.sense, strict=True):
        best[case] = min(own, best.get(case, own))
        if known and known.objective is not None:
            best[case] = min(best[case], rank(known.objective, known.priority, sense))
    bests = [best[case] for case in solved.case]
    cost, least = (
        pd.Series([each.cost for each in side], solved.index, float) for side in (ranks, bests)
    )
    is_level = [own.priority == top.priority for own, top in zip(ranks, bests, strict=True)]
    runs["excess"] = _percentage(cost, least, least).where(np.array(is_level, bool), np.inf)
    return runs


def performance_ratios(runs: pd.DataFrame) -> pd.DataFrame:
    """Dolan and More's ratio of time to the fastest proof, by case and seed (rows) and method.

    It is infinite without a proof, and NaN where the method has no run.
    """
    seconds = runs.seconds.clip(lower=SHORTEST_SECONDS).where(runs.proved, np.inf)
    table = runs.assign(seconds=seconds).pivot(
        index=["case", "seed"], columns="method", values="seconds"
    )
    fastest = table.min(axis=1).replace(np.inf, 1.0)
    return table.div(fastest, axis=0)[list(runs.method.unique())]


def _percentage(first: pd.Series, second: pd.Series, base: pd.Series) -> pd.Series:
    difference = (first - second).abs()
    return (100 * difference / base.abs()).mask(difference == 0, 0.0)
