"""Writes a model to a file that any solver reads."""

from pathlib import Path

from optbench.milp import backends
from optbench.milp.model import Model


def export(model: Model, path: Path) -> None:
    """Write an ``.mps`` or ``.lp`` file, with variables c0, c1, ... and rows r0, r1, ..."""
    if path.suffix not in (".mps", ".lp"):
        raise ValueError(f"{path}: the name must end in .mps or .lp")
    backends.load("highs").write(model, path)
