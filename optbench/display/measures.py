"""The figures by which methods are compared. docs/reference/protocol.md defines them."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from optbench.records.ranking import Rank, rank
from optbench.records.record import COMPLETED, PROVED, Status

TIME_SHIFT_SECONDS = 1.0
SHORTEST_SECONDS = 0.001
WORST_PERCENT = 100.0
"""What a missing gap or excess counts in a mean, and the most that any counts."""
_NOISE_AT_ZERO = 1e-6
_LEAST_UNSHIFTED = 1e-6


def shifted_logarithms(values: ArrayLike, shift: float) -> NDArray[np.float64]:
    """The logarithms of the shifted values; without a shift, a 0 counts as a millionth."""
    numbers = np.asarray(values, float)
    return np.log1p(numbers / shift) if shift else np.log(np.maximum(numbers, _LEAST_UNSHIFTED))


def from_shifted_logarithm(logarithm: Any, shift: float) -> Any:
    return shift * np.expm1(logarithm) if shift else np.exp(logarithm)


def shifted_geometric_mean(values: ArrayLike, shift: float = TIME_SHIFT_SECONDS) -> float:
    logarithms = shifted_logarithms(values, shift)
    return float(from_shifted_logarithm(logarithms.mean(), shift)) if logarithms.size else np.nan


def bounds_objective(runs: pd.DataFrame) -> pd.Series:
    """Whether each run's bound holds at its solution's values of the earlier criteria."""
    return runs.priority == runs.bound_priority


def gaps(runs: pd.DataFrame) -> pd.Series:
    return _percentage(runs.objective, runs.bound, runs.objective).where(bounds_objective(runs))


def with_measures(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that could start, with these columns added:

    ``proved``; ``solved``, if the run did what its kind of method is for; ``charged_seconds``,
    the limit unless it did; ``gap``, the percentage between objective and bound; ``best``, the
    case's best known objective; ``excess``, the percentage by which the objective misses that;
    ``is_outranked``, if it loses on a prior criterion; and ``charged_gap`` and
    ``charged_excess``, which means take, since a run cannot lower them by failing.

    An ``untimed`` run has no charged time, and is left out if the time limit decided its result.
    """
    runs = runs[runs.status != Status.UNAVAILABLE].copy()
    runs["proved"] = runs.status.isin(PROVED)
    has_result = runs.objective.notna() | ((runs.kind == "relaxation") & runs.bound.notna())
    is_answered = (runs.kind != "exact") & has_result & runs.status.isin(COMPLETED)
    has_its_gap = (runs.status == Status.FEASIBLE) & (runs.get("stop", "") == "gap")
    runs["solved"] = runs.proved | is_answered | has_its_gap
    within_limit = np.minimum(runs.seconds, runs.time_limit)
    runs["charged_seconds"] = within_limit.where(runs.solved, runs.time_limit)

    runs["gap"] = gaps(runs)
    runs["charged_gap"] = _capped(runs.gap).mask(runs.proved, 0.0)

    runs["best"], runs["is_outranked"] = _best_known(runs)
    excess = _percentage(runs.objective, runs.best, runs.best).mask(_is_level(runs), 0.0)
    runs["excess"] = excess.mask(runs.is_outranked, WORST_PERCENT)
    runs["charged_excess"] = _capped(runs.excess).where(runs.best.notna())

    if "untimed" in runs:
        runs["charged_seconds"] = runs.charged_seconds.where(runs.untimed.isna())
    return runs[~is_cut_short(runs)]


def is_cut_short(runs: pd.DataFrame) -> pd.Series:
    """Whether each run is untimed, and might have found more in a fair time."""
    if "untimed" not in runs:
        return pd.Series(False, runs.index)
    is_open = runs.status.isin([Status.FEASIBLE, Status.NO_SOLUTION]) & (runs.stop != "gap")
    return runs.untimed.notna() & is_open & ((runs.kind == "exact") | (runs.stop != "finished"))


def performance_ratios(runs: pd.DataFrame) -> pd.DataFrame:
    """Dolan and More's ratio of time to the fastest method, by case and repeat (rows) and method.

    It is infinite for a run that is not solved, and NaN where the method has no run.
    """
    seconds = runs.seconds.clip(lower=SHORTEST_SECONDS).where(runs.solved, np.inf)
    seconds = seconds.where(runs.charged_seconds.notna())
    table = runs.assign(seconds=seconds).pivot(
        index=["case", "seed", "permutation"], columns="method", values="seconds"
    )
    fastest = table.min(axis=1).replace(np.inf, 1.0)
    return table.div(fastest, axis=0)[list(runs.method.unique())]


def _best_known(runs: pd.DataFrame) -> tuple[pd.Series, NDArray[np.bool_]]:
    """For each run, its case's best objective, and whether that has better prior criteria."""
    cases, senses, priorities = (runs[key].tolist() for key in ("case", "sense", "priority"))
    has_solution = runs.objective.notna().tolist()
    best: dict[str, Rank] = {}

    def offer(case: str, offered: Rank) -> None:
        best[case] = min(offered, best.get(case, offered))

    for at, objective in enumerate(runs.objective.tolist()):
        if has_solution[at]:
            offer(cases[at], rank(objective, priorities[at], senses[at]))
    for case, known, sense in zip(cases, runs.known, senses, strict=True):
        if known and known.objective is not None:
            offer(case, rank(known.objective, known.priority, sense))
    signs = np.where(runs.sense == "min", 1.0, -1.0)
    for case, listed, sign in zip(cases, runs.get("listed", ()), signs, strict=False):
        own = best.get(case)
        # A listed value has no prior criteria, and where its digits fit, ours has more of them.
        if listed and listed.objective:
            if own and (own.priority or listed.objective.covers(sign * own.cost)):
                continue
            offer(case, Rank((), sign * listed.objective.value))

    costs = [best[case].cost if case in best else np.nan for case in cases]
    is_unbounded = runs.case.isin(runs.case[runs.status == Status.UNBOUNDED])
    is_outranked = [
        solved and tuple(priority) != best[case].priority
        for case, priority, solved in zip(cases, priorities, has_solution, strict=True)
    ]
    return pd.Series(signs * costs, runs.index).mask(is_unbounded), np.array(is_outranked, bool)


def _is_level(runs: pd.DataFrame) -> pd.Series:
    """Whether only rounding noise lies between the objective and the best."""
    difference = (runs.objective - runs.best).abs()
    may_be_zero = (runs.objective == 0) | (runs.best == 0) | runs.proved
    is_noise = may_be_zero & (difference <= _NOISE_AT_ZERO)
    return is_noise | (difference <= runs.get("tolerance", 0.0))


def _percentage(first: pd.Series, second: pd.Series, base: pd.Series) -> pd.Series:
    difference = (first - second).abs()
    share = (100 * difference / base.abs()).mask((base == 0) & (difference > 0), WORST_PERCENT)
    return share.mask(difference == 0, 0.0)


def _capped(percentages: pd.Series) -> pd.Series:
    return percentages.fillna(WORST_PERCENT).clip(upper=WORST_PERCENT)


def repeat_keys(runs: pd.DataFrame) -> list[str]:
    """What tells the runs of one method on one case apart."""
    return ["seed", "permutation"] if runs.permutation.any() else ["seed"]


def repeat_counts(runs: pd.DataFrame) -> pd.Series:
    """How many runs each method makes on a case."""
    return runs.drop_duplicates(["method", *repeat_keys(runs)]).groupby("method").size()
