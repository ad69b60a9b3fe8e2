"""The timing diagram: a band per operation, a lane per kit, a colour per finished item."""

import numpy as np
from matplotlib.figure import Figure

from optbench.display.style import colours, new_figure
from optbench.problems.conveyor.simulation import TooLargeError, simulate, ticks_per_unit
from optbench.problems.conveyor.types import OPERATIONS, Instance, Solution

_MOST_OPERATIONS = 30
_MOST_ITEMS = 40
_MOST_RUNS = 300
_BAND = 0.8


def draw(instance: Instance, solution: Solution) -> Figure:
    operations = [node.name for node in instance.order if node.type in OPERATIONS]
    rows = {name: row for row, name in enumerate(operations[-_MOST_OPERATIONS:])}
    items, scale = min(instance.items, _MOST_ITEMS), ticks_per_unit(instance)
    palette = np.array(colours(10))
    figure = new_figure(7.0, min(1.2 + 0.55 * len(rows), 10.0))
    axes = figure.subplots()
    title = f"The runs for the first {items} items, coloured by item"
    if len(rows) < len(operations):
        title += f"; the last {len(rows)} of {len(operations):,} operations"
    is_cut = False
    try:
        for node, times in simulate(instance, solution.kits, items):
            if node.name not in rows or not len(times):
                continue
            is_cut |= len(times) > _MOST_RUNS
            ends = np.array([end / scale for end in times[:_MOST_RUNS].tolist()])
            runs, lanes = np.arange(len(ends)), min(solution.kits[node.name], len(ends))
            per_item = instance.multiplicities[node.name]
            axes.barh(
                rows[node.name] + _BAND * ((runs % lanes + 0.5) / lanes - 0.5),
                float(node.run_time),
                _BAND / lanes,
                ends - float(node.run_time),
                color=palette[runs * per_item.denominator // per_item.numerator % len(palette)],
                linewidth=0.4,
            )
    except TooLargeError as error:
        title = str(error)
    axes.set_title(title + (f"\nAt most {_MOST_RUNS} runs of an operation" if is_cut else ""))
    axes.set_yticks(range(len(rows)), [f"{name[:30]} ({solution.kits[name]})" for name in rows])
    axes.set(xlabel="Time", ylabel="Operation (kits)", ylim=(len(rows) - 0.5, -0.5))
    axes.grid(axis="y", visible=False)
    return figure
