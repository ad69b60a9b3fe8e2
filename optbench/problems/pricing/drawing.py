"""Draws where each customer's budget goes, and the curve of radius against threshold."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optbench.display.style import colours, new_figure
from optbench.problems.pricing.checker import open_sites, purchases
from optbench.problems.pricing.types import CurvePoint, Instance, Solution

_MOST_LEGEND_ENTRIES = 20


def draw(instance: Instance, solution: Solution) -> Figure:
    figure = new_figure(8, 7 if solution.curve else 3.8)
    rows = 2 if solution.curve else 1
    if solution.curve:
        draw_curves(figure.add_subplot(rows, 1, 1), {"corners": solution.curve})
    _draw_budgets(figure.add_subplot(rows, 1, rows), instance, solution)
    return figure


def draw_curves(axes: Axes, curves: Mapping[str, list[CurvePoint]]) -> None:
    for (label, curve), colour in zip(curves.items(), colours(len(curves)), strict=True):
        points = np.array([[float(point.threshold), float(point.radius)] for point in curve])
        proved = np.array([point.proved for point in curve])
        axes.plot(*points.T, "--", color=colour, linewidth=0.8)
        axes.plot(*points[proved].T, "o-", color=colour, markersize=3, label=label)
    axes.set(xlabel="Revenue threshold V (dashed: not proved)", ylabel="Radius")
    axes.set(xlim=(0, None), ylim=(0, None), title="How far budgets may fall")
    if 1 < len(curves) <= _MOST_LEGEND_ENTRIES:
        axes.legend()


def _draw_budgets(axes: Axes, instance: Instance, solution: Solution) -> None:
    """One bar per customer, grouped by site: price, then transport, under the lowered budget."""
    prices, choices = open_sites(instance, solution), purchases(instance, solution)
    groups = [choice.site if choice else instance.site_count + 1 for choice in choices]
    budgets = np.array([float(budget) for budget in instance.budgets])
    order = np.lexsort((-budgets, np.array(groups)))
    places = np.argsort(order) + 1
    for (site, price), colour in zip(prices.items(), colours(len(prices)), strict=True):
        own = {at: choice for at, choice in enumerate(choices) if choice and choice.site == site}
        if own:
            label = f"site {instance.site_name(site)}: {float(price):.4g}"
            transport = [float(choice.transport) for choice in own.values()]
            axes.bar(places[list(own)], float(price), color=colour, linewidth=0, label=label)
            axes.bar(
                places[list(own)],
                transport,
                bottom=float(price),
                color=colour,
                alpha=0.3,
                linewidth=0,
            )
    axes.plot(places, budgets, ".", color="#999999", markersize=3, label="budget")
    title = "Prices for the maximum revenue"
    if instance.threshold is not None:
        lowered = (budgets - float(solution.radius)).clip(0)
        axes.plot(places, lowered, "_", color="black", markersize=4, label="less the radius")
        title = f"Radius {float(solution.radius):.6g} at threshold {float(instance.threshold):.10g}"
    axes.set(title=title, xticks=[], xlabel="Customers by site; on the right, those who do not buy")
    axes.set_ylabel("Price (solid) and transport (pale)")
    if len(prices) <= _MOST_LEGEND_ENTRIES:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
