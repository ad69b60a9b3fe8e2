"""The look that all figures share. Importing this module applies it."""

import re
from collections.abc import Mapping
from pathlib import Path

import matplotlib.axis
import matplotlib.ticker
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

sns.set_theme(
    context="paper",
    style="whitegrid",
    palette="colorblind",
    rc={
        "font.family": "DejaVu Sans",
        "grid.color": "#e6e6e6",
        "legend.frameon": False,
        "pdf.fonttype": 42,
        "svg.hashsalt": "optbench",
        "text.parse_math": False,  # names from users may hold dollar signs
        "axes.formatter.useoffset": False,
    },
)
_HANDLE_INCHES, _LETTER_INCHES = 0.6, 0.068
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_WITHOUT_DATE = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def new_figure(width: float = 6.4, height: float = 3.6) -> Figure:
    """Sizes are in inches. It is not tied to pyplot, so it needs no display and no closing."""
    return Figure(figsize=(width, height), layout="constrained")


def colours(count: int) -> list[str]:
    return list(sns.color_palette("colorblind" if count <= 10 else "husl", count).as_hex())


def legend_label(name: str) -> str:
    """Matplotlib leaves a label out of the legend if it starts with an underscore."""
    return f"\N{ZERO WIDTH SPACE}{name}" if name.startswith("_") else name


def add_legend(figure: Figure, palette: Mapping[str, str]) -> None:
    """One for all panels, below them, in as many columns as fit."""
    handles = [Line2D([], [], color=c, label=legend_label(name)) for name, c in palette.items()]
    widest = _HANDLE_INCHES + _LETTER_INCHES * max(map(len, palette))
    columns = max(1, int(figure.get_figwidth() / widest))
    figure.legend(handles=handles, loc="outside lower center", ncols=columns)


def use_log_scale(axis: matplotlib.axis.Axis, base: int = 10) -> None:
    """A logarithmic axis with plain numbers; the default labels need maths, which is off."""
    axes = axis.axes
    (axes.set_xscale if axis is axes.xaxis else axes.set_yscale)("log", base=base)
    axis.set_major_formatter(matplotlib.ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(matplotlib.ticker.NullFormatter())
    if base == 10:
        low, high = axis.get_view_interval()
        steps = (1.0, 2.0, 5.0) if high < 100 * low else (1.0,)
        axis.set_major_locator(matplotlib.ticker.LogLocator(subs=steps))


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=150, metadata=_WITHOUT_DATE.get(path.suffix.lower()))
    # An SVG repeats each text in a comment, where a name's control character would spoil the file.
    if path.suffix.lower() == ".svg" and _NOT_XML.search(content := path.read_bytes()):
        path.write_bytes(_NOT_XML.sub(b" ", content))
