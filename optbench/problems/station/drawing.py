"""The track plan with the routes set."""

from collections.abc import Mapping

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from optbench.display.style import add_legend, colours, new_figure
from optbench.problems.station.layout import layout
from optbench.problems.station.routes import switch_positions
from optbench.problems.station.types import (
    SIDE,
    Instance,
    Passage,
    Port,
    Solution,
    Station,
    route_from,
)

Point = tuple[float, float]
_TRACK, _ACTIVE = "#b8b8b8", "#404040"
_MOST_LABELLED = 300
_MOST_IN_LEGEND = 40


def draw(instance: Instance, solution: Solution) -> Figure:
    station = instance.station
    places = station.positions or layout(station)
    columns, rows = (len(set(values)) for values in zip(*places.values(), strict=True))
    width = float(np.clip(0.45 * columns, 7, 20))
    figure = new_figure(width, float(np.clip(0.5 * rows + 1.6, 3, 14)))
    axes = figure.subplots()
    axes.set_axis_off()
    axes.margins(0.04, 0.5 / rows)
    lines = [_line(station, places, *link) for link in station.links]
    axes.add_collection(LineCollection(lines, colors=_TRACK, linewidths=1.2, zorder=1))

    served = [request for request in instance.requests if request.id in solution.routes]
    shown = [
        (
            route,
            colour,
            f"{r.id}: {_taken(r.origins, route[0])} → {_taken(r.destinations, route[-1])}",
        )
        for r, colour in zip(served, _route_colours(len(served)), strict=True)
        for route in [route_from(solution.routes[r.id])]
    ]
    shown += [(route, _ACTIVE, "active before") for route in instance.active]
    fills: dict[str, str] = {}
    marks = {}
    legend: dict[str, dict[str, object]] = {}
    for route, colour, label in shown:
        exits = [Port(passage.element, passage.exit) for passage in route[:-1]]
        lines = [_line(station, places, port, station.across[port]) for port in exits]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=3, zorder=2))
        arrow = {"arrowstyle": "-|>", "color": colour, "shrinkB": 7, "mutation_scale": 16}
        axes.annotate("", lines[-1][-1], lines[-1][-2], arrowprops=arrow)
        fills |= {passage.element: colour for passage in route}
        for switch, position in switch_positions(station, route).items():
            marks[switch] = "+" if position == "straight" else "\N{MINUS SIGN}"
        legend[label] = {"color": colour, "linewidth": 3}

    bar = [(-2, -1), (2, -1), (2, 1), (-2, 1), (-2, -1)]
    groups = (station.blocks, bar, 190), (station.switches, "o", 24), (station.crossings, "D", 24)
    for names, marker, size in groups:
        points = np.array([places[name] for name in names]).reshape(-1, 2)
        fill = [fills.get(name, "white") for name in names]
        axes.scatter(
            points[:, 0],
            points[:, 1],
            s=size,
            c=fill,
            marker=marker,
            edgecolors="#555555",
            zorder=3,
        )
    if instance.closed:
        points = np.array([places[name] for name in instance.closed])
        axes.scatter(points[:, 0], points[:, 1], s=60, c="red", marker="x", zorder=4)
        legend["closed"] = {"color": "red", "marker": "x", "markeredgewidth": 1, "linestyle": ""}
    if standing := [places[r.origin.element] for r in instance.requests if r.standing]:
        points = np.array(standing)
        axes.scatter(points[:, 0], points[:, 1], s=14, c="black", marker="s", zorder=4)
        legend["standing train"] = {"color": "black", "marker": "s", "linestyle": ""}
    if len(places) <= _MOST_LABELLED:
        for name, place in places.items():
            label = name + marks.get(name, "")
            text = axes.annotate(label, place, (0, 6), textcoords="offset points", ha="center")
            text.set(size=7, path_effects=[withStroke(linewidth=2, foreground="white")])
    if 0 < len(legend) <= _MOST_IN_LEGEND:
        add_legend(figure, legend)
    axes.set_title(f"{len(served)} of {len(instance.requests)} requests served at once")
    return figure


def _taken(choices: tuple[Port, ...], passage: Passage) -> Port:
    return next(place for place in choices if place.element == passage.element)


def _route_colours(count: int) -> list[str]:
    """From the eighth on, the usual palette has a grey that looks like free track."""
    return colours(count) if count < 8 else colours(max(count, 11))[:count]


def _line(station: Station, places: Mapping[str, Point], first: Port, second: Port) -> list[Point]:
    """A link that changes row does so next to the switch whose side leg it is."""
    start, end = places[first.element], places[second.element]
    run = end[0] - start[0]
    if start[1] == end[1]:
        west, east = sorted((start[0], end[0]))
        is_hidden = any(y == start[1] and west < x < east for x, y in places.values())
        if is_hidden or SIDE in (first.number, second.number):
            step, row = float(np.copysign(min(0.3, abs(run) / 3), run)), start[1] - 0.3
            return [start, (start[0] + step, row), (end[0] - step, row), end]
        return [start, end]
    if any(station.is_crossing(port.element) for port in (first, second)):
        return [start, end]
    slant = float(np.copysign(min(abs(end[1] - start[1]), abs(run)), run))
    if slant == run or (first.number == SIDE) == (second.number == SIDE):
        return [start, end]
    bend = (start[0] + slant, end[1]) if first.number == SIDE else (end[0] - slant, start[1])
    return [start, bend, end]
