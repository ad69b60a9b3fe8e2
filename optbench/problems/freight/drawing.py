"""The time-distance plot of a schedule, and the network with its most used path."""

from collections import Counter
from itertools import cycle, pairwise

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from optbench.display.style import colours, legend_label, new_figure
from optbench.problems._time_axis import label_times
from optbench.problems.freight.checker import Journey, numbered_routes
from optbench.problems.freight.types import Floats, Instance, Solution

_MOST_NAMED_PLACES = 30
_MOST_NAMED_FLOWS = 16
_MOST_PANELS = 4
_MOST_LABELLED_PLACES = 150


def draw(instance: Instance, solution: Solution) -> Figure:
    """A line for each cargo, level while it stands. Few places are shown by name."""
    journeys = _journeys(instance, solution)
    visited = sorted({place for journey in journeys for place in journey.stops})
    flows = Counter((journey.origin, journey.destination) for journey in journeys)
    names_places = 0 < len(visited) <= _MOST_NAMED_PLACES
    # On the scale of minutes to go, like flows would hide each other.
    count = len(flows) if not names_places and 0 < len(flows) <= _MOST_PANELS else 1
    figure = new_figure(8.0, 3.2 + 1.4 * count)
    panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    levels = np.zeros(len(instance.places))
    if names_places:
        levels[visited] = _layout(instance, visited)[:, 0].argsort().argsort()
        panels[0].set_yticks(levels[visited], [instance.places[place] for place in visited])
    else:
        figure.supylabel("Expected minutes to the destination", fontsize="medium")
    for flow, colour, axes in zip(flows, colours(len(flows)), cycle(panels), strict=False):
        heights = levels if names_places else instance.travel[:, flow[1]]
        lines = [_line(j, heights) for j in journeys if (j.origin, j.destination) == flow]
        label = " → ".join(instance.places[place] for place in flow)
        label = legend_label(label) if len(flows) <= _MOST_NAMED_FLOWS else ""
        axes.add_collection(LineCollection(lines, colors=colour, lw=1.1, alpha=0.7, label=label))
    for axes in panels:
        horizon = axes.axvline(instance.horizon, color="black", lw=0.8, ls="--")
        axes.autoscale_view()
    horizon.set_label("horizon")
    label_times(panels[-1], instance.clock, "Minutes")
    panels[0].set_title(f"{len(journeys)} cargo accepted, {len(solution.refused)} refused")
    figure.legend(loc="outside right upper")
    return figure


def most_used_path(instance: Instance, solution: Solution) -> tuple[tuple[int, ...], int]:
    """The commonest chain of places among the delivered cargo, and how many take it."""
    journeys = _journeys(instance, solution)
    paths = Counter(tuple(j.stops) for j in journeys if not j.checked_terms().undelivered)
    return paths.most_common(1)[0] if paths else ((), 0)


def draw_network(instance: Instance, path: tuple[int, ...], points: Floats | None) -> Figure:
    """Without ``points``, the places lie as far apart as the expected times suggest."""
    count = len(instance.places)
    points = _layout(instance, list(range(count))) if points is None else points
    figure = new_figure(6.0, 6.0)
    axes = figure.subplots()
    blue, orange = colours(2)
    transports, cargo = instance.transports, instance.cargo
    links = np.unique(np.sort([transports.origin, transports.destination], axis=0), axis=1)
    axes.add_collection(LineCollection(list(points[links.T]), colors="#cccccc", lw=0.6, zorder=1))
    steps = [points[list(step)] for step in pairwise(path)]
    axes.add_collection(LineCollection(steps, colors=blue, lw=3, zorder=2))
    is_end = np.isin(np.arange(count), [cargo.origin, cargo.destination])
    is_labelled = count <= _MOST_LABELLED_PLACES
    fill = np.where(is_end, orange, "white").tolist()
    axes.scatter(
        points[:, 0],
        points[:, 1],
        s=260 if is_labelled else 8,
        c=fill,
        edgecolors="#777777",
        zorder=3,
    )
    for name, (x, y) in zip(instance.places if is_labelled else [], points, strict=False):
        axes.text(x, y, name, ha="center", va="center", fontsize=7)
    axes.set_aspect("equal")
    axes.set_axis_off()
    return figure


def _journeys(instance: Instance, solution: Solution) -> list[Journey]:
    return [Journey(instance, *entry) for entry in numbered_routes(instance, solution).items()]


def _line(journey: Journey, heights: Floats) -> Floats:
    transports, legs = journey.transports, journey.legs
    rides = np.column_stack([transports.departs[legs], transports.arrives[legs]]).ravel()
    times = np.append(journey.cargo.ready[journey.item], rides)
    is_there = journey.stops[-1] == journey.destination
    end = times[-1] if is_there else max(times[-1], journey.instance.horizon)
    return np.column_stack([np.append(times, end), np.repeat(heights[journey.stops], 2)])


def _layout(instance: Instance, places: list[int]) -> Floats:
    """Classical multidimensional scaling of the expected times."""
    apart = instance.travel[np.ix_(places, places)]
    apart = np.minimum(apart, apart.T)
    squares = np.minimum(apart, 1.5 * apart[np.isfinite(apart)].max() + 1) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    spreads, directions = np.linalg.eigh(-centred / 2)
    return (directions * np.sqrt(abs(spreads)))[:, :-3:-1]
