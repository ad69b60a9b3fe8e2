"""The solution's values above the pattern of the matrix, variable for variable."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from optbench.display.style import colours, new_figure
from optbench.problems.mip import checker
from optbench.problems.mip.types import Instance, Solution

_MOST_CELLS = 400
"""Along each side of the pattern; a larger matrix is drawn in blocks."""
_MOST_LABELS = 30
_MOST_VECTOR_LINES = 2000


def draw(instance: Instance, solution: Solution) -> Figure:
    model, values = instance.model, checker.as_array(instance, solution)
    figure = new_figure(7.0, 5.5)
    top, pattern = figure.subplots(2, sharex=True, height_ratios=(1, 2))
    kinds = {"integer": model.integer, "continuous": ~model.integer}
    for (label, is_of_kind), colour in zip(kinds.items(), colours(2), strict=True):
        if (used := np.flatnonzero(is_of_kind & (values != 0))).size:
            style = {"color": colour, "rasterized": used.size > _MOST_VECTOR_LINES}
            top.vlines(used, 0, values[used], linewidth=0.8, **style)
            top.plot(used, values[used], ".", label=label, **style)
    top.set_ylabel("Value")
    if values.any():
        figure.legend(loc="outside upper center", ncols=2)

    rows, columns = max(model.row_count, 1), model.variable_count
    cells = np.zeros((min(rows, _MOST_CELLS), min(columns, _MOST_CELLS)))
    row, column = (np.asarray(part, np.int64) for part in model.matrix.nonzero())
    cells[row * cells.shape[0] // rows, column * cells.shape[1] // columns] = 1
    extent = (-0.5, columns - 0.5, rows - 0.5, -0.5)
    pattern.imshow(
        cells, cmap="Greys", vmin=0, vmax=1.4, extent=extent, aspect="auto", interpolation="nearest"
    )
    pattern.set(xlabel="Variable", ylabel="Row (dark: a coefficient)")
    pattern.grid(visible=False)
    pattern.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if columns <= _MOST_LABELS:
        pattern.set_xticks(range(columns), [name[:20] for name in instance.names], rotation=90)
    if model.row_count <= _MOST_LABELS // 2:
        names = [instance.row_name(at)[:20] for at in range(model.row_count)]
        pattern.set_yticks(range(model.row_count), names)
    return figure
