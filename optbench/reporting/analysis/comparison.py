"""The runs of one experiment, as methods side by side on cases."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from optbench.display.items import our_setup
from optbench.display.measures import with_measures
from optbench.reporting.data.comparability import DISTURBED
from optbench.reporting.data.traces import with_progress
from optbench.study.plan import PlannedRun
from optbench.study.schema import Analysis


class Comparison:
    def __init__(
        self,
        stored: pd.DataFrame,
        analysis: Analysis,
        missing: Sequence[PlannedRun] = (),
        order: Sequence[str] = (),
    ) -> None:
        """``stored`` are rows of ``load_runs``, and ``order`` has the methods as planned."""
        self.stored, self.analysis, self.missing = stored, analysis, missing
        self.runs = with_progress(with_measures(stored))
        for key in ("first_solution_seconds", "best_solution_seconds"):
            self.runs[f"charged_{key}"] = (
                self.runs[key].fillna(self.runs.time_limit).where(self.runs.charged_seconds.notna())
            )
        self.kinds: dict[str, str] = dict(zip(self.runs.method, self.runs.kind, strict=True))
        self.methods = [m for m in dict.fromkeys([*order, *self.kinds]) if m in self.kinds]
        """Those that could start on some case."""
        self.cases: list[str] = stored.case.unique().tolist()
        self._tables: dict[tuple[str, str], pd.DataFrame] = {}

    @property
    def shift(self) -> float:
        return self.analysis.shift

    @cached_property
    def baseline(self) -> str:
        if self.analysis.baseline in self.methods:
            return str(self.analysis.baseline)
        return (self.solvers or self.methods)[0]

    @cached_property
    def solvers(self) -> list[str]:
        """The methods that look for solutions."""
        return [method for method in self.methods if self.kinds[method] != "relaxation"]

    @cached_property
    def exact(self) -> list[str]:
        return [method for method in self.methods if self.kinds[method] == "exact"]

    @cached_property
    def rivals(self) -> list[str]:
        """The methods whose times mean the same: the exact ones, if there are any."""
        return self.exact or self.solvers or self.methods

    @cached_property
    def limits(self) -> pd.DataFrame:
        """Cases by methods."""
        return self._as_table(self.runs.groupby(["case", "method"]).time_limit.min())

    @cached_property
    def setup(self) -> str:
        return our_setup(self.stored)

    def by_case(self, column: str, over_seeds: str = "mean") -> pd.DataFrame:
        """Cases by methods; NaN where any planned seed lacks the value."""
        if (column, over_seeds) not in self._tables:
            values, cells = self.runs[column].astype(float), [self.runs.case, self.runs.method]
            table = self._as_table(values.groupby(cells).agg(over_seeds))
            counts = self._as_table(values.mask(_is_unlike(self.runs)).groupby(cells).count())
            self._tables[column, over_seeds] = table.where(counts == self._planned_seeds)
        return self._tables[column, over_seeds]

    def seconds_within(self, methods: list[str]) -> pd.DataFrame:
        """Cases by these methods: the charged times, had all had the shortest of their limits."""
        shortest = self.limits[methods].min(axis=1)
        column = f"charged_seconds within {hash(shortest.to_numpy().tobytes())}"
        if column not in self.runs:
            self.runs[column] = self.runs.charged_seconds.clip(upper=self.runs.case.map(shortest))
        return self.by_case(column)[methods]

    def solved(self) -> pd.DataFrame:
        """Cases by methods: whether every seed's run solved it."""
        return self.by_case("solved", "min") == 1

    def common_cases(self, methods: Sequence[str]) -> pd.Series:
        """Whether each case has all runs of these methods."""
        return self.by_case("charged_seconds")[list(methods)].notna().all(axis=1)

    def facts(self) -> list[dict[str, Any]]:
        """For each case its generator's parameters, its settings and its features."""
        firsts = self.stored.sort_values("features", key=lambda f: f.map(len) == 0, kind="stable")
        firsts = firsts.drop_duplicates("case").set_index("case").loc[self.cases]
        sources = zip(firsts.generator_parameters, firsts.settings, firsts.features, strict=True)
        return [{**(made or {}), **settings, **features} for made, settings, features in sources]

    @cached_property
    def statuses(self) -> pd.DataFrame:
        """Cases by methods: how the runs ended, as text."""
        stored = self.stored
        ends: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        for cell, status, stop in zip(
            zip(stored.case, stored.method, strict=True), stored.status, stored.stop, strict=True
        ):
            is_open = status in ("feasible", "no_solution") and isinstance(stop, str)
            ends[cell][f"{status} ({stop})" if is_open else status] = None
        return self._as_table(pd.Series({cell: ", ".join(texts) for cell, texts in ends.items()}))

    @cached_property
    def _planned_seeds(self) -> pd.DataFrame:
        counts = Counter(zip(self.stored.case.tolist(), self.stored.method.tolist(), strict=True))
        unlike = self.stored[_is_unlike(self.stored)]
        counts.subtract(zip(unlike.case.tolist(), unlike.method.tolist(), strict=True))
        counts.update((run.case, run.method) for run in self.missing)
        return self._as_table(pd.Series(counts))

    def _as_table(self, values: pd.Series) -> pd.DataFrame:
        return values.unstack().reindex(index=self.cases, columns=self.methods)


def _is_unlike(runs: pd.DataFrame) -> pd.Series:
    """Runs from elsewhere. A mean can do without those, but not without the disturbed ones.

    Long runs are the likeliest to be disturbed, so the others would flatter their method.
    """
    untimed = runs.get("untimed", pd.Series(None, runs.index, object))
    return untimed.notna() & (untimed != DISTURBED)
