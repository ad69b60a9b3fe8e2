"""Each job's interval by kind of segment, in the sequence of the order."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from optbench.display.style import colours, new_figure, wrapped
from optbench.problems._time_axis import label_times
from optbench.problems.region import structure
from optbench.problems.region.types import Instance, Solution

_MOST_LABELS = 40


def draw(instance: Instance, solution: Solution) -> Figure:
    intervals = [instance.intervals[job - 1] for job in solution.order]
    count, unit = len(intervals), instance.ticks_per_unit
    height = min(1.8 + 0.17 * count, 8.0)
    figure = new_figure(height=height)
    axes = figure.add_subplot()
    blue, orange = colours(2)
    palette = {"optimal": blue, "conditional": orange, "non-optimal": "#c8c8c8"}
    segments = structure.segments(intervals)
    for kind, colour in palette.items():
        own = [
            (at, segment.start / unit, segment.end / unit)
            for at, of_job in enumerate(segments, start=1)
            for segment in of_job
            if segment.kind == kind
        ]
        if own:
            rows, starts, ends = zip(*own, strict=True)
            axes.hlines(rows, starts, ends, colour, linewidth=min(8, 45 * height / count))
        if points := [(start, at) for at, start, end in own if start == end]:
            axes.plot(*zip(*points, strict=True), "D", color=colour, markersize=4)
    reduced = structure.reduce(intervals)
    for section in structure.sections(reduced)[1:]:
        axes.axhline(section.start + 0.5, color="#555555", linewidth=0.5, linestyle="--")
    if count <= _MOST_LABELS:
        names = instance.names
        labels = [wrapped(names[job - 1], 40) if names else str(job) for job in solution.order]
        axes.set_yticks(range(1, count + 1), labels)
    axes.set_ylim(count + 0.7, 0.3)
    axes.grid(False, axis="y")
    axes.set_xlabel("Duration")
    label_times(axes, instance.clock, "Duration")
    axes.set_ylabel("Job, in order" if count <= _MOST_LABELS else "Position in the order")
    is_empty = structure.is_empty(reduced)
    axes.set_title("The region is empty" if is_empty else "Segments; dashed lines part sections")
    handles = [Patch(color=colour, label=kind) for kind, colour in palette.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure
