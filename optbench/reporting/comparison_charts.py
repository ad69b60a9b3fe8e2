"""The figures that every experiment gets."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from optbench.display.items import Chart
from optbench.display.measures import (
    SHORTEST_SECONDS,
    bounds_objective,
    performance_ratios,
    with_measures,
)
from optbench.display.style import add_legend, colours, legend_label, new_figure, use_log_scale
from optbench.records.ranking import rank
from optbench.records.record import Record
from optbench.runs.solved import load_solved

_MOST_PANELS = 6
_PANEL_COLUMNS = 3
_LONGEST_PANEL_TITLE = 44
_WIDEST_LINEAR_RATIO = 1e4
_LARGEST_POWER = 1e250  # the ticks of a higher logarithmic axis overflow
_ROUNDING = 1e-7


def performance_profile(runs: pd.DataFrame) -> list[Chart]:
    palette = _palette(runs)
    measured = with_measures(runs)
    measured = measured[measured.kind == "exact"]
    if not measured.proved.any() or measured.method.nunique() < 2:
        return []
    ratios = performance_ratios(measured)
    # A method that was unavailable somewhere would lose there, or shrink the field for all.
    complete = ratios.dropna(axis=1)
    shown = ratios.dropna()
    if complete.shape[1] > 1:
        shown = performance_ratios(measured[measured.method.isin(complete.columns)])
    if shown.empty:
        return []
    right = 1.5 * max(2.0, shown.replace(np.inf, 1.0).max(axis=None))
    figure = new_figure(7.2, 3.4)
    axes = figure.add_subplot()
    for method in shown:
        finite = np.sort(shown[method][np.isfinite(shown[method])].to_numpy())
        factors = np.unique([1.0, *finite, right])
        shares = np.searchsorted(finite, factors, side="right") / len(shown)
        style = {"color": palette[method], "linewidth": 1.6, "drawstyle": "steps-post"}
        axes.plot(factors, shares, label=legend_label(method), **style)
    axes.set(xlim=(1, right), ylim=(-0.02, 1.02))
    axes.set(xlabel="Time as a multiple of the fastest proof", ylabel="Share of cases proved")
    use_log_scale(axes.xaxis, base=2)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    notes = [f"Exact methods. Pairs of a case and a seed that all of them ran: {len(shown)}."]
    if left_out := [method for method in ratios if method not in shown]:
        notes.append(f"Left out, for lack of a run on some cases: {', '.join(left_out)}.")
    return [Chart("profile", "Dolan-Moré performance profile", figure, notes)]


def convergence(runs: pd.DataFrame) -> list[Chart]:
    palette = _palette(runs)
    traced = runs[(runs.trace.map(len) > 0) & (runs.kind != "relaxation")]
    traced = traced.drop_duplicates(["case", "method"])
    cases = traced.groupby("case", sort=False).seconds.sum().nlargest(_MOST_PANELS).index
    if cases.empty:
        return []
    columns = min(_PANEL_COLUMNS, len(cases))
    rows = -(-len(cases) // columns)
    figure = new_figure(max(6.4, 3.4 * columns), 2.4 * rows + 0.7)
    for at, case in enumerate(cases):
        axes = figure.add_subplot(rows, columns, at + 1)
        _draw_traces(axes, traced[traced.case == case], palette)
        title = case if len(case) <= _LONGEST_PANEL_TITLE else f"…{case[-_LONGEST_PANEL_TITLE:]}"
        axes.set_title(title, size=8)
        axes.set(xlabel="Seconds", ylabel="Objective" if at % columns == 0 else None)
    methods = traced[traced.case.isin(cases)].method.unique()
    add_legend(figure, {method: palette[method] for method in methods})
    notes = [
        "Solid: the best checked solution. Dashed: the bound. A dot ends a run with a proof, a "
        "ring one without. The cases that took longest, first seed; values far from the final "
        "ones are cut off."
    ]
    if traced.priority.map(len).any():
        notes.append("The objective may worsen while a criterion that comes before it improves.")
    return [Chart("convergence", "Convergence", figure, notes)]


def best_solution(runs: pd.DataFrame) -> list[Chart]:
    """A drawing of the best solution of the first case that has one."""
    solved = runs[runs.objective.notna()]
    if solved.empty:
        return []
    first = solved[solved.case == solved.case.iloc[0]]
    best = min(first.itertuples(), key=lambda run: rank(run.objective, run.priority, run.sense))
    problem, instance, solution = load_solved(best.record, best.path)
    note = f"Found by {best.method}: objective {best.objective:.10g}, {best.status}."
    return [
        Chart("solution", f"A solution of {best.case}", problem.draw(instance, solution), [note])
    ]


def _palette(runs: pd.DataFrame) -> dict[str, str]:
    methods = runs.method[runs.kind != "relaxation"].unique()
    return dict(zip(methods, colours(len(methods)), strict=True))


def _draw_traces(axes: Axes, runs: pd.DataFrame, palette: dict[str, str]) -> None:
    is_foreign = runs.objective.notna() & ~bounds_objective(runs)
    runs = runs.assign(bound=runs.bound.mask(is_foreign))
    for run in runs.itertuples():
        for key, style in (("objective", "-"), ("bound", "--")):
            if pd.notna(getattr(run, key)):
                seconds, values = _steps(run.record, key)
                axes.step(seconds, values, style, where="post", color=palette[run.method])
        if pd.notna(run.objective):
            end = max(min(run.seconds, run.time_limit), SHORTEST_SECONDS)
            fill = "full" if run.status == "optimal" else "none"
            axes.plot(end, run.objective, "o", color=palette[run.method], ms=4, fillstyle=fill)
    _scale_time(axes)
    _scale_objective(axes, runs)


def _scale_time(axes: Axes) -> None:
    """At least one power of ten, since the labels of a narrower axis run into each other."""
    first, last = axes.dataLim.intervalx
    if 0 < last < 10 * first:
        axes.set_xlim(last / 10, 1.3 * last)
    use_log_scale(axes.xaxis)


def _scale_objective(axes: Axes, runs: pd.DataFrame) -> None:
    finals = pd.concat([runs.objective, runs.bound]).dropna()
    seen = [
        v for trace in runs.trace for p in trace for v in (p.objective, p.bound) if v is not None
    ]
    if 0 < finals.min() < finals.max() / _WIDEST_LINEAR_RATIO and finals.max() < _LARGEST_POWER:
        axes.set_ylim(finals.min() / 10, finals.max() * 10)
        use_log_scale(axes.yaxis)
    elif len(finals) and (room := max(0.3 * np.ptp(finals), 0.1 * finals.abs().max())):
        low, high = max(finals.min() - room, min(seen)), min(finals.max() + room, max(seen))
        margin = 0.05 * (high - low) if high - low > _ROUNDING * room else 0.1 * room
        axes.set_ylim(low - margin, high + margin)


def _steps(record: Record, key: str) -> tuple[list[float], list[float]]:
    points = [(p.seconds, value) for p in record.trace if (value := getattr(p, key)) is not None]
    if points:
        points.append((min(record.seconds, record.time_limit), points[-1][1]))
    return [max(at, SHORTEST_SECONDS) for at, _ in points], [value for _, value in points]
