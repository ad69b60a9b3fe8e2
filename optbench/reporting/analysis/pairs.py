"""Tests methods against each other, and decides which differences the cases support."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd

from optbench.display.measures import shifted_geometric_mean, shifted_logarithms
from optbench.reporting.analysis import significance
from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.analysis.significance import LEVEL
from optbench.reporting.data.traces import Floats

COUNT_SHIFTS = {"nodes": 100.0, "iterations": 1000.0}
EXCESS_SHIFT = 1.0
MEASURES = {
    "seconds": "time",
    "primal_integral": "primal integral",
    "excess": "excess",
    "nodes": "nodes",
    "iterations": "iterations",
}
NOISE_SECONDS, NOISE_SHARE = 0.01, 0.01
"""Times that differ by less than either are a tie."""
_ROUNDING = 1e-9

Verdict = Literal["better", "worse", "disagreement", "too few", "level"]


@dataclass(frozen=True)
class Pair:
    method: str
    baseline: str
    measure: str
    cases: int
    ratio: float
    low: float
    high: float
    p: float
    rank_sum: float
    """Of the signed ranks; it is negative where the test favours the method."""
    wins: int
    losses: int
    p_holm: float = np.nan

    @property
    def evidence(self) -> int:
        """The cases that are no tie."""
        return self.wins + self.losses

    @property
    def direction(self) -> Verdict:
        """What the test and the ratio's interval say together."""
        if self.rank_sum < 0 and self.high < 1:
            return "better"
        return "worse" if self.rank_sum > 0 and self.low > 1 else "disagreement"


@dataclass(frozen=True)
class Lead:
    """The two best of a kind of method, and the test of that very pair."""

    methods: list[str]
    """All of the kind, the best first."""
    cases: pd.Series
    """Whether all of them ran each."""
    pair: Pair | None


class Evidence:
    """All tests of one experiment. Among equal methods, any claim has a chance of ``LEVEL``."""

    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        is_solver = comparison.baseline in comparison.solvers
        self._field = comparison.solvers if is_solver else comparison.methods

    @cached_property
    def against_baseline(self) -> list[Pair]:
        """With Holm's correction over the methods, for each measure."""
        comparison = self.comparison
        others = [method for method in self._field if method != comparison.baseline]
        pairs = []
        for measure in MEASURES if others else ():
            if measure == "excess" and comparison.exact == comparison.solvers:
                continue  # mostly 0, which leaves a ratio meaningless; the primal integral has it
            found = [_pair(comparison, method, comparison.baseline, measure) for method in others]
            tested = [pair for pair in found if pair]
            corrected = significance.holm([pair.p for pair in tested])
            pairs += [replace(pair, p_holm=p) for pair, p in zip(tested, corrected, strict=True)]
        return sorted(pairs, key=lambda pair: others.index(pair.method))

    @cached_property
    def test_count(self) -> int:
        """How many tests could have led to a claim: any pair may turn out to be the leading one."""
        pairs = combinations(self._field, 2)
        return max(1, sum(len(deciding_measures(self.comparison, *pair)) for pair in pairs))

    @cached_property
    def exact_lead(self) -> Lead | None:
        """By the cases solved, then by time."""
        comparison, methods = self.comparison, self.comparison.exact
        cases = comparison.common_cases(methods)
        if not (methods and cases.any()):
            return None
        solved = comparison.solved()[cases].sum()
        order = sorted(methods, key=lambda m: (-solved[m], self.mean("charged_seconds", m, cases)))
        return self._lead(order, cases, "seconds")

    @cached_property
    def heuristic_lead(self) -> Lead | None:
        """By the mean excess, then by the primal integral."""
        comparison = self.comparison
        methods = [method for method in comparison.solvers if method not in comparison.exact]
        cases = comparison.by_case("charged_excess")[methods].notna().all(axis=1)
        if not (methods and cases.any()):
            return None
        keys = "charged_excess", "primal_integral"
        scores = {method: [self.mean(key, method, cases) for key in keys] for method in methods}
        order = sorted(methods, key=scores.__getitem__)
        is_level = len(order) > 1 and np.isclose(scores[order[0]][0], scores[order[1]][0], atol=0)
        return self._lead(order, cases, "primal_integral" if is_level else "excess")

    @cached_property
    def has_any_difference(self) -> bool:
        """Whether some test holds even after Bonferroni's correction for all that could be made."""
        leads = (lead.pair for lead in (self.exact_lead, self.heuristic_lead) if lead and lead.pair)
        pairs = [*filter(self.decides, self.against_baseline), *leads]
        return any(self.corrected(pair) < LEVEL for pair in pairs)

    def mean(self, column: str, method: str, cases: pd.Series) -> float:
        values = self.comparison.by_case(column)[method][cases]
        if column == "charged_excess":
            return float(values.mean())
        return shifted_geometric_mean(values, self.comparison.shift)

    def decides(self, pair: Pair) -> bool:
        return pair.measure in deciding_measures(self.comparison, pair.method, pair.baseline)

    def corrected(self, pair: Pair) -> float:
        return min(1.0, pair.p * self.test_count)

    def verdict(self, pair: Pair) -> Verdict:
        """A lead has no p of Holm's, and must pass the correction for all pairs by itself."""
        p = self.corrected(pair) if np.isnan(pair.p_holm) else pair.p_holm
        if p < LEVEL and self.has_any_difference:
            return pair.direction
        return "too few" if pair.evidence < significance.fewest_cases(self.test_count) else "level"

    def _lead(self, order: list[str], cases: pd.Series, measure: str) -> Lead:
        pair = _pair(self.comparison, order[0], order[1], measure, cases) if order[1:] else None
        return Lead(order, cases, pair)


