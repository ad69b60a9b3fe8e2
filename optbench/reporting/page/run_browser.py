"""The data behind the page's table of cases by methods, which page.js draws."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.data.traces import Floats

_EXACT = ("objective", "bound", "root_bound", "nodes", "iterations", "seed", "permutation")
_ROUNDED = (
    *(
        "seconds",
        "charged_seconds",
        "cpu_seconds",
        "waited_seconds",
        "peak_memory",
        "gap",
        "excess",
    ),
    *("primal_integral", "primal_dual_integral", "first_solution_seconds", "best_solution_seconds"),
)
_FLAGS = ("solved", "proved", "is_outranked")
_POINTS_OF_A_PAGE, _FEWEST_POINTS, _MOST_POINTS = 160_000, 8, 200
_MOST_LOG_TAILS = 200


class RunBrowser:
    """Collects experiments as columns of values, within a page's budget."""

    def __init__(self, records: Path, run_count: int) -> None:
        self._logs = {name for name in os.listdir(records) if name.endswith(".log")}  # noqa: PTH208
        self._points = int(np.clip(_POINTS_OF_A_PAGE // run_count, _FEWEST_POINTS, _MOST_POINTS))
        self._tails_left = _MOST_LOG_TAILS
        self.experiments: list[dict[str, Any]] = []

    def add(self, comparison: Comparison) -> int:
        """Add an experiment, and return the number by which the page finds it."""
        stored = comparison.stored
        runs = stored.join(comparison.runs[comparison.runs.columns.difference(stored.columns)])
        methods = list(dict.fromkeys([*comparison.methods, *runs.method.unique()]))
        status_codes, statuses = pd.factorize(runs.status)
        reason_codes, reasons = pd.factorize(runs.reason)
        stop_codes, stops = pd.factorize(runs.stop)
        tails = {at: log for at, log in enumerate(runs.log) if isinstance(log, str) and log}
        tails = dict(list(tails.items())[: self._tails_left])
        self._tails_left -= len(tails)
        columns = {
            "case": pd.Index(comparison.cases).get_indexer(runs.case).tolist(),
            "method": pd.Index(methods).get_indexer(runs.method).tolist(),
            "status": status_codes.tolist(),
            "reason": reason_codes.tolist(),
            "stop": stop_codes.tolist(),
            "id": runs.id.tolist(),
            "has_log": [int(f"{run_id}.log" in self._logs) for run_id in runs.id],
            "trace": [self._thinned(points) for points in runs.points],
            "points": [len(points) for points in runs.points],
            **{key: runs[key].eq(True).astype(int).tolist() for key in _FLAGS},
        }
        for keys, digits in ((_EXACT, 12), (_ROUNDED, 5)):
            present = (key for key in keys if runs[key].notna().any())
            columns |= {key: _short(runs[key].to_numpy(float), digits) for key in present}
        self.experiments.append(
            {
                "cases": comparison.cases,
                "methods": methods,
                "rivals": [method in comparison.rivals for method in methods],
                "opening": "charged_seconds" if comparison.exact else "objective",
                "statuses": statuses.tolist(),
                "reasons": reasons.tolist(),
                "stops": stops.tolist(),
                "tails": tails,
                "runs": columns,
            }
        )
        return len(self.experiments) - 1

    def _thinned(self, points: Floats) -> str:
        """A trace's numbers in a row, thinned. The first solution and the last point stay."""
        if len(points) > self._points:
            kept = np.arange(self._points - 1) * (len(points) - 1) // (self._points - 2)
            points = points[sorted({*kept.tolist(), int(np.isnan(points[:, 1]).argmin())})]
        return ("%.9g " * points.size) % tuple(points.ravel().tolist())


def _short(values: Floats, digits: int) -> list[float | None]:
    """The values as JSON has them shortest."""
    return [
        int(value) if value.is_integer() else float(f"{value:.{digits}g}") if is_finite else None
        for value, is_finite in zip(values.tolist(), np.isfinite(values).tolist(), strict=True)
    ]
