"""The use of each interval, the stocks, and the intensities of the operations."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optbench.display.style import colours, legend_label, new_figure
from optbench.problems.aggregation.checker import Account, accounts
from optbench.problems.aggregation.types import Instance, Solution

_MOST_LABELS = 30


def draw(instance: Instance, solution: Solution) -> Figure:
    ledger = accounts(instance, solution)
    numbers = np.arange(1, len(ledger) + 1)
    figure = new_figure(max(7.5, min(0.8 * len(ledger), 16)), 8.5)
    time, stock, intensity = figure.subplots(3, sharex=True, height_ratios=[2, 2, 3])
    _draw_time(time, instance, solution, ledger)
    for name, colour in zip(instance.products, colours(len(instance.products)), strict=True):
        if opening := instance.products[name].opening_stock:
            stock.plot([0.5, 1], [opening, ledger[0].stock[name]], ":", color=colour)
        stock.plot(
            numbers,
            [part.stock[name] for part in ledger],
            "o-",
            color=colour,
            label=legend_label(name),
        )
    stock.axhline(0, color="black", linewidth=0.8)
    stock.set_ylabel("Stock (+) or backlog (-)")
    stock.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(instance.products) // 11)
    _draw_intensities(intensity, instance, solution)
    intensity.set_xticks(numbers[:: 1 + len(numbers) // _MOST_LABELS])
    intensity.set_xlabel("Interval")
    figure.suptitle(f"{len(solution.aggregated)} of {len(instance.blocks)} blocks aggregated")
    return figure


def _draw_time(axes: Axes, instance: Instance, solution: Solution, ledger: list[Account]) -> None:
    numbers = np.arange(1, len(ledger) + 1)
    changing = [account.changeover_time for account in ledger]
    producing = [account.production_time for account in ledger]
    blue, orange = colours(2)
    axes.bar(numbers, instance.durations, color="#dddddd", label="idle")
    axes.bar(numbers, producing, bottom=changing, color=blue, label="production")
    axes.bar(numbers, changing, color=orange, label="changeover")
    if len(ledger) <= _MOST_LABELS:
        for number, lot, duration in zip(
            numbers.tolist(), solution.intervals, instance.durations, strict=True
        ):
            label = f"{lot.group}\n{lot.count:,}"
            axes.text(number, duration, label, ha="center", va="bottom", fontsize=7)
    axes.set(ylabel="Time; group and count", ylim=(0, 1.25 * max(instance.durations)))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _draw_intensities(axes: Axes, instance: Instance, solution: Solution) -> None:
    """Each intensity by its place in the operation's range; a block has one row."""
    rows = {f"block {name}": instance.blocks[name].operations for name in solution.aggregated}
    joined = {member for members in rows.values() for member in members}
    rows |= {name: [name] for name in instance.operations if name not in joined}
    places = np.full((len(rows), len(solution.intervals)), np.nan)
    for row, members in enumerate(rows.values()):
        works = [work for name in members for work in instance.operations[name].products.values()]
        least = max(work.intensity[0] for work in works)
        width = min(work.intensity[1] for work in works) - least
        for interval, lot in enumerate(solution.intervals):
            if lot.count:
                places[row, interval] = (lot.intensities[members[0]] - least) / (width or 1)
    extent = (0.5, len(solution.intervals) + 0.5, len(rows) - 0.5, -0.5)
    image = axes.imshow(places, "viridis", aspect="auto", vmin=0, vmax=1, extent=extent)
    step = 1 + len(rows) // _MOST_LABELS
    axes.set_yticks(range(0, len(rows), step), list(rows)[::step], fontsize=7)
    axes.grid(False)
    bar = axes.inset_axes((1.02, 0, 0.025, 1))
    axes.figure.colorbar(image, cax=bar, label="Intensity, from fastest (0) to slowest (1)")
