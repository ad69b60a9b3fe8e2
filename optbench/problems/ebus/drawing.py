"""A map of the routes, chargers and transformers of a plan."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optbench.display.style import colours, new_figure
from optbench.problems.ebus.checker import check
from optbench.problems.ebus.types import Instance, Point, Site, Solution, Transformer

_INK, _PALE = "#222222", "#c8c8c8"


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
    equipped = []
    for name, site in city.sites.items():
        old = sum(bay.existing for bay in site.chargers.values())
        new = sum(plan.chargers.get(name, {}).values())
        if old or new:
            equipped.append(sites[name])
            text = f"{old or ''}+{new}" if new else str(old)
            axes.annotate(text, sites[name], (6, 6), textcoords="offset points", weight="bold")
    _mark(axes, equipped, "o", _INK, "Chargers: existing+new", size=26)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_title(f"Effect ({city.measure}) per million: {evaluation.objective:.6g}")
    if all(site.position for site in city.sites.values()):
        axes.set(xlabel="km", ylabel="km")
    else:
        axes.set_axis_off()
    figure.legend(
        loc="outside right upper", title="Demand on new buses", ncols=1 + len(places) // 26
    )
    return figure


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
