"""What each shake and local search of ALNS contributed."""

import numpy as np
import pandas as pd

from optbench.display.items import Chart, Column, Exhibit, Table
from optbench.display.style import colours, new_figure

_TITLE = "What each move of ALNS contributed"
_SHARES = {"calls": "Calls", "improvements": "Improvements", "gain": "Cost saved"}
_NOTE = (
    "Shares within a bank, averaged over {} runs of alns and a2. An iteration that lowers the "
    "current solution's cost is credited to both its shake and its local search."
)


def moves(runs: pd.DataFrame) -> list[Exhibit]:
    columns = [Column("Bank"), Column("Move")]
    columns += [Column(f"{heading}, %", ".1f") for heading in _SHARES.values()]
    tallies = [pd.DataFrame(noted["moves"]) for noted in runs.statistics if "moves" in noted]
    tallies = [tally.set_index(["bank", "move"]) for tally in tallies if tally.gain.any()]
    if not tallies:
        return [Table("moves", _TITLE, columns, [], ["No run of alns or a2 improved its start."])]
    each = pd.concat(100 * tally / tally.groupby("bank").transform("sum") for tally in tallies)
    shares = each.groupby(["bank", "move"], sort=False).mean()[list(_SHARES)]

    figure = new_figure(7.2, 3.4)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, (bank, rows) in zip(panels, shares.groupby("bank", sort=False), strict=True):
        places = np.arange(len(rows))
        for at, (measure, colour) in enumerate(zip(_SHARES, colours(3), strict=True)):
            offsets = places + 0.27 * (at - 1)
            axes.barh(offsets, rows[measure], 0.27, color=colour, label=_SHARES[measure])
        axes.set_yticks(places, rows.index.get_level_values("move"))
        axes.set(title=str(bank).capitalize(), xlabel="Share, %", ylim=(len(rows) - 0.5, -0.5))
        axes.grid(axis="y", visible=False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    notes = [_NOTE.format(len(tallies))]
    return [
        Chart("moves", _TITLE, figure, notes),
        Table("move-shares", _TITLE, columns, shares.reset_index().to_numpy().tolist(), notes, 1),
    ]
