"""Draws each plan on the order's graph, from s on the left to t on the right."""

import graphlib
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from optbench.display.style import colours, new_figure
from optbench.problems.rppdp.checker import check
from optbench.problems.rppdp.types import Instance, Plan, Solution

_HUB_COLOUR = "#333333"


def draw(instance: Instance, solution: Solution) -> Figure:
    layers = _layers(instance)
    places = {
        cluster: np.array([depth, (len(layer) - 1) / 2 - row])
        for depth, layer in enumerate(layers)
        for row, cluster in enumerate(layer)
    }
    tallest = max(map(len, layers))
    width, height = max(3.6, 1.1 * len(layers)), max(2.0, 0.36 * tallest + 0.6)
    count = len(solution.plans)
    columns = max(1, min(count, int(13 // width)))
    rows = -(-count // columns)
    figure = new_figure(width * columns, height * rows + 0.3)
    costs = check(instance, solution).details["plan_costs"]
    for at, (plan, colour) in enumerate(zip(solution.plans, colours(count), strict=True)):
        axes = figure.add_subplot(rows, columns, at + 1)
        _draw_plan(axes, instance, plan, places, colour)
        axes.set_title(f"Plan {at + 1}: cost {costs[at]:.10g}")
        axes.set(xlim=(-0.3, len(layers) - 0.7), ylim=(-tallest / 2, tallest / 2))
        axes.set_axis_off()
    figure.supxlabel("Circles: the vertex chosen in each cluster. Squares: hubs passed.", size=8)
    return figure


def _layers(instance: Instance) -> list[list[int]]:
    """Clusters by longest path from s, each placed near its predecessors."""
    predecessors: dict[int, list[int]] = {at: [] for at in range(len(instance.clusters))}
    for before, after in instance.order:
        predecessors[after].append(before)
    depths: dict[int, int] = {}
    by_depth = defaultdict(list)
    for cluster in graphlib.TopologicalSorter(predecessors).static_order():
        depths[cluster] = max((depths[other] + 1 for other in predecessors[cluster]), default=0)
        by_depth[depths[cluster]].append(cluster)
    heights: dict[int, float] = {}
    layers = []
    for _, members in sorted(by_depth.items()):
        members.sort(key=lambda at: float(np.mean([heights[p] for p in predecessors[at]] or [0])))
        heights |= {cluster: row - (len(members) - 1) / 2 for row, cluster in enumerate(members)}
        layers.append(members)
    return layers


def _draw_plan(
    axes: Axes, instance: Instance, plan: Plan, places: dict[int, np.ndarray], colour: str
) -> None:
    segments = []
    chosen: dict[int, int] = {}
    for route in plan.routes:
        first, last = (instance.cluster_of[end] for end in (route[0], route[-1]))
        chosen |= {first: route[0], last: route[-1]}
        segments.append([places[first], places[last]])
        # Routes fan out of s, so their hubs have most room near the other end.
        skew = 0.7 if first == instance.start else 1.0
        for hub, share in zip(route[1:-1], np.linspace(0, 1, len(route))[1:-1], strict=True):
            place = places[first] + share**skew * (places[last] - places[first])
            _label(axes, place, str(hub), "square", _HUB_COLOUR, size=6)
    widths = [1.8 if len(route) > 2 else 0.7 for route in plan.routes]
    axes.add_collection(LineCollection(segments, colors=colour, linewidths=widths, alpha=0.7))
    terminals = {instance.start: "s", instance.finish: "t"}
    for cluster, vertex in chosen.items():
        _label(axes, places[cluster], terminals.get(cluster, str(vertex)), "circle", colour, size=7)


def _label(axes: Axes, place: np.ndarray, text: str, shape: str, colour: str, size: int) -> None:
    box = {"boxstyle": f"{shape},pad=0.25", "facecolor": "white", "edgecolor": colour}
    axes.text(place[0], place[1], text, size=size, ha="center", va="center", bbox=box)
