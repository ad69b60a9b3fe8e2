"""A map of the routes, chargers and transformers of a plan."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from optbench.display.style import colours, new_figure
from optbench.problems.ebus.checker import check
from optbench.problems.ebus.types import Instance, Point, Site, Solution, Transformer

_INK, _PALE = "#222222", "#c8c8c8"
_EQUIPPED, _PLAIN = {"fontsize": 8, "weight": "bold"}, {"fontsize": 7, "color": "#555555"}
_MOST_NAMED = 15
"""With more sites, only those with chargers are named."""
_MOST_LETTERS = 24


def draw(city: Instance, plan: Solution) -> Figure:
    sites, transformers = _positions(city)
    evaluation = check(city, plan)
    places = evaluation.details["places"]
    figure = new_figure(8.4, 5.6)
    axes = figure.add_subplot()
    palette = dict(zip(places, colours(len(places)), strict=True))
    for name, route in city.routes.items():
        x, y = np.transpose(route.path or [sites[stop] for stop in (*route.stops, route.stops[0])])
        if name in places:
            label = f"Route {name[:24]}: {places[name] / route.demand:.0%}"
            axes.plot(x, y, color=palette[name], linewidth=2, alpha=0.85, label=label)
            if not (np.ptp(x) or np.ptp(y)):  # a loop through one site has no line to show
                axes.scatter(x[0], y[0], 330, "none", edgecolors=palette[name], linewidths=2)
        else:
            axes.plot(x, y, color=_PALE, linewidth=0.9, zorder=1)
    if len(places) < len(city.routes):
        axes.plot([], [], color=_PALE, label="No new buses")
    for linked, names in plan.links.items():
        for name in names:
            x, y = np.transpose([sites[linked], transformers[name]])
            axes.plot(x, y, color=_INK, linewidth=0.8, linestyle=":")
    used = [transformers[name] for name in evaluation.details["transformer_power"]]
    _mark(axes, used, "^", "#f0c020", "Transformer in use")
    depots = [sites[name] for name, site in city.sites.items() if site.depot_minutes]
    _mark(axes, depots, "s", "white", "Depot", size=110)
    equipped, labels = [], {}
    for name, site in city.sites.items():
        old = sum(bay.existing for bay in site.chargers.values())
        new = sum(plan.chargers.get(name, {}).values())
        if old or new:
            equipped.append(sites[name])
            labels[name] = f"{_short(name)}: {old or ''}{f'+{new}' if new else ''}"
    _mark(axes, equipped, "o", _INK, "Chargers: existing+new", size=26)
    others = [name for name in city.sites if name not in labels]
    notes = [(text, sites[name], _EQUIPPED) for name, text in labels.items()]
    if len(city.sites) <= _MOST_NAMED:
        _mark(axes, [sites[name] for name in others], "o", "white", "No charger", size=18)
        notes += [(_short(name), sites[name], _PLAIN) for name in others]
        notes += [
            (_short(n), transformers[n], _PLAIN) for n in evaluation.details["transformer_power"]
        ]
    axes.margins(0.12)
    axes.set_aspect("equal", adjustable="datalim")
    scope = "within the budget" if city.goal == "effect" else "per million"
    axes.set_title(f"Effect ({city.measure}) {scope}: {evaluation.objective:.6g}")
    if all(site.position for site in city.sites.values()):
        axes.set(xlabel="km", ylabel="km")
    else:
        axes.set_axis_off()
    figure.legend(
        loc="outside right upper", title="Demand on new buses", ncols=1 + len(places) // 26
    )
    _write_apart(figure, axes, notes)
    return figure


def _short(name: str) -> str:
    return name if len(name) <= _MOST_LETTERS else f"{name[: _MOST_LETTERS - 1]}…"


def _write_apart(
    figure: Figure, axes: Axes, notes: list[tuple[str, Point, dict[str, Any]]]
) -> None:
    """Each text takes the nearest place by its point that is free and within the axes."""
    figure.draw_without_rendering()
    frame = axes.get_window_extent()
    taken = [Bbox([xy - 4, xy + 4]) for xy in (axes.transData.transform(at) for _, at, _ in notes)]
    for text, point, style in notes:
        label = axes.annotate(text, point, (0, 0), textcoords="offset points", **style)
        label.set(in_layout=False, path_effects=[withStroke(linewidth=2.5, foreground="white")])
        scale, (x, y) = figure.dpi / 72, axes.transData.transform(point)
        width, height = (side / scale for side in label.get_window_extent().size)
        boxes = {
            (dx, dy): Bbox.from_bounds(
                x + dx * scale, y + dy * scale, width * scale, height * scale
            )
            for away in (6, 17, 28, 39)
            for dy in (away, -away - height)
            for dx in (5, -5 - width)
        }
        flaws = {
            offset: box.count_overlaps(taken) + 9 * (frame.count_contains(box.corners()) < 4)
            for offset, box in boxes.items()
        }
        dx, dy = min(flaws, key=flaws.__getitem__)
        label.set_position((dx, dy))
        taken.append(boxes[dx, dy])
        if not -7 - height < dy < 7:
            line = {"arrowstyle": "-", "linewidth": 0.5, "color": _INK}
            end = (math.copysign(5, dx), dy + height / 2)
            axes.annotate("", point, end, textcoords="offset points", arrowprops=line)


def _mark(
    axes: Axes, points: list[Point], marker: str, colour: str, label: str, size: int = 45
) -> None:
    if points:
        x, y = np.transpose(points)
        axes.scatter(x, y, size, colour, marker=marker, edgecolors=_INK, label=label, zorder=3)


def _positions(city: Instance) -> tuple[dict[str, Point], dict[str, Point]]:
    """Whatever has no position stands on a circle around the rest."""
    parts: list[Site | Transformer] = [*city.sites.values(), *city.transformers.values()]
    known = np.array([part.position for part in parts if part.position] or [(0.0, 0.0)])
    (x, y), radius = known.mean(axis=0), max(1.0, 0.8 * np.ptp(known, axis=0).max())
    angles = np.linspace(0, 2 * np.pi, len(parts), endpoint=False)
    points = [
        part.position or (x + radius * np.cos(angle), y + radius * np.sin(angle))
        for part, angle in zip(parts, angles, strict=True)
    ]
    count = len(city.sites)
    return (
        dict(zip(city.sites, points[:count], strict=True)),
        dict(zip(city.transformers, points[count:], strict=True)),
    )
