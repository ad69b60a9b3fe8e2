"""Charts of the share of runs that get there: within a time, a factor of time, or an excess."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import seaborn
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from optbench.display.items import Chart
from optbench.display.measures import (
    SHORTEST_SECONDS,
    WORST_PERCENT,
    performance_ratios,
    with_measures,
)
from optbench.display.style import legend_label, line_styles, use_log_scale
from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.charts.method_panels import panel_rows, space_markers

_PALE = {"color": ".87", "linewidth": 0.6, "zorder": 1.5}
_LINEAR_PERCENT = 0.01


def performance_profile(runs: pd.DataFrame) -> list[Chart]:
    measured = with_measures(runs)
    exact = measured[measured.kind == "exact"]
    if not exact.solved.any() or exact.method.nunique() < 2:
        return []
    shown, notes = comparable(exact, performance_ratios)
    if shown.empty:
        return []
    right = 1.5 * max(2.0, shown.replace(np.inf, 1.0).max(axis=None))
    labels = "Time as a multiple of the fastest", f"Share of runs {_solved(exact)}"
    figure = shares_figure(shown, (1.0, right), partial(use_log_scale, base=2), *labels)
    return [Chart("profile", "Dolan-Moré performance profile", figure, ["Exact methods.", *notes])]


def solved_against_time(comparison: Comparison) -> list[Chart]:
    runs = comparison.runs[comparison.runs.method.isin(comparison.rivals)]
    if len(runs) < 2 or not runs.solved.any():
        return []
    seconds = runs.charged_seconds.clip(lower=SHORTEST_SECONDS).where(runs.solved, np.inf)
    seconds = seconds.where(runs.charged_seconds.notna())
    shown, notes = comparable(runs.assign(value=seconds), by_run)
    times = shown.to_numpy()[np.isfinite(shown.to_numpy())]
    if not times.size:
        return []
    right = 1.5 * times.max() if times.size == shown.size else runs.time_limit.max()
    labels = "Seconds", f"Share of runs {_solved(runs)}"
    figure = shares_figure(
        shown, (min(times.min() / 1.5, right / 10), right), use_log_scale, *labels
    )
    notes = ["Exact methods.", *notes] if comparison.exact else notes
    return [Chart("solved", "Solved against time", figure, notes)]


def quality_profile(comparison: Comparison) -> list[Chart]:
    runs = comparison.runs[
        comparison.runs.method.isin(comparison.solvers) & comparison.runs.best.notna()
    ]
    excess = runs.excess.mask(runs.is_outranked).fillna(np.inf)
    is_all_best = (excess == 0).all() and comparison.exact == comparison.solvers
    if len(runs) < 2 or is_all_best:
        return []
    shown, notes = comparable(runs.assign(value=excess), by_run)
    if shown.empty:
        return []
    right = min(2 * max(0.5, shown.replace(np.inf, 0.0).max(axis=None)), 10 * WORST_PERCENT)
    labels = "Excess over the best known solution, %", "Share of runs"
    figure = shares_figure(shown, (0.0, right), _use_percent_scale, *labels)
    note = "The share of runs that end within this excess, on the cases with a known solution."
    return [Chart("quality", "Quality profile", figure, [note, *notes])]


def _solved(runs: pd.DataFrame) -> str:
    return "proved" if (runs.proved == runs.solved).all() else "solved"


def _use_percent_scale(axis: Axis) -> None:
    axis.axes.set_xscale("symlog", linthresh=_LINEAR_PERCENT, linscale=0.6)
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))


def by_run(runs: pd.DataFrame) -> pd.DataFrame:
    table = runs.pivot(index=["case", "seed", "permutation"], columns="method", values="value")
    return table[list(runs.method.unique())]


def comparable(
    runs: pd.DataFrame, tabulated: Callable[[pd.DataFrame], pd.DataFrame]
) -> tuple[pd.DataFrame, list[str]]:
    """The values to draw, and notes. A method that lacks runs is left out if two remain."""
    values = tabulated(runs)
    complete = values.dropna(axis=1)
    shown = values.dropna()
    if 1 < complete.shape[1] < values.shape[1]:
        shown = tabulated(runs[runs.method.isin(complete.columns)])
    notes = [f"Pairs of a case and a seed that all of them ran: {len(shown):,}."]
    if left_out := [method for method in values if method not in shown]:
        notes = [f"{notes[0]} Left out, for lack of a run on some cases: {', '.join(left_out)}."]
    return shown, notes


def shares_figure(
    values: pd.DataFrame,
    span: tuple[float, float],
    scale: Callable[[Axis], None],
    x_label: str,
    y_label: str,
) -> Figure:
    """Draw for each column the share of its values up to each point."""
    figure, rows = panel_rows(line_styles(values))
    for row in rows:
        (axes,) = row.panels
        draw_shares(axes, values, row.styles, span, scale)
        axes.set_ylabel(y_label)
    remark = "\n(pale: the methods of the other panels)" if len(rows) > 1 else ""
    axes.set_xlabel(x_label + remark)
    return figure


def draw_shares(
    axes: Axes,
    values: pd.DataFrame,
    styles: dict[str, dict[str, Any]],
    span: tuple[float, float],
    scale: Callable[[Axis], None],
) -> None:
    """Methods without a style are pale."""
    # seaborn would drop infinite values, and draw a curve only from its first value to its last.
    ends = [span[0], 2 * span[1]]
    weights = np.append([0.0, 0.0], np.ones(len(values)))
    label = axes.get_ylabel()
    for method in values:
        own = np.append(ends, values[method].clip(upper=ends[1]))
        look = styles.get(method, _PALE)
        seaborn.ecdfplot(x=own, weights=weights, ax=axes, label=legend_label(method), **look)
    axes.set(xlim=span, ylim=(-0.04, 1.04), ylabel=label)
    scale(axes.xaxis)
    space_markers(axes)
