"""The time-distance diagram."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from optbench.display.style import colours, new_figure, wrapped
from optbench.problems._time_axis import label_times
from optbench.problems.siding.checker import journeys
from optbench.problems.siding.types import Instance, Solution

_MOST_LABELS = 60
_LETTERS_IN_LINE = 24


def draw(instance: Instance, solution: Solution) -> Figure:
    count = len(instance.trains)
    names = {
        train.id: wrapped(instance.label(train), _LETTERS_IN_LINE) for train in instance.trains
    }
    letters = min(max(map(len, names.values())), _LETTERS_IN_LINE) * (count <= _MOST_LABELS)
    margin = max(0.22, 0.08 + 0.026 * letters)  # in lengths of the line, each about 2.1 inches
    figure = new_figure(min(6.4 + 0.15 * count, 16.0), 2.7 + 4.2 * margin)
    axes = figure.add_subplot()
    ordinary, priority = colours(2)
    siding, ends = instance.running_times[0] / instance.trip, (0, 1)
    for train, *ticks in journeys(instance, solution):
        times = list(map(instance.in_units, ticks))
        start, colour = ends[train.origin], priority if train.is_priority else ordinary
        axes.plot(times, [start, siding, siding, 1 - start], color=colour, linewidth=1.2)
        if times[1] < times[2]:
            axes.plot(times[1:3], [siding] * 2, color=colour, linewidth=3.5, solid_capstyle="butt")
        outwards = 1 if start else -1
        held = [instance.in_units(train.release), times[0]]
        axes.plot(held, [start + 0.04 * outwards, start], ":", color=colour, linewidth=0.7)
        if count <= _MOST_LABELS:
            place, side = (times[0], start + 0.05 * outwards), "bottom" if start else "top"
            axes.annotate(names[train.id], place, ha="center", va=side, fontsize=6, rotation=90)
    first, last = (wrapped(name, _LETTERS_IN_LINE) for name in instance.ends)
    axes.set_yticks([0, siding, 1], [first, "Siding", last])
    axes.set_ylim(-margin, 1 + margin)
    label_times(axes, instance.clock, "Time")
    handles = [
        Line2D([], [], color=priority, label="priority"),
        Line2D([], [], color=ordinary, label="ordinary"),
        Line2D([], [], color="grey", linestyle=":", label="held since its release"),
        Line2D([], [], color="grey", linewidth=3.5, label="stands in the siding"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=4)
    return figure
