"""A Gantt chart with a row per job, in the order of their starts."""

import numpy as np
from matplotlib.figure import Figure

from optbench.display.style import colours, new_figure, wrapped
from optbench.problems._time_axis import label_times
from optbench.problems.tardiness.types import Instance, Solution

_MOST_LABELLED_JOBS = 40
_LETTERS_IN_LINE = 40


def draw(instance: Instance, solution: Solution) -> Figure:
    order = np.argsort(solution.starts)
    starts, rows = np.array(solution.starts, float)[order], np.arange(len(order))
    scale = instance.time_scale
    release, due = instance.release[order] / scale, instance.due[order] / scale
    lengths = instance.lengths[order]
    is_late = np.round(starts * scale, 3) + lengths > instance.due[order]
    is_labelled = len(order) <= _MOST_LABELLED_JOBS

    lines = 1 + is_labelled * ((max(map(len, instance.names)) - 1) // _LETTERS_IN_LINE)
    figure = new_figure(7.0, min(1.6 + 0.2 * lines * len(order), 8.0 * min(lines, 3)))
    axes = figure.subplots()
    axes.hlines(rows, release, starts, color="0.65", linewidth=0.8, label="waits after release")
    blue, _, _, red = colours(4)
    for chosen, colour, label in ((~is_late, blue, "on time"), (is_late, red, "late")):
        if chosen.any():
            length = lengths[chosen] / scale
            axes.barh(rows[chosen], length, left=starts[chosen], color=colour, lw=0, label=label)
    size = 60 if is_labelled else 8
    axes.scatter(due, rows, s=size, marker="|", color="black", zorder=3, label="due date")
    if is_labelled:
        names, weights = instance.names, instance.file_weights()
        axes.set_yticks(
            rows, [f"{wrapped(names[job], _LETTERS_IN_LINE)} ({weights[job]:g})" for job in order]
        )
    axes.set_ylabel("Job (weight)" if is_labelled else "Position")
    label_times(axes, instance.clock, "Time")
    axes.set_ylim(len(order) - 0.4, -0.6)
    axes.grid(axis="y", visible=False)
    figure.legend(loc="outside upper center", ncols=4)
    return figure
