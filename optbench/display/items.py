"""Tables and charts, before they are rendered."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Column:
    heading: str | tuple[str, ...]
    """A tuple runs from the outermost group's heading down to the column's own."""
    number_format: str = ""
    """A format specification such as ``.2f`` or ``d``; empty for a column of text."""
    csv_heading: str | None = None
    """For programs, in place of the heading."""
    shown_as: Callable[[Any], str] | None = None
    """Spells a cell for people, in place of ``number_format``."""
    is_csv_only: bool = False

    @property
    def path(self) -> tuple[str, ...]:
        return (self.heading,) if isinstance(self.heading, str) else self.heading


_MOST_LIMITS_LISTED = 4
_NOT_SOLVERS = ("python", "optbench", "numpy", "scipy", "numba")
"""The versions that every record has."""
Cell = tuple[int, int]
"""Row and column."""
SOURCE = Column("Source")
PRINTED = "printed"
"""A paper's figures stand in a row with this cell, or under a heading that has this word."""


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    """Numbers, text, or None or NaN for an empty cell. CSV gets the numbers unrounded."""
    notes: Sequence[str] = ()
    key_columns: int = 0
    """Rows that agree in this many leading cells form a block, which shows them once."""
    bold: Set[Cell] = frozenset()
    """The best values."""
    marked: Set[Cell] = frozenset()
    """Cells with a dagger, which a note explains."""
    marks: Mapping[Cell, str] = field(default_factory=dict)
    """Cells with a dagger or stars."""
    has_footer: bool = False
    """Whether the last row sums up the others."""


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    figure: Figure
    notes: Sequence[str] = ()


Exhibit = Table | Chart
ExhibitBuilder = Callable[["pd.DataFrame"], list[Exhibit]]
"""Takes the study's runs on one problem, as ``reporting.data.frame.load_runs`` describes them."""


def our_setup(runs: pd.DataFrame) -> str:
    """The hardware, solvers and limits behind these runs, as a sentence."""
    cores: dict[str, set[int]] = defaultdict(set)
    for machine in runs.machine:
        cores[machine["processor"]].add(machine["cores"])
    machines = _listed(
        f"{processor} with {_listed(map(str, sorted(counts)))} core{'' if counts == {1} else 's'}"
        for processor, counts in cores.items()
    )
    solvers = _listed(
        (
            f"{name} {versions[name]}".strip()
            for versions in runs.versions
            for name in solvers_of(versions)
        ),
        ", ",
    )
    threads = _listed(map(str, sorted(set(runs.threads))))
    times = [f"{limit:,.10g}" for limit in sorted(set(runs.time_limit))]
    seconds = f"{times[0]} to {times[-1]}" if len(times) > _MOST_LIMITS_LISTED else _listed(times)
    memory = _listed(f"{limit:,}" for limit in sorted(set(runs.memory_limit)))
    clock = " of processor time" if "cpu" in set(runs.get("clock", ())) else ""
    limits = (
        f"{threads} thread{'' if threads == '1' else 's'}, {seconds} s{clock} and {memory} MB a run"
    )
    if gaps := _listed(f"{gap:g}" for gap in sorted(set(runs.get("gap_limit", ())) - {0})):
        limits += f", to a relative gap of {gaps}"
    return f"Ours: {'; '.join(filter(None, [solvers, machines, limits]))}."


def solvers_of(versions: Iterable[str]) -> list[str]:
    return [name for name in versions if name not in _NOT_SOLVERS]


def _listed(words: Iterable[str], separator: str = " or ") -> str:
    return separator.join(dict.fromkeys(words))
