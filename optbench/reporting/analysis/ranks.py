"""Friedman's mean ranks of three or more methods, with Nemenyi's critical difference."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from optbench.display.items import Column, Table
from optbench.reporting.analysis.pairs import MEASURES, Evidence, is_tie
from optbench.reporting.analysis.significance import LEVEL
from optbench.reporting.wording import counted, p_text

_FEWEST_METHODS, _FEWEST_CASES = 3, 2


@dataclass(frozen=True)
class Ranking:
    measure: str
    means: pd.Series
    """Each method's mean rank, the best first."""
    cases: int
    """Those on which the methods do not all tie."""
    p: float
    critical_difference: float
    is_significant: bool

    @property
    def groups(self) -> list[tuple[int, int]]:
        """The first and last place of each largest group that the ranks do not tell apart."""
        reach = self.critical_difference if self.is_significant else math.inf
        means = self.means.to_numpy()
        lasts = np.searchsorted(means, means + reach, side="right") - 1
        return [
            (first, int(last))
            for first, last in enumerate(lasts)
            if last > first and (first == 0 or last > lasts[first - 1])
        ]

    @property
    def note(self) -> str:
        finding = (
            f"Mean ranks further apart than {self.critical_difference:.2f} differ by Nemenyi's test"
            if self.is_significant
            else "The experiment's tests together tell no two methods apart by their ranks"
        )
        return (
            f"Ranks by {MEASURES[self.measure]}, with seeds averaged, over the "
            f"{counted(self.cases, 'case')} that all ran and on which not all tie; 1 is the best. "
            f"Friedman's p is {p_text(self.p)}. {finding}."
        )


def ranking_of(evidence: Evidence) -> Ranking | None:
    """Exact methods are ranked by time, unless heuristics take part; then all are by excess."""
    comparison = evidence.comparison
    if len(comparison.exact) >= _FEWEST_METHODS:
        measure, values = "seconds", comparison.seconds_within(comparison.exact)
    else:
        measure, values = "excess", comparison.by_case("charged_excess")[comparison.solvers]
    count = values.shape[1]
    if count < _FEWEST_METHODS:
        return None
    rows = [_ranks(row, measure) for row in values.dropna().to_numpy(float)]
    ranks = np.array([row for row in rows if np.ptp(row)])
    if len(ranks) < _FEWEST_CASES:
        return None
    p = float(stats.friedmanchisquare(*ranks.T).pvalue)
    reach = stats.studentized_range.ppf(1 - LEVEL, count, np.inf)
    difference = float(reach * math.sqrt(count * (count + 1) / (12 * len(ranks))))
    means = pd.Series(ranks.mean(axis=0), values.columns).sort_values(kind="stable")
    is_significant = p < LEVEL and evidence.has_any_difference
    return Ranking(measure, means, len(ranks), p, difference, is_significant)


def ranks_table(ranking: Ranking) -> Table:
    columns = [Column("Method"), Column("Mean rank", ".2f")]
    rows = [[method, mean] for method, mean in ranking.means.items()]
    return Table("ranks", "Friedman's mean ranks", columns, rows, [ranking.note])


def _ranks(values: np.ndarray, measure: str) -> np.ndarray:
    """Ranks in which a value that ties with the next better one shares its place."""
    order = np.argsort(values, kind="stable")
    ascending = values[order]
    levels = np.empty(len(values))
    levels[order] = np.cumsum([False, *~is_tie(ascending[1:], ascending[:-1], measure)])
    return stats.rankdata(levels)
