"""Draws what trimming does: profit against cycle for a few products, and all the cycles."""

import numpy as np
from matplotlib.figure import Figure

from optbench.display.style import colours, legend_label, new_figure
from optbench.problems.inventory import economics
from optbench.problems.inventory.checker import ordered_periods
from optbench.problems.inventory.types import Instance, Solution

_MOST_CURVES = 5


def draw(instance: Instance, solution: Solution) -> Figure:
    periods, best = ordered_periods(instance, solution), economics.best_periods(instance)
    rows = np.arange(len(periods))
    figure = new_figure(8.4, 3.4)
    curves, cycles = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    dearest = np.argsort(-economics.payments(instance, rows, best))[:_MOST_CURVES]
    for row, colour in zip(dearest, colours(_MOST_CURVES), strict=False):
        longest = min(2 * max(best[row], periods[row]) + 2, instance.longest_cycles[row])
        span = np.arange(1, longest + 1)
        span = span[economics.is_full_cycle(instance, np.full(longest, row), span)]
        profit = economics.profits(instance, np.full(len(span), row), span)
        curves.plot(span, profit, color=colour, label=legend_label(instance.due.names[row]))
        curves.plot(periods[row], profit[span == periods[row]], "o", color=colour)
        curves.plot(best[row], profit[span == best[row]], "x", color=colour)
    curves.set(xlabel="Periods covered, T", ylabel="Profit per period, U")
    curves.set_title("The dearest lines: ordered (dot), untrimmed (cross)")
    if len(dearest):
        curves.legend(fontsize=7)
    pairs = np.unique(np.array([best, periods]), axis=1)
    cycles.axline((1, 1), slope=1, color="#999999", linewidth=0.8)
    cycles.plot(*pairs, "o", markersize=3, alpha=0.7)
    cycles.set(xlabel="Untrimmed periods", ylabel="Ordered periods", title="All products")
    return figure
