"""Whether a difference between two methods is more than chance.

SciPy's statistics take long to import, so only a comparison that needs them does.
"""

import math
from collections.abc import Sequence

import numpy as np

from optbench.display.measures import from_shifted_logarithm, shifted_logarithms
from optbench.reporting.traces import Floats

LEVEL = 0.05
RESAMPLES = 2000
_BATCH_VALUES = 1_000_000
_MOST_ENUMERATED = 13
"""Up to so many pairs, SciPy tries all signs where there are ties."""
_HUGE = 1e100
"""Stands for an infinite ratio, between which percentiles could not be interpolated."""


def ratio_with_interval(own: Floats, base: Floats, shift: float) -> tuple[float, float, float]:
    """Of the shifted geometric means, with a percentile bootstrap of the pairs."""

    def ratio(first: Floats, second: Floats, axis: int = -1) -> Floats:
        top, bottom = (from_shifted_logarithm(x.mean(axis=axis), shift) for x in (first, second))
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(top == bottom, 1.0, np.minimum(top / bottom, _HUGE))

    logarithms = shifted_logarithms(own, shift), shifted_logarithms(base, shift)
    low = high = math.nan
    if len(own) > 1:
        from scipy import stats

        low, high = stats.bootstrap(
            logarithms,
            ratio,
            paired=True,
            n_resamples=RESAMPLES,
            batch=max(1, _BATCH_VALUES // len(own)),
            confidence_level=1 - LEVEL,
            method="percentile",
            rng=np.random.default_rng(0),
        ).confidence_interval
    value, low, high = (
        math.inf if each > math.sqrt(_HUGE) else float(each)
        for each in (ratio(*logarithms), low, high)
    )
    return value, low, high


def signed_rank_p(differences: Floats) -> float:
    """Wilcoxon's two-sided test; pairs that tie are left out."""
    nonzero = differences[differences != 0]
    if len(nonzero) < 2:
        return 1.0
    from scipy import stats

    if len(differences) > _MOST_ENUMERATED:
        return float(stats.wilcoxon(differences).pvalue)
    # The same result as `wilcoxon`, which takes seconds over it.
    ranks = stats.rankdata(np.abs(nonzero))
    signs = 1 - 2 * (np.arange(2 ** len(ranks))[:, None] >> np.arange(len(ranks)) & 1)
    return float(np.mean(np.abs(signs @ ranks) >= abs(np.sign(nonzero) @ ranks)))


def holm(p_values: Sequence[float]) -> list[float]:
    """Each p, corrected for having been one of so many."""
    order = np.argsort(p_values, kind="stable")
    scaled = np.asarray(p_values, float)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return corrected.tolist()


def fewest_cases(comparisons: int) -> int:
    """Below this, not even winning every case reaches the level."""
    return math.floor(math.log2(2 * comparisons / LEVEL)) + 1