def deciding_measures(comparison: Comparison, first: str, second: str) -> tuple[str, ...]:
    """What a claim may rest on; a heuristic chooses its own time."""
    is_timed = comparison.kinds[first] == comparison.kinds[second] != "heuristic"
    return ("seconds",) if is_timed else ("excess", "primal_integral")


def is_tie(first: Floats, second: Floats, measure: str) -> np.ndarray:
    is_time = measure in ("seconds", "primal_integral")
    least, share = (NOISE_SECONDS, NOISE_SHARE) if is_time else (_ROUNDING, _ROUNDING)
    return np.abs(first - second) <= np.maximum(least, share * np.maximum(first, second))


def _values(comparison: Comparison, both: list[str], measure: str) -> tuple[pd.DataFrame, float]:
    """The two methods' values on each case, or NaN; and the shift."""
    if measure == "seconds":  # or the shorter limit would make failing cheaper
        return comparison.seconds_within(both), comparison.shift
    if measure in COUNT_SHIFTS:  # a run that stops early would look frugal
        counts = comparison.by_case(measure)[both]
        return counts.where(comparison.solved()[both]), COUNT_SHIFTS[measure]
    excess = comparison.by_case("charged_excess")[both]
    if both[1] not in comparison.solvers:
        excess = excess * np.nan
    if measure == "excess":
        return excess, EXCESS_SHIFT
    is_comparable = excess.notna()
    is_comparable[comparison.limits[both[0]] != comparison.limits[both[1]]] = False
    return comparison.by_case(measure)[both].where(is_comparable), comparison.shift


def _pair(
    comparison: Comparison, method: str, other: str, measure: str, cases: pd.Series | None = None
) -> Pair | None:
    table, shift = _values(comparison, [method, other], measure)
    values = (table if cases is None else table[cases]).to_numpy(float)
    own, base = values[(values >= 0).all(axis=1)].T
    if not len(own) or (measure != "seconds" and not own.any() and not base.any()):
        return None
    # The ratio is made of these same logarithms.
    differences = shifted_logarithms(own, shift) - shifted_logarithms(base, shift)
    differences = differences[~is_tie(own, base, measure)]
    return Pair(
        method,
        other,
        measure,
        len(own),
        *significance.ratio_with_interval(own, base, shift),
        *significance.signed_rank_test(differences),
        wins=int((differences < 0).sum()),
        losses=int((differences > 0).sum()),
    )
