"""How much the seed alone, or the order of rows and columns alone, moves a method's time."""

from typing import Any

from optbench.display.items import Column, Table
from optbench.display.measures import shifted_geometric_mean
from optbench.reporting.analysis.comparison import Comparison
from optbench.reporting.wording import shifted_by

_WORDS = {"seed": "seed", "permutation": "order"}


def variability_tables(comparison: Comparison) -> list[Table]:
    return [table for key in _WORDS if (table := _table(comparison, key)).rows]


def _table(comparison: Comparison, key: str) -> Table:
    word = _WORDS[key]
    rows = [row for method in comparison.methods if (row := _row(comparison, method, key))]
    under_one = f"Time under one {word}, s (SGM)"
    columns = [
        *(Column("Method"), Column(f"{word.capitalize()}s", "d"), Column("Cases", "d")),
        *(Column((under_one, name), ".3f") for name in ("Min", "Max", "Ratio")),
        *(Column((f"Slowest over fastest {word}", name), ".2f") for name in ("Median", "Max")),
    ]
    in_the_mean, on_a_case = (max((row[at] for row in rows), default=1) for at in (5, 7))
    notes = [
        f"The {word} alone moves a method's mean time by a factor of up to {in_the_mean:.3g}, and "
        f"that of one case by up to {on_a_case:.3g}.",
        f"{shifted_by(comparison.shift)}. Slowest over fastest: within each case, with the shift "
        "added to both; then the median and the largest over the cases.",
        comparison.setup,
    ]
    return Table(f"{key}s", f"How much the {word} alone moves the time", columns, rows, notes)


def _row(comparison: Comparison, method: str, key: str) -> list[Any] | None:
    """Over the cases that have all their runs. What else is repeated is averaged."""
    own, shift = comparison.runs[comparison.runs.method == method], comparison.shift
    if own[key].nunique() < 2:
        return None
    repeats = own.pivot(index="case", columns=list(_WORDS), values="charged_seconds").dropna()
    if repeats.empty:
        return None
    times = repeats.T.groupby(key).mean().T
    means = [shifted_geometric_mean(times[each], shift) for each in times]
    spread = ((times.max(axis=1) + shift) / (times.min(axis=1) + shift)).fillna(1.0)
    ratio = max(means) / min(means) if min(means) else 1.0
    return [
        method,
        len(means),
        len(times),
        min(means),
        max(means),
        ratio,
        spread.median(),
        spread.max(),
    ]
